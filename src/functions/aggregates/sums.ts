import { vectorOf } from "../../columns/build.ts";
import { grown } from "../../columns/memory.ts";
import {
  BIGINT,
  type DataType,
  DOUBLE,
  decimalOf,
  INTERVAL,
  isFloat,
  isInteger,
  MAX_DECIMAL_PRECISION,
} from "../../columns/types.ts";
import { type Exact, type Interval, toExact, type Value } from "../../columns/value.ts";
import {
  type Float64Vector,
  float64Vector,
  type NumberVector,
  readInt128,
  type StructVector,
  type Vector,
} from "../../columns/vector.ts";
import { type Accumulator, type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { divideExact, exactToDouble, rangeChecker, rescale, scaleOf } from "../exact.ts";
import { makeInterval } from "../time-arithmetic.ts";

/** A running total for each group. */
interface Totals {
  add(groups: Int32Array, vector: Vector, groupCount: number): void;
  get(group: number): Value;
}

class FloatTotals implements Totals {
  private sums: Float64Array = new Float64Array(0);

  add(groups: Int32Array, vector: Vector, groupCount: number): void {
    this.sums = grown(this.sums, groupCount);
    const { sums } = this;
    const { values } = vector as Float64Vector;
    for (let i = 0; i < groups.length; i++) sums[groups[i]] += values[i];
  }

  addOnes(groups: Int32Array, groupCount: number): void {
    this.sums = grown(this.sums, groupCount);
    const { sums } = this;
    if (groupCount === 1) sums[0] += groups.length;
    else for (let i = 0; i < groups.length; i++) sums[groups[i]]++;
  }

  get(group: number): number {
    return group < this.sums.length ? this.sums[group] : 0;
  }

  toVector(groupCount: number): Float64Vector {
    return float64Vector(grown(this.sums, groupCount).subarray(0, groupCount));
  }
}

/** Sums in doubles, which is exact among the safe integers, and carries into a BigInt whatever would leave them. */
class ExactTotals implements Totals {
  private sums: Float64Array = new Float64Array(0);
  private readonly carried = new Map<number, bigint>();

  add(groups: Int32Array, vector: Vector, groupCount: number): void {
    this.sums = grown(this.sums, groupCount);
    if (vector.encoding === "int128") {
      for (let i = 0; i < groups.length; i++) this.carry(groups[i], readInt128(vector.values, i));
      return;
    }
    const { sums } = this;
    const { values } = vector as NumberVector;
    for (let i = 0; i < groups.length; i++) {
      const sum = sums[groups[i]] + values[i];
      if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) sums[groups[i]] = sum;
      else this.carry(groups[i], values[i]);
    }
  }

  get(group: number): Exact {
    const sum = group < this.sums.length ? this.sums[group] : 0;
    const carried = this.carried.size > 0 ? this.carried.get(group) : undefined;
    return carried === undefined ? sum : toExact(carried + BigInt(sum));
  }

  private carry(group: number, value: Exact): void {
    this.carried.set(group, (this.carried.get(group) ?? 0n) + BigInt(value) + BigInt(this.sums[group]));
    this.sums[group] = 0;
  }
}

class IntervalTotals implements Totals {
  private readonly parts = [new ExactTotals(), new ExactTotals()];

  add(groups: Int32Array, vector: Vector, groupCount: number): void {
    for (const [i, part] of this.parts.entries()) part.add(groups, (vector as StructVector).fields[i], groupCount);
  }

  get(group: number): Interval {
    return makeInterval(Number(this.parts[0].get(group)), this.parts[1].get(group));
  }
}

function createCounter(): Accumulator {
  const counts = new FloatTotals();
  return {
    add: (groups, _, groupCount) => counts.addOnes(groups, groupCount),
    merge: (groups, [partial], groupCount) => counts.add(groups, partial, groupCount),
    partials: (groupCount) => [counts.toVector(groupCount)],
    finish: (groupCount) => counts.toVector(groupCount),
  };
}

function byGroup(type: DataType, groupCount: number, valueFor: (group: number) => Value): Vector {
  const values = new Array<Value>(groupCount);
  for (let group = 0; group < groupCount; group++) values[group] = valueFor(group);
  return vectorOf(type, values);
}

/** An aggregate that is a function of a group's total and its count, and NULL for a group with no values. */
function totalling(
  input: DataType,
  result: DataType,
  conclude: (total: never, count: number) => Value,
): AggregateOverload {
  const totalType = isFloat(input)
    ? DOUBLE
    : input.kind === "interval"
      ? INTERVAL
      : decimalOf(MAX_DECIMAL_PRECISION, scaleOf(input));
  const checkTotal =
    totalType.kind === "decimal" ? (rangeChecker(totalType) as (total: Value) => Value) : (total: Value) => total;
  const create = (): Accumulator => {
    const totals = isFloat(input)
      ? new FloatTotals()
      : input.kind === "interval"
        ? new IntervalTotals()
        : new ExactTotals();
    const counts = new FloatTotals();
    return {
      add(groups, [vector], groupCount) {
        totals.add(groups, vector, groupCount);
        counts.addOnes(groups, groupCount);
      },
      merge(groups, [total, count], groupCount) {
        totals.add(groups, total, groupCount);
        counts.add(groups, count, groupCount);
      },
      partials: (groupCount) => [
        totals instanceof FloatTotals
          ? totals.toVector(groupCount)
          : byGroup(totalType, groupCount, (group) => checkTotal(totals.get(group))),
        counts.toVector(groupCount),
      ],
      finish: (groupCount) =>
        byGroup(result, groupCount, (group) =>
          counts.get(group) === 0 ? null : conclude(totals.get(group) as never, counts.get(group)),
        ),
    };
  };
  return { parameters: [input], result, partialTypes: [totalType, BIGINT], create };
}

function summableType({ types }: Call): DataType | null {
  if (types.length !== 1) return null;
  const [type] = types;
  if (isFloat(type) || type.kind === "string" || type.kind === "null") return DOUBLE;
  return isInteger(type) || type.kind === "decimal" || type.kind === "interval" ? type : null;
}

const widened = (precision: number, scale: number): DataType =>
  decimalOf(Math.min(precision, MAX_DECIMAL_PRECISION), Math.min(scale, MAX_DECIMAL_PRECISION));

function resolveSum(call: Call): AggregateOverload | null {
  const type = summableType(call);
  if (!type) return null;
  if (type.kind === "double" || type.kind === "interval") return totalling(type, type, (total: Value) => total);
  const result = type.kind === "decimal" ? widened(type.precision + 10, type.scale) : BIGINT;
  return totalling(type, result, rangeChecker(result));
}

function resolveAverage(call: Call): AggregateOverload | null {
  const type = summableType(call);
  if (!type) return null;
  if (type.kind === "interval") {
    return totalling(type, type, ([months, micros]: Interval, count) =>
      makeInterval(months / count, divideExact(micros, count, "halfUp")),
    );
  }
  if (type.kind !== "decimal") return totalling(type, DOUBLE, (total: Exact, count) => exactToDouble(total, 0) / count);
  const room = MAX_DECIMAL_PRECISION - type.precision;
  const extra = call.context.dialect === "postgres" ? Math.max(4, Math.min(16 - type.scale, room)) : 4;
  const result = widened(type.precision + extra, type.scale + extra);
  const check = rangeChecker(result);
  return totalling(type, result, (total: Exact, count) =>
    check(divideExact(rescale(total, type.scale, scaleOf(result)), count, "halfUp")),
  );
}

export const sums: readonly SqlFunction[] = [
  aggregate({
    name: "count",
    syntax: "count(*), count(value, ...)",
    description: "The number of rows, or of rows where no argument is NULL.",
    example: ["SELECT count(*), count(x), count(DISTINCT x) FROM VALUES (1), (1), (NULL) AS t(x)", "3|2|1"],
    resolve: ({ types }) => ({ parameters: types, result: BIGINT, partialTypes: [BIGINT], create: createCounter }),
  }),
  aggregate({
    name: "sum",
    syntax: "sum(value)",
    description: "The sum of numbers or intervals. Integers give a BIGINT, and they and decimals are summed exactly.",
    example: ["SELECT sum(id) FROM range(5)", "10"],
    resolve: resolveSum,
  }),
  aggregate({
    name: "avg",
    aliases: ["mean"],
    syntax: "avg(value)",
    description: "The mean of numbers or intervals. Decimals give four more places, and other numbers a DOUBLE.",
    postgres: "Decimals give 16 places where they fit.",
    example: ["SELECT avg(id) FROM range(4)", "1.5"],
    resolve: resolveAverage,
  }),
];
