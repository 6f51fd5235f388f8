import { Batch } from "../../columns/batch.ts";
import { allocate, scratch, withScratch } from "../../columns/memory.ts";
import { concatGroups, type RowGroup } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import { type Vector, valueAt } from "../../columns/vector.ts";
import type { Ordering } from "../../planner/plan/logical.ts";
import type { Task } from "../../runtime/task.ts";
import type { Source } from "../pipeline/sources.ts";
import type { Emit, Sink } from "../pipeline/stages.ts";
import { type SortColumn, sortRows } from "../sorting/sort-rows.ts";
import { RowBuffer } from "./collect.ts";

export interface ColumnOrdering extends Ordering {
  readonly column: number;
}

export function sortColumns(keys: readonly ColumnOrdering[], { columns }: RowGroup): SortColumn[] {
  return keys.map((key) => ({ ...key, vector: columns[key.column] }));
}

export interface SortInput {
  readonly groups: readonly RowGroup[];
  readonly types: readonly DataType[];
  readonly keys: readonly ColumnOrdering[];
  readonly limit: number;
}

/** Only row numbers are sorted. The columns are gathered by whichever pipeline reads the result, on every thread. */
export const sortTask: Task<SortInput, Source & { kind: "ordered" }> = {
  name: "exec.sort",
  run({ groups, types, keys, limit }) {
    const group = concatGroups(types, groups);
    const { rows } = withScratch(() => sortRows(sortColumns(keys, group), group.length, allocate));
    return { kind: "ordered", group, rows: rows.subarray(0, Math.min(limit, group.length)) };
  },
};

export interface TopRowsSpec {
  readonly kind: "top";
  readonly keys: readonly ColumnOrdering[];
  readonly limit: number;
}

/** The rows whose key is not plainly beyond `cutoff`, or null if that cannot be told quickly. */
function rowsWithin(cutoff: number, key: Vector, { descending }: Ordering): Int32Array | null {
  if (key.encoding !== "int32" && key.encoding !== "float64") return null;
  const { values, nulls } = key;
  const sign = descending ? -1 : 1;
  const rows = scratch(Int32Array, values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (!(sign * values[i] > sign * cutoff) || (nulls !== null && nulls[i] === 1)) rows[count++] = i;
  }
  return rows.subarray(0, count);
}

/** Keeps a morsel's first `limit` rows. Once it has that many, most rows are turned away by their first key alone. */
export function openTopRows({ keys, limit }: TopRowsSpec, emit: Emit): Sink {
  const buffer = new RowBuffer();
  const [first] = keys;
  let cutoff: number | undefined;
  const trim = (): void => {
    const group = buffer.take();
    const { rows } = sortRows(sortColumns(keys, group), group.length);
    buffer.add(limit, Batch.of(group.length, group.columns).select(rows.subarray(0, limit)).vectors());
    const last = valueAt(group.columns[first.column], rows[limit - 1]);
    cutoff = typeof last === "number" ? last : undefined;
  };
  return {
    push(batch) {
      const rows = cutoff === undefined ? null : rowsWithin(cutoff, batch.column(first.column), first);
      const kept = rows ? batch.select(rows) : batch;
      if (kept.length > 0) buffer.add(kept.length, kept.vectors());
      if (buffer.length >= 2 * limit + 256) trim();
      return true;
    },
    finish() {
      if (buffer.length > limit) withScratch(trim);
      if (buffer.length > 0) emit(buffer.take());
    },
  };
}
