import { expect, it } from "vitest";
import { arrayOf, BOOLEAN, DOUBLE, INT, STRING } from "../../columns/types.ts";
import { type Columns, noticesOf, refusal, synthetic, uniform } from "../testing/models.ts";
import { SPARSE_VECTOR } from "./inputs.ts";

const label: Columns[string] = [BOOLEAN, (row) => uniform(1, row) > 0.5];
const warningsOf = async (rows: number, columns: Columns): Promise<string[]> =>
  (await noticesOf(synthetic(rows, { label, ...columns }, 3000), { num_trees: 1 })).slice(0, -1);

it.each([1000, 30_000])("names identifiers and leaks in %d rows", async (rows) => {
  const warnings = await warningsOf(rows, {
    id: [INT, Number],
    customer: [STRING, (row) => `u${row}`],
    tip: [DOUBLE, (row) => Math.max(0, uniform(1, row) - 0.5)],
    verdict: [STRING, (row) => (uniform(1, row) > 0.5 ? null : "no")],
    hint: [DOUBLE, (row) => uniform(1, row) + uniform(2, row) / 4],
  });
  expect(warnings).toEqual([
    expect.stringMatching(/"id".*identifier/),
    expect.stringMatching(/"customer".*identifier/),
    expect.stringMatching(/"tip".*leak/),
    expect.stringMatching(/"verdict".*leak/),
  ]);
});

it("takes no values for identifiers that repeat too seldom for a sample to show", async () => {
  expect(
    await warningsOf(40_000, { order_id: [INT, (row) => row >> 1], c: [STRING, (row) => `u${row >> 1}`] }),
  ).toEqual([]);
});

const odd = (row: number): number => (row === 9000 ? -Infinity : row % 5);

it.each<Columns[string]>([
  [DOUBLE, odd],
  [arrayOf(DOUBLE), (row) => [1, odd(row)]],
  [SPARSE_VECTOR, (row) => [9, [4], [odd(row)]]],
])("refuses an infinite value (%#)", async (...x) => {
  await expect(warningsOf(9001, { z: [INT, () => 1], x })).rejects.toMatchObject(refusal("22003", /"x".*infinite/));
});

it("lets NaN pass, and an infinity in a row that is left out", async () => {
  const warnings = await warningsOf(9001, {
    x: [DOUBLE, (row) => odd(row) || Number.NaN],
    label: [BOOLEAN, (row) => (row === 9000 ? null : row % 2 === 0)],
  });
  expect(warnings).toEqual([expect.stringMatching(/1 row left out/)]);
});
