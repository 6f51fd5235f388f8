import { MICROS_PER_SECOND } from "../../columns/calendar.ts";
import { SqlError } from "../../columns/errors.ts";
import { grown } from "../../columns/memory.ts";
import {
  BIGINT,
  type DataType,
  DOUBLE,
  decimalOf,
  isFloat,
  isInteger,
  MAX_DECIMAL_PRECISION,
} from "../../columns/types.ts";
import { type Exact, type Interval, toExact, type Value } from "../../columns/value.ts";
import {
  asFloats,
  type Float64Vector,
  float64Vector,
  type NumberVector,
  readInt128,
  type StructVector,
  type Vector,
} from "../../columns/vector.ts";
import { asDecimal, POSTGRES_KEPT_PLACES } from "../coercion.ts";
import { type Accumulator, type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { divideExact, rangeChecker, rescale, scaleOf } from "../exact.ts";
import { makeInterval } from "../time-arithmetic.ts";
import { byGroupRepeatably } from "./states.ts";

// Four rows a turn, because V8 checks a loop's arrays again on every turn.

function addToGroups(sums: Float64Array, groups: Int32Array, values: Float64Array): void {
  const { length } = groups;
  let i = 0;
  for (; i < length % 4; i++) sums[groups[i]] += values[i];
  for (; i < length; i += 4) {
    sums[groups[i]] += values[i];
    sums[groups[i + 1]] += values[i + 1];
    sums[groups[i + 2]] += values[i + 2];
    sums[groups[i + 3]] += values[i + 3];
  }
}

function countInGroups(counts: Float64Array, groups: Int32Array): void {
  const { length } = groups;
  let i = 0;
  for (; i < length % 4; i++) counts[groups[i]]++;
  for (; i < length; i += 4) {
    counts[groups[i]]++;
    counts[groups[i + 1]]++;
    counts[groups[i + 2]]++;
    counts[groups[i + 3]]++;
  }
}

function addAll(start: number, values: Float64Array): number {
  const { length } = values;
  let sum = start;
  let i = 0;
  for (; i < length % 4; i++) sum += values[i];
  for (; i < length; i += 4) sum = sum + values[i] + values[i + 1] + values[i + 2] + values[i + 3];
  return sum;
}

/** The calls of one aggregate get the same array of groups, so where those are few, they share the counting. */
const counted = new WeakMap<Int32Array, Float64Array>();

function countsOf(groups: Int32Array, groupCount: number): Float64Array {
  let counts = counted.get(groups);
  if (!counts) {
    counts = new Float64Array(groupCount);
    countInGroups(counts, groups);
    counted.set(groups, counts);
  }
  return counts;
}

/** Adds rows from `start` on, and gives the first whose sum would leave the safe integers. */
function addWhileSafe(sums: Float64Array, groups: Int32Array, values: Float64Array, start: number): number {
  let i = start;
  for (; i < groups.length; i++) {
    const group = groups[i];
    const sum = sums[group] + values[i];
    if (!(Math.abs(sum) <= Number.MAX_SAFE_INTEGER)) break;
    sums[group] = sum;
  }
  return i;
}

/** A running total for each group. */
interface Totals {
  add(groups: Int32Array, vector: Vector, groupCount: number): void;
  get(group: number): Value;
}

class FloatTotals implements Totals {
  private sums: Float64Array = new Float64Array(0);

  add(groups: Int32Array, vector: Vector, groupCount: number): void {
    this.sums = grown(this.sums, groupCount);
    const { values } = vector as Float64Vector;
    if (groupCount === 1) this.sums[0] = addAll(this.sums[0], values);
    else addToGroups(this.sums, groups, values);
  }

  addOnes(groups: Int32Array, groupCount: number): void {
    this.sums = grown(this.sums, groupCount);
    if (groupCount === 1) this.sums[0] += groups.length;
    else if (groupCount * 16 > groups.length) countInGroups(this.sums, groups);
    else {
      const counts = countsOf(groups, groupCount);
      for (let group = 0; group < counts.length; group++) this.sums[group] += counts[group];
    }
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
    const values = asFloats(vector as NumberVector);
    for (let i = addWhileSafe(this.sums, groups, values, 0); i < groups.length; ) {
      this.carry(groups[i], values[i]);
      i = addWhileSafe(this.sums, groups, values, i + 1);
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

/** An aggregate that is a function of a group's total and its count, and NULL for a group with no values. */
interface Totalling {
  readonly input: DataType;
  readonly result: DataType;
  conclude(total: never, count: number): Value;
}

type OnOverflow = "error" | "null";

function createTotals(type: DataType): Totals {
  if (type.kind === "double") return new FloatTotals();
  return type.kind === "interval" ? new IntervalTotals() : new ExactTotals();
}

function nullOnOverflow(valueFor: (group: number) => Value): (group: number) => Value {
  return (group) => {
    try {
      return valueFor(group);
    } catch (error) {
      if (error instanceof SqlError) return null;
      throw error;
    }
  };
}

function totalling(definition: Totalling | null, onOverflow: OnOverflow): AggregateOverload | null {
  if (!definition) return null;
  const { input, result, conclude } = definition;
  const isExact = input.kind !== "double" && input.kind !== "interval";
  const totalType = isExact ? decimalOf(MAX_DECIMAL_PRECISION, scaleOf(input)) : input;
  const checkTotal = isExact ? (rangeChecker(totalType) as (total: Value) => Value) : (total: Value) => total;
  const create = (): Accumulator => {
    const totals = createTotals(input);
    const counts = new FloatTotals();
    /** The groups with a partial total that did not fit, which travels as NULL. */
    const overflowed = new Set<number>();
    const column = (type: DataType, groupCount: number, valueFor: (group: number) => Value): Vector =>
      byGroupRepeatably(
        type,
        groupCount,
        onOverflow === "error" ? valueFor : nullOnOverflow((group) => (overflowed.has(group) ? null : valueFor(group))),
      );
    return {
      add(groups, [vector], groupCount) {
        totals.add(groups, vector, groupCount);
        counts.addOnes(groups, groupCount);
      },
      merge(groups, [total, count], groupCount) {
        totals.add(groups, total, groupCount);
        counts.add(groups, count, groupCount);
        if (total.nulls) for (let i = 0; i < groups.length; i++) if (total.nulls[i]) overflowed.add(groups[i]);
      },
      partials: (groupCount) => [
        totals instanceof FloatTotals
          ? totals.toVector(groupCount)
          : column(totalType, groupCount, (group) => checkTotal(totals.get(group))),
        counts.toVector(groupCount),
      ],
      finish: (groupCount) =>
        column(result, groupCount, (group) =>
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

const WIDEST_WHOLE = decimalOf(MAX_DECIMAL_PRECISION, 0);

function summing(call: Call): Totalling | null {
  const input = summableType(call);
  if (!input) return null;
  if (input.kind === "double" || input.kind === "interval") return { input, result: input, conclude: (total) => total };
  const whole = input.kind === "bigint" && call.context.dialect === "postgres" ? WIDEST_WHOLE : BIGINT;
  const result = input.kind === "decimal" ? widened(input.precision + 10, input.scale) : whole;
  return { input, result, conclude: rangeChecker(result) };
}

function averaging(call: Call): Totalling | null {
  const isPostgres = call.context.dialect === "postgres";
  if (!isPostgres && call.types.length === 1 && call.types[0].kind.startsWith("timestamp")) {
    const conclude = (micros: Exact, count: number): number => Number(micros) / MICROS_PER_SECOND / count;
    return { input: call.types[0], result: DOUBLE, conclude };
  }
  const input = summableType(call);
  if (!input) return null;
  if (input.kind === "interval") {
    // Spark has no fractions of a month.
    const conclude = ([months, micros]: Interval, count: number): Interval =>
      makeInterval(
        isPostgres || micros !== 0 ? months / count : Number(divideExact(months, count, "halfUp")),
        divideExact(micros, count, "halfUp"),
      );
    return { input, result: input, conclude };
  }
  if (input.kind === "double" || (isInteger(input) && !isPostgres))
    return { input, result: DOUBLE, conclude: (total, count) => Number(total) / count };
  const { precision, scale } = asDecimal(input);
  const extra = isPostgres ? Math.max(0, POSTGRES_KEPT_PLACES - scale) : 4;
  const result = widened(precision + extra, scale + extra);
  const check = rangeChecker(result);
  const conclude = (total: Exact, count: number): Exact =>
    check(divideExact(rescale(total, scale, scaleOf(result)), count, "halfUp"));
  return { input, result, conclude };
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
    postgres: "BIGINTs give a DECIMAL(38,0).",
    example: ["SELECT sum(id) FROM range(5)", "10"],
    resolve: (call) => totalling(summing(call), "error"),
  }),
  aggregate({
    name: "avg",
    aliases: ["mean"],
    syntax: "avg(value)",
    description:
      "The mean of numbers or intervals. Decimals give four more places, and other numbers a DOUBLE. " +
      "Timestamps give seconds since 1970.",
    postgres: "Integers and decimals give a DECIMAL with at least 16 places, and timestamps are refused.",
    example: ["SELECT avg(id) FROM range(4)", "1.5"],
    resolve: (call) => totalling(averaging(call), "error"),
  }),
  aggregate({
    name: "try_sum",
    syntax: "try_sum(value)",
    description: "Like sum, but NULL if the result does not fit its type.",
    example: ["SELECT try_sum(9223372036854775807) IS NULL FROM range(2)", "t"],
    resolve: (call) => totalling(summing(call), "null"),
  }),
  aggregate({
    name: "try_avg",
    syntax: "try_avg(value)",
    description: "Like avg, but NULL if the result does not fit its type.",
    example: ["SELECT try_avg(id) FROM range(4)", "1.5"],
    resolve: (call) => totalling(averaging(call), "null"),
  }),
];
