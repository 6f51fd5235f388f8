import { copyOf } from "../../columns/memory.ts";
import { OTHER_CATEGORY } from "../features/inputs.ts";
import type { InputProfile } from "../features/profile.ts";
import { pointerTo, type TreeKernels } from "./kernels.ts";

export const NULL_BIN = 0;
export const BYTE_BINS = 256;

/** How an input's values become small whole numbers, which is all that trees look at. */
export interface Binning {
  /** The number of bins, with NULL's. */
  readonly bins: number;
  /** Ascending. A number's bin is 1 + the number of edges below it. Null for a category, whose code is its bin. */
  readonly edges: Float64Array | null;
}

/** Bytes per row. */
export const widthOf = ({ bins }: Binning): number => (bins <= BYTE_BINS ? 1 : 2);

function edgeBetween(low: number, high: number): number {
  const middle = low / 2 + high / 2;
  return middle >= low && middle < high ? middle : low;
}

/**
 * Cuts sorted values into at most `most` bins of similar size. A value that would fill a bin gets one to itself, and
 * the others share the remaining bins: 0 0 0 0 0 0 1 2 3 4 in three bins is 0 | 1 2 | 3 4.
 */
export function findEdges(sorted: Float64Array, most: number): Float64Array {
  const runEnds: number[] = [];
  for (let end = 1; end <= sorted.length; end++) if (sorted[end] !== sorted[end - 1]) runEnds.push(end);
  const sizeOf = (run: number): number => runEnds[run] - (run === 0 ? 0 : runEnds[run - 1]);
  const isHeavy = (run: number): boolean => sizeOf(run) * most >= sorted.length;
  let lightRows = sorted.length;
  let heavyRuns = 0;
  for (let run = 0; run < runEnds.length; run++) {
    if (!isHeavy(run)) continue;
    lightRows -= sizeOf(run);
    heavyRuns++;
  }
  const edges: number[] = [];
  let filled = 0;
  for (let run = 0; run < runEnds.length - 1 && edges.length < most - 1; run++) {
    const binsLeft = most - edges.length;
    if (isHeavy(run)) heavyRuns--;
    else filled += sizeOf(run);
    const isFull = (filled + sizeOf(run + 1) / 2) * (binsLeft - heavyRuns) >= lightRows;
    if (isFull || isHeavy(run) || isHeavy(run + 1) || runEnds.length - run <= binsLeft) {
      edges.push(edgeBetween(sorted[runEnds[run] - 1], sorted[runEnds[run]]));
      lightRows -= filled;
      filled = 0;
    }
  }
  return copyOf(Float64Array.from(edges));
}

export function chooseBinning({ input, sorted }: InputProfile, maxBins: number): Binning {
  if (input.kind === "category") return { bins: OTHER_CATEGORY + 1 + input.categories.size, edges: null };
  // One bin fewer is not worth a second byte for every row.
  const edges = findEdges(sorted, maxBins === BYTE_BINS ? maxBins - 1 : maxBins);
  return { bins: edges.length + 2, edges };
}

export function binOf({ edges }: Binning, value: number): number {
  if (Number.isNaN(value)) return NULL_BIN;
  if (!edges) return value;
  let low = 0;
  for (let high = edges.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (edges[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low + 1;
}

/** The doubles that `binValues` needs for its search among this many bins. */
export const searchSize = (bins: number): number => 2 ** Math.ceil(Math.log2(bins - 1));

/** `binOf` for many values, into `column`, which it may overrun by three rows. The arrays are in kernel memory. */
export function binValues(
  kernels: TreeKernels,
  binning: Binning,
  values: Float64Array,
  search: Float64Array,
  column: number,
): void {
  const { edges, bins } = binning;
  if (!edges) {
    kernels.binCodes(pointerTo(values), values.length, column, widthOf(binning));
    return;
  }
  const size = searchSize(bins);
  search.fill(Infinity, edges.length, size).set(edges, 1);
  kernels.binNumbers(pointerTo(values), values.length, pointerTo(search), size, column, widthOf(binning));
}
