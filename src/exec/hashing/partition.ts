import { gather } from "../../columns/gather.ts";
import { hashBytes, hashesOf } from "../../columns/interner.ts";
import { allocate, scratch, withScratch } from "../../columns/memory.ts";
import { type RowGroup, sliceGroup } from "../../columns/table.ts";
import type { Vector } from "../../columns/vector.ts";
import { defineMapTask } from "../../runtime/map.ts";
import { type SortRanges, sortRangeOfEachRow } from "../sorting/sort-ranges.ts";
import { bucketRows, isAscending } from "./buckets.ts";
import { type KeyRanges, rangeOfEachRow } from "./key-ranges.ts";
import { createKeyEncoder } from "./key-words.ts";

function mixInto(hashes: Int32Array, words: Int32Array): void {
  // The multiplier is not the key tables', or all keys of one partition would crowd into the same slots.
  for (let i = 0; i < hashes.length; i++) hashes[i] = Math.imul(hashes[i] ^ (hashes[i] >>> 13) ^ words[i], 0x85ebca6b);
}

function remix(hashes: Int32Array): void {
  for (let i = 0; i < hashes.length; i++) hashes[i] = Math.imul(hashes[i] ^ (hashes[i] >>> 15), 0xc2b2ae35);
}

function keepUpperBits(hashes: Int32Array, bits: number): Int32Array {
  for (let i = 0; i < hashes.length; i++) hashes[i] >>>= 32 - bits;
  return hashes;
}

/** Rows that one `seed` puts together are spread anew by another. */
export function partitionOfEachRow(keys: readonly Vector[], length: number, bits: number, seed = 0): Int32Array {
  const hashes = scratch(Int32Array, length);
  if (bits === 0) return hashes;
  const encode = createKeyEncoder({
    wordOf: (bytes, start, end) => hashBytes(bytes, start, end) >>> 1,
    wordsOf: (vector) => keepUpperBits(hashesOf(vector), 31),
  });
  // An integer's second word only tells NULL from 0, and those may share a partition.
  for (const key of keys)
    for (const words of encode(key).slice(0, key.encoding === "int32" ? 1 : 2)) mixInto(hashes, words);
  for (let round = 0; round < seed; round++) remix(hashes);
  return keepUpperBits(hashes, bits);
}

/** Row groups, each sorted by partition: partition p has its rows from `starts[p]` up to `starts[p + 1]`. */
export interface Partitions {
  readonly count: number;
  readonly sorted: readonly { readonly group: RowGroup; readonly starts: readonly number[] }[];
}

interface PartitionInput {
  readonly groups: readonly RowGroup[];
  readonly keys: readonly number[];
  readonly bits: number;
  /** Without these, rows go by a hash of their keys. */
  readonly ranges: KeyRanges | SortRanges | null;
}

export const partitionTask = defineMapTask(
  "exec.partition",
  ({ groups, keys, bits, ranges }: PartitionInput) =>
    (index): Partitions["sorted"][number] =>
      withScratch(() => {
        const group = groups[index];
        const { length, columns } = group;
        const vectors = keys.map((key) => columns[key]);
        const parts = !ranges
          ? partitionOfEachRow(vectors, length, bits)
          : "borders" in ranges
            ? sortRangeOfEachRow(ranges, group)
            : rangeOfEachRow(ranges, group);
        const { starts, rows } = bucketRows(parts, 1 << bits);
        const sorted = isAscending(parts) ? columns : columns.map((column) => gather(column, rows, allocate));
        return { starts: [...starts], group: { length, columns: sorted } };
      }),
);

export function rowsOfPartition({ sorted }: Partitions, part: number): RowGroup[] {
  return sorted
    .filter(({ starts }) => starts[part] < starts[part + 1])
    .map(({ starts, group }) => sliceGroup(group, starts[part], starts[part + 1]));
}
