import { concat } from "../../columns/concat.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { gather, rowRange, rowsWhere } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import { INT } from "../../columns/types.ts";
import { type Int32Vector, type Vector, withNulls } from "../../columns/vector.ts";
import { commonType } from "../coercion.ts";
import { type Call, type SqlFunction, type WindowOverload, type WindowRows, windowFunction } from "../declaration.ts";
import { choose } from "../overloads.ts";

/** Stands in place of a row number where the result is NULL. */
const NO_ROW = -1;

/** The rows that are counted when stepping through a partition: all, or under IGNORE NULLS those with a value. */
interface Countable {
  readonly rows: Int32Array;
  /** For each row and for the end, how many of them come before it. */
  readonly before: Int32Array;
}

function countableRows({ length, nulls }: Vector, { ignoreNulls }: Call): Countable {
  if (!ignoreNulls || !nulls) {
    const rows = rowRange(0, length + 1);
    return { rows, before: rows };
  }
  const before = new Int32Array(length + 1);
  for (let i = 0; i < length; i++) before[i + 1] = before[i] + 1 - nulls[i];
  return { rows: rowsWhere(nulls, 0), before };
}

/** Like `gather`, for rows that may be NO_ROW. It overwrites those. */
function gatherOrNull(vector: Vector, rows: Int32Array): Vector {
  const nulls = scratch(Uint8Array, rows.length);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === NO_ROW) {
      nulls[i] = 1;
      rows[i] = i;
    } else if (vector.nulls !== null) nulls[i] = vector.nulls[rows[i]];
  }
  return withNulls(gather(withNulls(vector, null), rows, scratch), nulls.includes(1) ? nulls : null);
}

function resolveShift(call: Call, direction: 1 | -1): WindowOverload | null {
  const { types } = call;
  const result = types.length === 3 ? commonType(types[0], types[2], call.context.dialect) : types[0];
  if (!result) return null;
  const compute = ({ length, partitions: { start, end } }: WindowRows, args: readonly Vector[]): Vector => {
    const [values, offsets, defaults] = args as [Vector, Int32Vector?, Vector?];
    const { rows, before } = countableRows(values, call);
    const sources = scratch(Int32Array, length);
    for (let i = 0; i < length; i++) {
      const steps = direction * (offsets ? offsets.values[i] : 1);
      const target = steps > 0 ? before[i + 1] + steps - 1 : before[i] + steps;
      if (offsets?.nulls?.[i]) sources[i] = NO_ROW;
      else if (steps === 0) sources[i] = i;
      else if (target >= before[start[i]] && target < before[end[i]]) sources[i] = rows[target];
      else sources[i] = defaults ? length + i : NO_ROW;
    }
    return gatherOrNull(defaults ? concat([values, defaults]) : values, sources);
  };
  return choose<WindowOverload>(call, [{ parameters: [result, INT, result], optional: 2, result, compute }]);
}

function resolveNth(call: Call): WindowOverload | null {
  const [result] = call.types;
  const compute = (window: WindowRows, args: readonly Vector[]): Vector => {
    const [values, positions] = args as [Vector, Int32Vector];
    const { start, end } = window.frames();
    const { rows, before } = countableRows(values, call);
    const sources = new Int32Array(window.length).fill(NO_ROW);
    for (let i = 0; i < sources.length; i++) {
      if (positions.nulls?.[i]) continue;
      const position = positions.values[i];
      if (position <= 0) throw new SqlError(SqlState.invalidParameterValue, "nth_value counts rows from 1");
      const target = before[start[i]] + position - 1;
      if (target < before[end[i]]) sources[i] = rows[target];
    }
    return gatherOrNull(values, sources);
  };
  return choose<WindowOverload>(call, [{ parameters: [result, INT], result, compute }]);
}

function shift(name: string, word: string, direction: 1 | -1, example: string): SqlFunction {
  return windowFunction({
    name,
    syntax: `${name}(value [, offset [, default]]) [IGNORE NULLS]`,
    description: `The value one row, or \`offset\` rows, ${word} in the partition, or else the default or NULL.`,
    example: [`SELECT ${name}(id, 1, -1) OVER (ORDER BY id) FROM range(3) ORDER BY id`, example],
    resolve: (call) => resolveShift(call, direction),
  });
}

export const offsets: readonly SqlFunction[] = [
  shift("lag", "earlier", -1, "-1; 0; 1"),
  shift("lead", "later", 1, "1; 2; -1"),
  windowFunction({
    name: "nth_value",
    syntax: "nth_value(value, n) [IGNORE NULLS]",
    description:
      "The value in the frame's nth row, from 1, or NULL if it has fewer. " +
      "For the frame's ends, use the aggregates first_value and last_value.",
    example: ["SELECT DISTINCT nth_value(id, 2) OVER () FROM range(5, 9)", "6"],
    resolve: resolveNth,
  }),
];
