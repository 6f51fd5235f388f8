import { type Allocator, scratch } from "../../columns/memory.ts";

/** The rows of bucket b are `rows[starts[b] .. starts[b + 1])`, in their original order. */
export interface Buckets {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

function countInto(counts: Int32Array, bucketOf: Int32Array): void {
  for (let i = 0; i < bucketOf.length; i++) counts[bucketOf[i]]++;
}

function accumulate(counts: Int32Array): void {
  for (let bucket = 1; bucket < counts.length; bucket++) counts[bucket] += counts[bucket - 1];
}

function placeRows(rows: Int32Array, ends: Int32Array, bucketOf: Int32Array): void {
  for (let i = bucketOf.length - 1; i >= 0; i--) rows[--ends[bucketOf[i]]] = i;
}

/** A counting sort of the rows by `bucketOf`, whose values lie below `count`. */
export function bucketRows(bucketOf: Int32Array, count: number, allocator: Allocator = scratch): Buckets {
  const [starts, rows] = [allocator(Int32Array, count + 1), allocator(Int32Array, bucketOf.length)];
  countInto(starts, bucketOf);
  accumulate(starts);
  placeRows(rows, starts, bucketOf);
  return { starts, rows };
}

export function isAscending(ids: Int32Array): boolean {
  for (let i = 1; i < ids.length; i++) if (ids[i] < ids[i - 1]) return false;
  return true;
}
