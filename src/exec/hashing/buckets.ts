import { type Allocator, scratch } from "../../columns/memory.ts";

/** The rows of bucket b are `rows[starts[b] .. starts[b + 1])`, in their original order. */
export interface Buckets {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

/** A counting sort of the rows by `bucketOf`, whose values lie below `count`. */
export function bucketRows(bucketOf: Int32Array, count: number, allocator: Allocator = scratch): Buckets {
  const starts = allocator(Int32Array, count + 1);
  for (let i = 0; i < bucketOf.length; i++) starts[bucketOf[i]]++;
  for (let bucket = 1; bucket <= count; bucket++) starts[bucket] += starts[bucket - 1];
  const rows = allocator(Int32Array, bucketOf.length);
  for (let i = bucketOf.length - 1; i >= 0; i--) rows[--starts[bucketOf[i]]] = i;
  return { starts, rows };
}
