// The memory in which threads grow trees side by side.
import type { Allocator } from "../../columns/memory.ts";
import { roundUp } from "../trees/arena.ts";
import { type BinShape, layOutBins } from "../trees/bins.ts";

/** What a thread that grows trees takes for each row, in its lists below and outside this memory. */
export const BYTES_PER_ROW = 47;

export interface ForestShape extends BinShape {
  /** The threads that grow trees. */
  readonly growers: number;
  /** 0 unless splits are judged class by class. */
  readonly classes: number;
}

export function layOutForest(shape: ForestShape, take: Allocator) {
  const { rows, growers, classes } = shape;
  const bins = layOutBins(shape, take);
  const { mostBins } = bins;
  return {
    ...bins,
    locals: Array.from({ length: growers }, () => ({
      /** The rows that the tree learns from and then the others that are judged, each grouped by node. */
      rowList: take(Int32Array, rows),
      spareRows: take(Int32Array, rows),
      /** For each row, its label, and its weight in the tree being grown. */
      examples: take(Float64Array, 2 * rows),
      totals: take(Float64Array, 4),
      // For each row of the node in hand, its gradient and weight, and its class among the node's.
      pairs: take(Float64Array, 2 * rows),
      classOfRows: take(Uint16Array, classes > 0 ? rows : 0),
      // For each bin of the input in hand, as the kernels of node-sums.ts describe them.
      cells: take(Float64Array, 4 * mostBins),
      marks: take(Uint8Array, roundUp(mostBins, 64)),
      sums: take(Float64Array, 4 * mostBins),
      classCells: take(Float64Array, classes * mostBins),
      sides: take(Uint8Array, mostBins),
    })),
  };
}

export type ForestSpace = ReturnType<typeof layOutForest>;
export type ThreadSpace = ForestSpace["locals"][number];
