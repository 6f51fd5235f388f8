import { vectorOf } from "./build.ts";
import { concat } from "./concat.ts";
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

export function concatGroups(types: readonly DataType[], groups: readonly RowGroup[]): RowGroup {
  if (groups.length === 0) return groupOfRows(types, []);
  const columns = types.map((_, column) => concat(groups.map((group) => group.columns[column])));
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

const LARGEST_MERGED_ROWS = 1 << 14;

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
      last = concatGroups(types, [before, last]);
      groups.pop();
    }
    groups.push(last);
  }
  return groups;
}
