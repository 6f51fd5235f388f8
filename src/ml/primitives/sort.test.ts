import { expect, it } from "vitest";
import { sortNumbers } from "./sort.ts";

const scattered = (i) => (Math.imul(i + 1, 0x9e3779b1) >>> 0) / 2 ** 32;

it.each([
  ["even", scattered],
  ["tied", (i) => Math.round(scattered(i) * 5) - 2.5],
  ["skewed", (i) => scattered(i) ** 40],
  ["equal", () => 3],
  ["tiny", (i) => (i % 3) * Number.MIN_VALUE],
  ["huge", (i) => (scattered(i) - 0.5) * 2 * Number.MAX_VALUE],
  ["partly not finite", (i) => [Number.NaN, Infinity, -Infinity][i % 700] ?? scattered(i)],
])("sorts %s values", (_, valueAt) => {
  const values = Float64Array.from({ length: 5000 }, (_, i) => valueAt(i));
  expect(sortNumbers(values.slice())).toEqual(values.sort());
});
