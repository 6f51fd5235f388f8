// The commonest aggregates over the commonest frames: running totals, whole partitions and short moving frames. Each
// frame's state is carried on from the frame before it where that is exact, and the aggregate only concludes from it.
import { scratch } from "../../columns/memory.ts";
import { isFloat } from "../../columns/types.ts";
import { asFloats, float64Vector, type Vector } from "../../columns/vector.ts";
import type { RowRanges } from "../../functions/declaration.ts";
import type { AggregateCall } from "../../planner/plan/logical.ts";

/** Up to this many rows per row of input, going over them costs less than building blocks would. */
const MOST_READ_PER_ROW = 64;

/** The rows that are read if a frame goes on from the one before it only where they begin together. */
function rowsToRead({ start, end }: RowRanges): number {
  let rows = 0;
  for (let i = 0; i < start.length; i++)
    rows += end[i] - (i > 0 && start[i] === start[i - 1] && end[i] >= end[i - 1] ? end[i - 1] : start[i]);
  return rows;
}

function countsOver(nulls: Uint8Array | null, { start, end }: RowRanges): Float64Array {
  const counts = scratch(Float64Array, start.length);
  for (let i = 0; i < counts.length; i++) counts[i] = end[i] - start[i];
  if (!nulls) return counts;
  const before = scratch(Int32Array, nulls.length + 1);
  for (let row = 0; row < nulls.length; row++) before[row + 1] = before[row] + nulls[row];
  for (let i = 0; i < counts.length; i++) counts[i] -= before[end[i]] - before[start[i]];
  return counts;
}

/** With `slides`, the rows that leave a frame are subtracted, which only exact numbers allow. */
function sumsOver(values: Float64Array, { start, end }: RowRanges, slides: boolean): Float64Array {
  const sums = scratch(Float64Array, start.length);
  for (let i = 0, from = 0, to = 0, sum = 0; i < sums.length; i++) {
    if (end[i] < to || start[i] < from || start[i] > (slides ? to : from)) {
      from = to = start[i];
      sum = 0;
    }
    for (; from < start[i]; from++) sum -= values[from];
    for (; to < end[i]; to++) sum += values[to];
    sums[i] = sum;
  }
  return sums;
}

/** The greatest of `sign * value`, times `sign`. */
function extremesOver(values: Float64Array, { start, end }: RowRanges, sign: number): Float64Array {
  const extremes = scratch(Float64Array, start.length);
  for (let i = 0, from = 0, to = 0, best = -Infinity; i < extremes.length; i++) {
    if (end[i] < to || start[i] !== from) {
      from = to = start[i];
      best = -Infinity;
    }
    for (; to < end[i]; to++) if (sign * values[to] > best) best = sign * values[to];
    extremes[i] = sign * best;
  }
  return extremes;
}

function withNullsAs(values: Float64Array, nulls: Uint8Array | null, neutral: number): Float64Array {
  return nulls ? values.map((value, row) => (nulls[row] === 1 ? neutral : value)) : values;
}

function sumOfMagnitudes(values: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += Math.abs(values[row]);
  return sum;
}

export const hasCarriedState = ({ name, args, distinct, filter }: AggregateCall): boolean =>
  ["count", "sum", "avg", "min", "max"].includes(name) && args.length <= 1 && !distinct && !filter;

/** The call's partial states, one for each row's frame; or null if there is no quick way to them. */
export function statesOverFrames(
  { name, args }: AggregateCall,
  argument: Vector | undefined,
  frames: RowRanges,
): Vector[] | null {
  const counts = countsOver(argument?.nulls ?? null, frames);
  if (name === "count") return [float64Vector(counts)];
  if (argument?.encoding !== "int32" && argument?.encoding !== "float64") return null;
  const areShort = (): boolean => rowsToRead(frames) <= MOST_READ_PER_ROW * argument.length;
  if (name === "sum" || name === "avg") {
    const values = withNullsAs(asFloats(argument), argument.nulls, 0);
    const isExact = !isFloat(args[0].type);
    if (isExact ? sumOfMagnitudes(values) > Number.MAX_SAFE_INTEGER : !areShort()) return null;
    return [float64Vector(sumsOver(values, frames, isExact)), float64Vector(counts)];
  }
  const sign = name === "max" ? 1 : -1;
  const values = withNullsAs(asFloats(argument), argument.nulls, -sign * Infinity);
  if (!areShort() || values.includes(Number.NaN)) return null;
  const nulls = counts.includes(0) ? Uint8Array.from(counts, (count) => Number(count === 0)) : null;
  return [float64Vector(extremesOver(values, frames, sign), nulls)];
}
