import { SqlError, SqlState } from "../../columns/errors.ts";
import {
  arrayOf,
  type DataType,
  DOUBLE,
  INT,
  isDatetime,
  isInteger,
  isNumeric,
  structOf,
} from "../../columns/types.ts";
import { type Interval, toExact, type Value } from "../../columns/value.ts";
import { type Vector, valueAt, valuesOf } from "../../columns/vector.ts";
import { type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { comparatorOf } from "../operators/comparison.ts";
import { intervalLength, makeInterval } from "../time-arithmetic.ts";
import { collecting, type GroupedRows } from "./collector.ts";
import { constantNumbers } from "./constants.ts";
import { distinctKeys } from "./distinct.ts";
import { byGroup } from "./states.ts";

function resolveMode({ types, descending }: Call): AggregateOverload | null {
  if (types.length !== 1 && !(types.length === 2 && types[1].kind === "boolean")) return null;
  const [type] = types;
  const compare = comparatorOf(type);
  const sign = descending ? -1 : 1;
  const conclude = ({ groupCount, offsets, columns: [vector] }: GroupedRows): Vector => {
    const keys = distinctKeys(type, vector);
    const counts = new Map<Value, number>();
    return byGroup(type, groupCount, (group) => {
      counts.clear();
      // A row for each of the values that have been seen `most` times.
      const leaders: number[] = [];
      let most = 0;
      for (let row = offsets[group]; row < offsets[group + 1]; row++) {
        const count = (counts.get(keys[row]) ?? 0) + 1;
        counts.set(keys[row], count);
        if (count > most) [most, leaders.length] = [count, 0];
        if (count === most) leaders.push(row);
      }
      if (most === 0) return null;
      return leaders.map((row) => valueAt(vector, row)).reduce((a, b) => (sign * compare(a, b) <= 0 ? a : b));
    });
  };
  return collecting({ parameters: types, result: type, conclude });
}

const MOST_BINS = 10_000;

/** Ben-Haim and Tom-Tov's histogram: a new value is a bin of its own, and one bin too many joins the closest two. */
function binsOf(values: readonly number[], binCount: number): [centre: number, height: number][] {
  const centres: number[] = [];
  const heights: number[] = [];
  for (const value of values) {
    if (!Number.isFinite(value)) throw new SqlError(SqlState.invalidParameterValue, `no bin can hold ${value}`);
    let bin = 0;
    while (bin < centres.length && centres[bin] < value) bin++;
    if (centres[bin] === value) {
      heights[bin]++;
      continue;
    }
    centres.splice(bin, 0, value);
    heights.splice(bin, 0, 1);
    if (centres.length <= binCount) continue;
    let left = 0;
    for (let i = 1; i < binCount; i++) if (centres[i + 1] - centres[i] < centres[left + 1] - centres[left]) left = i;
    const [[centre], [height]] = [centres.splice(left + 1, 1), heights.splice(left + 1, 1)];
    heights[left] += height;
    centres[left] += (centre - centres[left]) * (height / heights[left]);
  }
  return centres.map((centre, bin) => [centre, heights[bin]]);
}

/** How the values of one group are put on a line, and how a point of the line is read back. */
function axisOf(type: DataType, values: Value[]): [place: (value: never) => number, read: (point: number) => Value] {
  const whole = (point: number) => toExact(BigInt(Math.trunc(point)));
  if (type.kind === "double") return [Number, Number];
  if (type.kind === "real") return [Number, Math.fround];
  if (type.kind !== "interval") return [Number, whole];
  return (values as Interval[]).every(([, micros]) => micros === 0)
    ? [([months]: Interval) => months, (point) => makeInterval(Math.trunc(point), 0)]
    : [(value: Interval) => Number(intervalLength(value)), (point) => makeInterval(0, whole(point))];
}

function resolveHistogram(call: Call): AggregateOverload | null {
  if (call.types.length !== 2 || !isInteger(call.types[1])) return null;
  const type = call.types[0].kind === "null" ? DOUBLE : call.types[0];
  if (!isNumeric(type) && !isDatetime(type) && type.kind !== "interval") return null;
  const [binCount] = constantNumbers(call, 1, "the number of bins");
  if (binCount < 2 || binCount > MOST_BINS) {
    throw new SqlError(SqlState.invalidParameterValue, `the number of bins must be from 2 to ${MOST_BINS}`);
  }
  const result = arrayOf(
    structOf([
      { name: "x", type },
      { name: "y", type: DOUBLE },
    ]),
  );
  const conclude = ({ groupCount, offsets, columns: [vector] }: GroupedRows): Vector => {
    const allValues = valuesOf(vector);
    return byGroup(result, groupCount, (group) => {
      const values = allValues.slice(offsets[group], offsets[group + 1]);
      if (values.length === 0) return null;
      const [place, read] = axisOf(type, values);
      return binsOf((values as never[]).map(place), binCount).map(([centre, height]) => [read(centre), height]);
    });
  };
  return collecting({ parameters: [type, INT], result, conclude });
}

export const frequencies: readonly SqlFunction[] = [
  aggregate({
    name: "mode",
    orderedSet: true,
    syntax: "mode(value), mode() WITHIN GROUP (ORDER BY value)",
    description:
      "The most frequent value. Among equally frequent ones it is the least, or the first in the order given.",
    example: ["SELECT mode(x) FROM VALUES (5), (3), (5), (1) AS t(x)", "5"],
    resolve: resolveMode,
  }),
  aggregate({
    name: "histogram_numeric",
    syntax: "histogram_numeric(value, bins)",
    description: "A histogram whose bins follow the data, as an array of their centres `x` and their counts `y`.",
    example: ["SELECT histogram_numeric(v, 2)[0] FROM VALUES (1), (3), (20) AS t(v)", '{"x":2,"y":2}'],
    resolve: resolveHistogram,
  }),
];
