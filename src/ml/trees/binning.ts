import { edgesBelow, findEdges } from "../features/edges.ts";
import { OTHER_CATEGORY } from "../features/inputs.ts";
import type { TreeInput } from "./inputs.ts";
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

/** `sorted` is a sample of the input's numbers. */
export function chooseBinning(input: TreeInput, sorted: Float64Array, maxBins: number): Binning {
  if (input.kind === "category") return { bins: OTHER_CATEGORY + 1 + input.categories.size, edges: null };
  // One bin fewer is not worth a second byte for every row.
  const edges = findEdges(sorted, maxBins === BYTE_BINS ? maxBins - 1 : maxBins);
  return { bins: edges.length + 2, edges };
}

export function binOf({ edges }: Binning, value: number): number {
  if (Number.isNaN(value)) return NULL_BIN;
  return edges ? 1 + edgesBelow(edges, value) : value;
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
