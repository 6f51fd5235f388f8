import { gather } from "../../columns/gather.ts";
import { hashBytes } from "../../columns/interner.ts";
import { allocate, scratch, withScratch } from "../../columns/memory.ts";
import { type RowGroup, sliceGroup } from "../../columns/table.ts";
import type { Vector } from "../../columns/vector.ts";
import { defineMapTask } from "../../runtime/map.ts";
import { bucketRows } from "./buckets.ts";
import { createKeyEncoder } from "./key-words.ts";

/** A constant, so that the order of a result's rows never depends on the number of threads. */
const PARTITION_BITS = 5;
const PARTITIONS = 1 << PARTITION_BITS;

/** Rows that one `seed` puts together are spread anew by another. */
export function partitionOfEachRow(
  keys: readonly Vector[],
  length: number,
  bits = PARTITION_BITS,
  seed = 0,
): Int32Array {
  const hashes = scratch(Int32Array, length);
  if (bits === 0) return hashes;
  const encode = createKeyEncoder((bytes, start, end) => hashBytes(bytes, start, end) >>> 1);
  // The multiplier is not the key tables', or all keys of one partition would crowd into the same slots.
  for (const words of keys.flatMap(encode)) {
    for (let i = 0; i < length; i++) hashes[i] = Math.imul(hashes[i] ^ (hashes[i] >>> 13) ^ words[i], 0x85ebca6b);
  }
  for (let round = 0; round < seed; round++)
    for (let i = 0; i < length; i++) hashes[i] = Math.imul(hashes[i] ^ (hashes[i] >>> 15), 0xc2b2ae35);
  for (let i = 0; i < length; i++) hashes[i] >>>= 32 - bits;
  return hashes;
}

export const partitionTask = defineMapTask(
  "exec.partition",
  ({ groups, keys }: { groups: readonly RowGroup[]; keys: readonly number[] }) =>
    (index) =>
      withScratch(() => {
        const { length, columns } = groups[index];
        const { starts, rows } = bucketRows(
          partitionOfEachRow(
            keys.map((key) => columns[key]),
            length,
          ),
          PARTITIONS,
        );
        return {
          starts: [...starts],
          group: { length, columns: columns.map((column) => gather(column, rows, allocate)) },
        };
      }),
);

/** Each partition's slices of the groups that the task has sorted. Empty partitions are left out. */
export function partitionsOf(sorted: readonly { starts: readonly number[]; group: RowGroup }[]): RowGroup[][] {
  const partition = (part: number): RowGroup[] =>
    sorted
      .filter(({ starts }) => starts[part] < starts[part + 1])
      .map(({ starts, group }) => sliceGroup(group, starts[part], starts[part + 1]));
  return Array.from({ length: PARTITIONS }, (_, part) => partition(part)).filter((part) => part.length > 0);
}
