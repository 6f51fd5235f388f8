import { SqlError, SqlState } from "../../columns/errors.ts";
import { DOUBLE } from "../../columns/types.ts";
import type { Float64Vector, Vector } from "../../columns/vector.ts";
import { meanOf, varianceOf } from "../../ml/metrics.ts";
import { type Call, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { forEachBatch, isNumberOrNull, stateOf, takes } from "./arguments.ts";
import { learningExample } from "./examples.ts";

/** The doubles that are neither NULL, NaN nor infinite, in order. */
export function finiteValues(parts: readonly Vector[], checkCancelled: () => void): Float64Array {
  const finite = new Float64Array(parts.reduce((rows, part) => rows + part.length, 0));
  let count = 0;
  forEachBatch(parts, checkCancelled, (batch) => {
    const { values, nulls, length } = batch as Float64Vector;
    for (let row = 0; row < length; row++)
      if (!nulls?.[row] && Number.isFinite(values[row])) finite[count++] = values[row];
  });
  return finite.subarray(0, count);
}

/** The least value that at least `part` in `whole` of the values do not exceed, which is MLlib's quantile. */
export function quantileOf(sorted: Float64Array, part: number, whole: number): number {
  return sorted[Math.ceil((part * sorted.length) / whole) - 1];
}

export function checkStatistics(name: string, statistics: Iterable<number>): void {
  for (const statistic of statistics) {
    if (Number.isFinite(statistic)) continue;
    throw new SqlError(SqlState.numericValueOutOfRange, `the values are too large for ${name}`, {
      hint: "Divide them by a constant, or take their logarithm.",
    });
  }
}

interface Scaling {
  readonly origin: number;
  /** 0 if training saw fewer than two different values. */
  readonly unit: number;
}

const NO_SCALING: Scaling = { origin: 0, unit: 0 };

/** `measure` is given at least one value. `whenConstant` is the result if there is no unit. */
function scaler(name: string, whenConstant: number, measure: (values: Float64Array) => Scaling) {
  return {
    name,
    syntax: `${name}(number)`,
    resolve(call: Call): ScalarOverload | null {
      if (!takes(call, [isNumberOrNull])) return null;
      const isValid = (state: Scaling): boolean => Number.isFinite(state.origin) && Number.isFinite(state.unit);
      const { origin, unit } = stateOf(call, name, NO_SCALING, isValid);
      const apply =
        unit === 0 ? (x: number) => (Number.isNaN(x) ? x : whenConstant) : (x: number) => (x - origin) / unit;
      return { parameters: [DOUBLE], result: DOUBLE, apply };
    },
    learn(_: Call, parts: readonly Vector[], checkCancelled: () => void): Scaling {
      const values = finiteValues(parts, checkCancelled);
      const scaling = values.length === 0 ? NO_SCALING : measure(values);
      checkStatistics(name, [scaling.origin, scaling.unit]);
      return scaling;
    },
  };
}

const IGNORED = "NULL, NaN and infinities are not learned from; NULL and NaN stay as they are.";

export const scalers: readonly SqlFunction[] = [
  scalar({
    ...scaler("standard_scale", 0, (values) => ({
      origin: meanOf(values),
      unit: Math.sqrt((varianceOf(values) * values.length) / Math.max(1, values.length - 1)),
    })),
    description:
      "Learns to subtract the mean and divide by the sample standard deviation, as MLlib's `StandardScaler` does " +
      `with \`withMean\`. A column that was constant gives 0. ${IGNORED}`,
    example: learningExample("standard_scale(x)", [10, 20, 30], [35], "{1.5}"),
  }),
  scalar({
    ...scaler("min_max_scale", 0.5, (values) => {
      const origin = values.reduce((least, value) => Math.min(least, value));
      return { origin, unit: values.reduce((most, value) => Math.max(most, value)) - origin };
    }),
    description:
      "Learns to map the least value to 0 and the greatest to 1. Values beyond them are not clipped, and a column " +
      `that was constant gives 0.5. ${IGNORED}`,
    example: learningExample("min_max_scale(x)", [10, 20, 30], [15], "{0.25}"),
  }),
];
