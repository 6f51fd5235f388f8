import fc from "fast-check";
import { expect, it } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import { arrayOf, type DataType, INT, mapOf, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { slice, valuesOf } from "../../columns/vector.ts";
import type { CallContext, LambdaSteps, ScalarOverload } from "../declaration.ts";
import { overloadOf } from "../registry.ts";

const SEEDED = { seed: 7, numRuns: 200 };
const context: CallContext = { dialect: "hive", timeZone: "UTC", now: 0, user: "", schema: "" };

function resolve(name: string, types: DataType[], constant?: Value): ScalarOverload {
  return overloadOf("scalar", { name, call: { types, constants: [undefined, constant], context } });
}

/** The kernel gets a view that skips a first row, so that its offsets do not start at 0. */
function expectSameAsRowByRow(type: DataType, first: Value, rows: Value[], key: string | number): void {
  const { apply, vectorized } = resolve("try_element_at", [type, typeof key === "string" ? STRING : INT], key);
  const vector = vectorized?.([slice(vectorOf(type, [first, ...rows]), 1, rows.length + 1), null]);
  expect(vector && valuesOf(vector)).toEqual(rows.map((row) => row && apply(row as never, key as never)));
}

it("picks the same elements from whole vectors as row by row", () => {
  const arrays = fc.array(fc.option(fc.array(fc.option(fc.string()), { maxLength: 4 })));
  const indexes = fc.constantFrom(-3, -1, 1, 2, 5);
  const agrees = (rows: Value[], index: number): void => expectSameAsRowByRow(arrayOf(STRING), ["x"], rows, index);
  fc.assert(fc.property(arrays, indexes, agrees), SEEDED);
});

it("finds the same keys in whole vectors as row by row", () => {
  const keys = fc.constantFrom("", "a", "ab", "b", "é");
  const map = fc.uniqueArray(fc.tuple(keys, fc.option(fc.integer())), { selector: ([key]) => key, maxLength: 4 });
  const agrees = (rows: Value[], key: string): void => expectSameAsRowByRow(mapOf(STRING, INT), [["a", 1]], rows, key);
  fc.assert(fc.property(fc.array(fc.option(map)), keys, agrees), SEEDED);
});

it("sorts by a comparator as a stable sort does", () => {
  const { apply } = resolve("array_sort", [arrayOf(INT), INT]);
  const byLastDigit = (a: Value, b: Value): number => (Number(a) % 10) - (Number(b) % 10);
  const agrees = (items: number[]): void => {
    const steps = apply(items as never) as LambdaSteps;
    let step = steps.next();
    while (!step.done) step = steps.next(step.value.calls.map(([a, b]) => byLastDigit(a, b)));
    expect(step.value).toEqual(items.toSorted(byLastDigit));
  };
  fc.assert(fc.property(fc.array(fc.nat(999), { maxLength: 70, size: "max" }), agrees), SEEDED);
});
