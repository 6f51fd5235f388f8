import fc from "fast-check";
import { expect, it } from "vitest";
import { tableArbitrary } from "../../columns/testing/arbitraries.ts";
import { valueKey } from "../../columns/value.ts";
import { KeyTable } from "./key-table.ts";

it("numbers keys as a Map would, across batches of different encodings, and finds them once frozen", () => {
  fc.assert(
    fc.property(tableArbitrary, (columns) => {
      const types = columns.map(({ type }) => type);
      const keys = columns[0].values.map((_, row) => valueKey(columns.map(({ values }) => values[row])));
      const batch = (start, end) => columns.map(({ values, vectorOf }) => vectorOf(values.slice(start, end)));
      const half = keys.length >> 1;
      const distinct = [...new Set(keys.slice(0, half))];
      const expected = keys.map((key) => distinct.indexOf(key));

      const table = new KeyTable(types);
      const ids = [];
      for (let start = 0; start < half; start += 7) ids.push(...table.idsOf(batch(start, Math.min(start + 7, half))));
      expect(ids).toEqual(expected.slice(0, half));
      expect([...new KeyTable(types, structuredClone(table.toState())).idsOf(batch(0, keys.length))]).toEqual(expected);
    }),
    { seed: 1, numRuns: 400 },
  );
});
