import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import { BIGINT, BOOLEAN, type DataType, DOUBLE, STRING } from "../../columns/types.ts";
import { compareValues, toExact, type Value } from "../../columns/value.ts";
import { float64Vector, valuesOf } from "../../columns/vector.ts";
import type { Accumulator, AggregateOverload } from "../declaration.ts";
import { overloadOf } from "../registry.ts";
import { rankerOf } from "./ranking.ts";

const GROUP_COUNT = 4;
const SEEDED = { seed: 7, numRuns: 60 };

type Row = [group: number, ...args: Value[]];

function resolve(name: string, types: DataType[]): AggregateOverload {
  const context = { dialect: "hive", timeZone: "UTC", now: 0, user: "", schema: "" } as const;
  return overloadOf("aggregate", { name, call: { types, constants: [], context } });
}

function accumulate(overload: AggregateOverload, allRows: Row[]): Accumulator {
  const rows = overload.handlesNulls ? allRows : allRows.filter((row) => !row.includes(null));
  const accumulator = overload.create();
  const column = (position: number): Value[] => rows.map((row) => row[position]);
  const args = overload.parameters.map((type, i) => vectorOf(type, column(i + 1)));
  if (rows.length > 0) accumulator.add(Int32Array.from(column(0) as number[]), args, GROUP_COUNT - 1);
  return accumulator;
}

function inParts(overload: AggregateOverload, parts: Row[][]): Value[] {
  const total = overload.create();
  const groups = Int32Array.from({ length: GROUP_COUNT }, (_, group) => group);
  for (const part of parts) {
    total.merge?.(groups, accumulate(overload, part).partials?.(GROUP_COUNT) ?? [], GROUP_COUNT);
  }
  return valuesOf(total.finish(GROUP_COUNT));
}

const VALUES: Record<string, fc.Arbitrary<Value>> = {
  boolean: fc.boolean(),
  double: fc.integer({ min: -5, max: 5 }),
  bigint: fc.oneof(fc.integer(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toExact)),
  string: fc.constantFrom("", "a", "b", "é"),
};

const MERGEABLE: [names: string, types: DataType[]][] = [
  ["count_if bool_and bool_or", [BOOLEAN]],
  ["bit_and bit_or bit_xor try_sum min first approx_count_distinct", [BIGINT]],
  ["sum avg product var_samp stddev_pop skewness kurtosis", [DOUBLE]],
  ["corr covar_samp regr_intercept regr_r2 regr_count", [DOUBLE, DOUBLE]],
  ["first last max approx_count_distinct", [STRING]],
  ["min_by max_by", [STRING, DOUBLE]],
  ["min_by max_by", [DOUBLE, BIGINT]],
];

describe("merging partial states gives what one pass gives", () => {
  for (const [names, types] of MERGEABLE) {
    it.each(names.split(" "))(`%s(${types.map((type) => type.kind)})`, (name) => {
      const overload = resolve(name, types);
      const row = fc.tuple(fc.nat(GROUP_COUNT - 2), ...types.map((type) => fc.option(VALUES[type.kind])));
      const agrees = (parts: Row[][]): void => {
        const whole = valuesOf(accumulate(overload, parts.flat()).finish(GROUP_COUNT));
        const isRounded = overload.result.kind === "double";
        const expected = whole.map((value) => (isRounded && value !== null ? expect.closeTo(+value, 9) : value));
        expect(inParts(overload, parts)).toEqual(expected);
      };
      fc.assert(fc.property(fc.array(fc.array(row), { maxLength: 4 }), agrees), SEEDED);
    });
  }
});

it("folds the bits of 64-bit integers as BigInt does", () => {
  const agrees = (values: Value[]): void => {
    const expected = toExact((values as number[]).map(BigInt).reduce((a, b) => a ^ b));
    const parts = values.map((value): Row[] => [[0, value]]);
    expect(inParts(resolve("bit_xor", [BIGINT]), parts)[0]).toBe(expected);
  };
  fc.assert(fc.property(fc.array(VALUES.bigint, { minLength: 1 }), agrees), SEEDED);
});

it("selects the values that a sort would put at each rank, in any order of asking", () => {
  const number = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constantFrom(Number.NaN, Infinity, -Infinity));
  const agrees = (values: number[], ranks: number[]): void => {
    const vector = float64Vector(Float64Array.from([99, ...values, -99]));
    const ranking = rankerOf(DOUBLE, vector)(1, values.length + 1);
    const sorted = [...values].sort(compareValues);
    for (const rank of ranks) expect(ranking.at(rank % values.length)).toBe(sorted[rank % values.length]);
  };
  fc.assert(fc.property(fc.array(number, { minLength: 1, size: "medium" }), fc.array(fc.nat()), agrees), SEEDED);
});

it.each([1000, 1100, 40_000, 300_000])("estimates %i distinct values within three standard errors", (count) => {
  for (const [type, valueFor] of [[BIGINT, Number] as const, [STRING, String] as const]) {
    const rows = Array.from({ length: count }, (_, i): Row => [0, valueFor(i)]);
    const [estimate] = inParts(resolve("approx_count_distinct", [type]), [rows.slice(0, 900), rows.slice(500)]);
    expect(Math.abs(Number(estimate) / count - 1)).toBeLessThan(0.025);
  }
});
