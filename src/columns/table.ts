import { vectorOf } from "./build.ts";
import { concat } from "./concat.ts";
import type { Allocator } from "./memory.ts";
import type { DataType, Field } from "./types.ts";
import type { Value } from "./value.ts";
import { slice, type Vector, valuesOf } from "./vector.ts";

/** The size that row groups aim for. It never depends on the number of threads, so neither does any result. */
export const ROW_GROUP_ROWS = 1 << 17;

/** Vectors of equal length: the unit of storage, and of work for a thread. */
export interface RowGroup {
  readonly length: number;
  readonly columns: readonly Vector[];
}

/** A row group that stays on disk until it is needed. Only its length may be read before then. */
export class DeferredGroup implements RowGroup {
  readonly length: number;
  private loaded: readonly Vector[] | null = null;

  constructor(length: number) {
    this.length = length;
  }

  get columns(): readonly Vector[] {
    if (!this.loaded) throw new Error("a row group was read before it was loaded");
    return this.loaded;
  }

  get isLoaded(): boolean {
    return this.loaded !== null;
  }

  fill(columns: readonly Vector[]): void {
    this.loaded = columns;
  }
}

export const isInMemory = (group: RowGroup): boolean => !(group instanceof DeferredGroup) || group.isLoaded;

/** What the vector's own rows take, if it is a view of a longer one. */
function vectorBytes(vector: Vector): number {
  const flags = vector.nulls?.length ?? 0;
  if (vector.encoding === "struct") return vector.fields.reduce((sum, field) => sum + vectorBytes(field), flags);
  if (vector.encoding === "dictionary") return flags + vector.codes.byteLength + vectorBytes(vector.dictionary);
  if ("values" in vector) return flags + vector.values.byteLength;
  const [start, end] = [vector.offsets[0], vector.offsets[vector.length]];
  return (
    flags +
    vector.offsets.byteLength +
    (vector.encoding === "list" ? vectorBytes(slice(vector.items, start, end)) : end - start)
  );
}

export function groupBytes({ columns }: RowGroup): number {
  return columns.reduce((sum, column) => sum + vectorBytes(column), 0);
}

export interface Table {
  readonly fields: readonly Field[];
  readonly groups: readonly RowGroup[];
}

export function countRows(groups: readonly RowGroup[]): number {
  let rows = 0;
  for (const group of groups) rows += group.length;
  return rows;
}

export function sliceGroup(group: RowGroup, start: number, end: number): RowGroup {
  return { length: end - start, columns: group.columns.map((column) => slice(column, start, end)) };
}

/** Rows `start` to `end` of some row groups, as views. */
export function sliceGroups(groups: readonly RowGroup[], start: number, end: number): RowGroup[] {
  const slices: RowGroup[] = [];
  let first = 0;
  for (const group of groups) {
    const [from, to] = [Math.max(start - first, 0), Math.min(end - first, group.length)];
    if (from < to) slices.push(to - from === group.length ? group : sliceGroup(group, from, to));
    first += group.length;
    if (first >= end) break;
  }
  return slices;
}

export function groupOfRows(types: readonly DataType[], rows: readonly (readonly Value[])[]): RowGroup {
  return {
    length: rows.length,
    columns: types.map((type, column) =>
      vectorOf(
        type,
        rows.map((row) => row[column]),
      ),
    ),
  };
}

export function concatGroups(types: readonly DataType[], groups: readonly RowGroup[], allocator?: Allocator): RowGroup {
  if (groups.length === 0) return groupOfRows(types, []);
  const columns = types.map((_, column) =>
    concat(
      groups.map((group) => group.columns[column]),
      allocator,
    ),
  );
  return { length: countRows(groups), columns };
}

/** For small results, such as a description of a table. */
export function tableOfRows(fields: readonly Field[], rows: readonly (readonly Value[])[]): Table {
  return {
    fields,
    groups:
      rows.length === 0
        ? []
        : [
            groupOfRows(
              fields.map((field) => field.type),
              rows,
            ),
          ],
  };
}

export function rowsOf(groups: readonly RowGroup[]): Value[][] {
  return groups.flatMap((group) => {
    const columns = group.columns.map(valuesOf);
    return Array.from({ length: group.length }, (_, row) => columns.map((column) => column[row]));
  });
}

export const LARGEST_MERGED_ROWS = 1 << 14;

/** The last groups, as far as an append may merge them. */
export function mergeableTail(groups: readonly RowGroup[]): RowGroup[] {
  let [first, rows] = [groups.length, 0];
  while (first > 0 && rows + groups[first - 1].length < LARGEST_MERGED_ROWS) rows += groups[--first].length;
  return groups.slice(first);
}

/**
 * The old rows and then the new. A small last group is merged with the one before it unless that is over twice as
 * long, so that many small appends leave few groups, and yet copy each row only a few times.
 */
export function appendGroups(
  types: readonly DataType[],
  old: readonly RowGroup[],
  added: readonly RowGroup[],
): RowGroup[] {
  const groups = [...old];
  for (let last of added) {
    for (let before = groups.at(-1); before; before = groups.at(-1)) {
      if (before.length > 2 * last.length || before.length + last.length > LARGEST_MERGED_ROWS) break;
      if (!isInMemory(before) || !isInMemory(last)) break;
      last = concatGroups(types, [before, last]);
      groups.pop();
    }
    groups.push(last);
  }
  return groups;
}
