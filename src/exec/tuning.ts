import { ROW_GROUP_ROWS } from "../columns/table.ts";

/** The sizes that execution works in. Tests shrink them, so that small tables take the paths of large ones. */
export interface Tuning {
  /**
   * Small enough that a batch's intermediate vectors stay in the cache. Large enough to hide the code between kernels,
   * and the time that V8 would spend compiling it, on the workers' own cores, during a query's first runs.
   */
  readonly batchRows: number;
  /** The bounds on the rows that a thread takes at a time. */
  readonly smallestMorsel: number;
  readonly largestMorsel: number;
  /** Work on up to this many rows is done on the main thread, where it costs less than a message would. */
  readonly inlineRows: number;
  /** Up to this many rows are grouped by one thread. */
  readonly unpartitionedRows: number;
}

export const DEFAULT_TUNING: Tuning = {
  batchRows: 8192,
  smallestMorsel: 16384,
  largestMorsel: ROW_GROUP_ROWS,
  inlineRows: 2048,
  unpartitionedRows: 32768,
};
