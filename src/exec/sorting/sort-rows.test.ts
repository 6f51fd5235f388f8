import fc from "fast-check";
import { expect, it } from "vitest";
import { tableArbitrary } from "../../columns/testing/arbitraries.ts";
import { compareValues } from "../../columns/value.ts";
import { sortRows } from "./sort-rows.ts";

const orderings = fc.array(fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() }), {
  minLength: 3,
  maxLength: 3,
});

function compare(a, b, { descending, nullsFirst }) {
  if (a === null || b === null) return (nullsFirst ? 1 : -1) * (Number(b === null) - Number(a === null));
  return (descending ? -1 : 1) * compareValues(a, b);
}

it("gives the order, and the ties, of a stable sort that compares values", () => {
  fc.assert(
    fc.property(tableArbitrary, orderings, (columns, directions) => {
      const orders = (a, b) => columns.map(({ values }, key) => compare(values[a], values[b], directions[key]));
      const expected = columns[0].values
        .map((_, row) => row)
        .sort((a, b) => orders(a, b).find((order) => order !== 0) ?? 0);
      const keys = columns.map(({ values, vectorOf }, key) => ({ vector: vectorOf(values), ...directions[key] }));
      const { rows, firstDifference } = sortRows(keys, expected.length);
      expect([...rows]).toEqual(expected);
      const differences = expected
        .slice(1)
        .map((row, i) => [...orders(expected[i], row), 1].findIndex((order) => order !== 0));
      expect([...firstDifference.subarray(1)]).toEqual(differences);
    }),
    { seed: 1, numRuns: 400 },
  );
});
