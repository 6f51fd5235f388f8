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
  /** An operator spills an input of more bytes than this, even if there is room for it. */
  readonly mostHeldBytes: number;
  /** Spilled rows are hashed into 2 to the power of this many buckets, of at most `largestBucketBytes` if they can be. */
  readonly spillBits: number;
  readonly largestBucketBytes: number;
}

export const DEFAULT_TUNING: Tuning = {
  batchRows: 8192,
  smallestMorsel: 16384,
  largestMorsel: ROW_GROUP_ROWS,
  inlineRows: 2048,
  unpartitionedRows: 32768,
  mostHeldBytes: 4 * 2 ** 30,
  spillBits: 7,
  largestBucketBytes: 128 << 20,
};
