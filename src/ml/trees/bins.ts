// The binned rows of a training set, which lie at the start of every tree learner's memory.
import type { Allocator } from "../../columns/memory.ts";
import { roundUp } from "./arena.ts";
import { type Binning, searchSize, widthOf } from "./binning.ts";

/** Rows that are binned, or given gradients, in one piece. It is fixed, since losses are summed chunk by chunk. */
export const CHUNK_ROWS = 8192;

export interface BinShape {
  readonly rows: number;
  readonly binnings: readonly Binning[];
  readonly threads: number;
}

export function layOutBins({ rows, binnings, threads }: BinShape, take: Allocator) {
  const paddedRows = roundUp(rows, 4);
  const narrowCount = binnings.filter((binning) => widthOf(binning) === 1).length;
  const stride = roundUp(narrowCount, 4);
  const mostBins = binnings.reduce((most, { bins }) => Math.max(most, bins), 0);
  const narrowColumns = take(Uint8Array, narrowCount * paddedRows);
  let narrow = 0;
  return {
    paddedRows,
    narrowCount,
    stride,
    mostBins,
    narrowColumns,
    /** Each input's bins, and which of the byte columns it is, or -1. */
    columns: binnings.map((binning) => {
      if (widthOf(binning) === 2) return { bins: take(Uint16Array, paddedRows), place: -1 };
      const place = narrow++;
      return { bins: narrowColumns.subarray(place * paddedRows, narrow * paddedRows), place };
    }),
    /** The byte columns again, `stride` bytes a row. The bins end with it. */
    rowBins: take(Uint8Array, paddedRows * stride),
    /** What each thread needs to bin a chunk. */
    binners: Array.from({ length: threads }, () => ({
      values: take(Float64Array, CHUNK_ROWS),
      search: take(Float64Array, searchSize(mostBins)),
    })),
  };
}
