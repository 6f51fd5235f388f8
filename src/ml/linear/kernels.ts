import { instantiateKernels } from "../../kernels/loader.ts";
import { reserveThreadMemory } from "../trees/memories.ts";

/** A byte offset into the kernels' memory. */
type Pointer = number;

/** The exports of src/kernels/assembly/linear, where each is described. */
export interface LinearKernels {
  subtractFromRows(count: number, values: Pointer, amount: number): void;
  multiplyRows(count: number, left: Pointer, right: Pointer, products: Pointer): void;
  addFourColumns(count: number, columns: Pointer, stride: number, factors: Pointer, sums: Pointer): void;
  dotFourColumns(count: number, columns: Pointer, stride: number, vector: Pointer, products: Pointer): void;
  exponentiate(count: number, values: Pointer): void;
  logisticSlopes(
    count: number,
    scores: Pointer,
    targets: Pointer,
    weights: Pointer,
    positive: number,
    slopes: Pointer,
  ): number;
}

export const CHUNK_ROWS = 1024;
/** From one column of a chunk to the next. The spare cache line keeps them from competing for the same cache sets. */
export const COLUMN_BYTES = 8 * CHUNK_ROWS + 64;

/** Kernels take rows in pairs. An odd chunk gets one more row, whose weight is 0 and whose numbers are finite. */
export const paired = (rows: number): number => rows + (rows & 1);

let kernels: LinearKernels | undefined;

/** The thread's kernels, with zeroed `columns` of `CHUNK_ROWS` doubles and `spare` more. They last for one task. */
export function openKernels(columns: number, spare: number) {
  const bytes = columns * COLUMN_BYTES + 8 * spare;
  const { memory } = reserveThreadMemory(bytes);
  const { buffer } = memory;
  new Uint8Array(buffer, 0, bytes).fill(0);
  kernels ??= instantiateKernels<LinearKernels>("linear", memory);
  return {
    kernels,
    columns: Array.from({ length: columns }, (_, index) => new Float64Array(buffer, index * COLUMN_BYTES, CHUNK_ROWS)),
    spare: new Float64Array(buffer, columns * COLUMN_BYTES, spare),
  };
}
