import fc from "fast-check";
import { expect, it } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import { tableArbitrary } from "../../columns/testing/arbitraries.ts";
import { BIGINT, DOUBLE, INT } from "../../columns/types.ts";
import { valueKey } from "../../columns/value.ts";
import { valuesOf } from "../../columns/vector.ts";
import { denseKeysOf, rankDenseKeys, ranksOf } from "./dense-keys.ts";
import { GroupTable } from "./group-table.ts";

function checkAgainstMap(columns, batchRows) {
  const keys = columns[0].values.map((_, row) => valueKey(columns.map(({ values }) => values[row])));
  const distinct = [...new Set(keys)];
  const types = columns.map(({ type }) => type);
  const table = new GroupTable(types, { slots: 5000, groups: 0 });
  const ids = [];
  for (let start = 0; start < keys.length; start += batchRows)
    ids.push(...table.idsOf(columns.map(({ values, vectorOf }) => vectorOf(values.slice(start, start + batchRows)))));
  expect(ids).toEqual(keys.map((key) => distinct.indexOf(key)));
  const kept = table.keys().map(valuesOf);
  expect(distinct.map((_, id) => valueKey(kept.map((values) => values[id])))).toEqual(distinct);
}

it("numbers groups of any type as a Map would, and keeps their keys", () => {
  fc.assert(fc.property(tableArbitrary, fc.integer({ min: 1, max: 9 }), checkAgainstMap), { seed: 2, numRuns: 400 });
});

/** Numbers near some base, which drift further from it, and now and then one that is not whole. */
const drifting = fc
  .tuple(
    fc.constantFrom([INT, -(2 ** 31)], [INT, 2 ** 31 - 5000], [BIGINT, 2 ** 40], [DOUBLE, -7]),
    fc.array(fc.option(fc.nat(70), { freq: 9 }), { minLength: 60, maxLength: 60 }),
  )
  .map(([[type, base], steps]) => ({
    type,
    values: steps.map((step, i) =>
      step === null ? null : base + step * i + (type === DOUBLE && step === 9 ? 0.5 : 0),
    ),
    vectorOf: (values) => vectorOf(type, values),
  }));

it("keeps its ids as whole numbers outgrow their ranges", () => {
  const columns = fc.array(drifting, { minLength: 1, maxLength: 2 });
  fc.assert(fc.property(columns, fc.integer({ min: 1, max: 9 }), checkAgainstMap), { seed: 3, numRuns: 300 });
});

it("finds dense keys by their rank, and nothing near them", () => {
  const keys = denseKeysOf([vectorOf(DOUBLE, [70, -5, null, 0]), vectorOf(DOUBLE, [27, 70])], 100);
  const probes = vectorOf(DOUBLE, [-0, 1e-20, 27, 26, null, 70, 71, -6, -5, Number.NaN, 2 ** 32 + 27, Infinity]);
  const { rows, ids } = rankDenseKeys(keys, ranksOf(keys), probes);
  expect([[...rows], [...ids]]).toEqual([
    [0, 2, 5, 8],
    [1, 2, 3, 0],
  ]);
  expect([...rankDenseKeys(keys, ranksOf(keys), vectorOf(BIGINT, [2n ** 64n + 27n, 27])).rows]).toEqual([1]);
  for (const values of [[0, 100], [0.5], [Number.NaN], [Infinity]])
    expect(denseKeysOf([vectorOf(DOUBLE, values)], 100)).toBeNull();
});
