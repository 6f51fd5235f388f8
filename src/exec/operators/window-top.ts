// Where only the first few rows of each partition are wanted, most rows need never be sorted.
import { rowsWhere } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import type { RowGroup } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import { asFloats } from "../../columns/vector.ts";
import { GroupTable } from "../hashing/group-table.ts";
import type { ColumnOrdering } from "./sort.ts";

/** Leaves in `best` the `limit` least of `sign * value` in each partition, in order. */
function findLeast(values: Float64Array, sign: number, ids: Int32Array, limit: number, best: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    const value = sign * values[row];
    const first = ids[row] * limit;
    let at = first + limit - 1;
    if (!(value < best[at])) continue;
    for (; at > first && best[at - 1] > value; at--) best[at] = best[at - 1];
    best[at] = value;
  }
}

function flagWithin(
  values: Float64Array,
  sign: number,
  ids: Int32Array,
  limit: number,
  best: Float64Array,
): Uint8Array {
  const flags = scratch(Uint8Array, values.length);
  for (let row = 0; row < values.length; row++)
    flags[row] = Number(!(sign * values[row] > best[(ids[row] + 1) * limit - 1]));
  return flags;
}

/**
 * The rows that fewer than `limit` others of their partition beat on the first key; or null if that is no number. Rows
 * whose key is NULL or NaN all stay, and beat none.
 */
export function leadingRows(
  { length, columns }: RowGroup,
  types: readonly DataType[],
  partitionBy: readonly number[],
  { column, descending }: ColumnOrdering,
  limit: number,
): Int32Array | null {
  const key = columns[column];
  if (key.encoding !== "int32" && key.encoding !== "float64") return null;
  const keyTypes = partitionBy.map((each) => types[each]);
  const table = keyTypes.length > 0 ? new GroupTable(keyTypes, { slots: 2 * length, groups: 0 }) : null;
  const ids = table?.idsOf(partitionBy.map((each) => columns[each])) ?? scratch(Int32Array, length);
  const kept = (table?.size ?? 1) * limit;
  if (2 * kept > length) return null;
  const { nulls } = key;
  const values = nulls ? asFloats(key).map((value, row) => (nulls[row] === 1 ? Number.NaN : value)) : asFloats(key);
  const [sign, best] = [descending ? -1 : 1, scratch(Float64Array, kept).fill(Infinity)];
  findLeast(values, sign, ids, limit, best);
  return rowsWhere(flagWithin(values, sign, ids, limit, best));
}
