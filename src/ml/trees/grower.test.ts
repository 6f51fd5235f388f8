import { expect, it } from "vitest";
import { DOUBLE, STRING } from "../../columns/types.ts";
import { synthetic, train, uniform } from "../testing/models.ts";
import { binOf } from "./binning.ts";
import { LEAF } from "./forest.ts";

const ROWS = 2500;
const MIN_ROWS = 2;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const numberAt = (input: number, row: number): number | null =>
  uniform(50 + input, row) < 0.1 ? null : Math.floor(uniform(input, row) * (input === 0 ? 300 : 12));
const labelAt = (row: number): number =>
  ((numberAt(0, row) ?? 200) / 100) * (numberAt(1, row) ?? 3) + 5 * uniform(99, row);

/** The highest gain of any cut, with NULL on either side, found by trying them all. */
function bestGain(rows: readonly number[], bins: readonly number[][], meritOf: (rows: readonly number[]) => number) {
  let best = 0;
  for (const column of bins) {
    for (const cut of new Set(rows.map((row) => column[row]))) {
      for (const nullGoesLeft of [true, false]) {
        const goesLeft = (row: number): boolean => (column[row] === 0 ? nullGoesLeft : column[row] <= cut);
        const sides = [rows.filter(goesLeft), rows.filter((row) => !goesLeft(row))];
        if (sides.every((side) => side.length >= MIN_ROWS))
          best = Math.max(best, sum(sides.map(meritOf)) - meritOf(rows));
      }
    }
  }
  return best;
}

// 13 inputs take both histogram loops and a two-byte column. Depth 16 opens more nodes than there are slots.
it.each([3, 16])("grows the tree of depth %d that trying every split on the rows themselves gives", async (depth) => {
  const inputs = Array.from({ length: 13 }, (_, input) => input);
  const features = Object.fromEntries(
    inputs.map((input) => [`x${input}`, [DOUBLE, (row: number) => numberAt(input, row)]]),
  );
  const options = { num_trees: 1, learning_rate: 1, l2: 0.01, max_bins: 400, min_instances_per_node: MIN_ROWS };
  const {
    predictor: { forest },
  } = await train(synthetic(ROWS, { ...features, label: [DOUBLE, labelAt] }), {
    ...options,
    max_depth: depth,
  });
  const all = Array.from({ length: ROWS }, (_, row) => row);
  const bins = inputs.map((input) =>
    all.map((row) => binOf(forest.binnings[input], numberAt(input, row) ?? Number.NaN)),
  );
  const residuals = all.map((row) => labelAt(row) - forest.baseScores[0]);
  const valueFor = (rows: readonly number[]): number =>
    sum(rows.map((row) => residuals[row])) / (rows.length + options.l2);
  const meritOf = (rows: readonly number[]): number => valueFor(rows) ** 2 * (rows.length + options.l2);

  const check = (node: number, rows: readonly number[], level: number): void => {
    expect(forest.cover[node]).toBe(rows.length);
    // Gradients are single-precision floats.
    expect(forest.value[node]).toBeCloseTo(valueFor(rows), 4);
    const gain = level < depth ? bestGain(rows, bins, meritOf) : 0;
    expect(Math.abs(forest.gain[node] - gain)).toBeLessThan(1e-4 * (1 + gain));
    if (forest.input[node] === LEAF) return;
    const column = bins[forest.input[node]];
    const goesRight = (row: number): boolean =>
      column[row] === 0 ? forest.nullGoesRight[node] === 1 : column[row] > forest.split[node];
    check(
      node + 1,
      rows.filter((row) => !goesRight(row)),
      level + 1,
    );
    check(forest.rightChild[node], rows.filter(goesRight), level + 1);
  };
  check(0, all, 0);
});

it("parts categories in one split, whatever their order", async () => {
  const data = synthetic(600, {
    c: [STRING, (row) => `c${row % 6}`],
    label: [DOUBLE, (row) => [2, 8, 8, 2, 8, 2][row % 6]],
  });
  const {
    predictor: { forest },
  } = await train(data, { num_trees: 1, learning_rate: 1, l2: 0 });
  expect([...forest.value].map((value) => value + 0)).toEqual([0, 3, -3]);
});

it.each([
  [8.9, 3],
  [9.1, 1],
])("takes min_info_gain %d as a fall in variance", async (gain, nodes) => {
  const data = synthetic(100, { x: [DOUBLE, (row) => row % 2], label: [DOUBLE, (row) => 6 * (row % 2)] });
  const {
    predictor: { forest },
  } = await train(data, { num_trees: 1, l2: 0, min_info_gain: gain });
  expect(forest.input.length).toBe(nodes);
});

it("sets apart the one of many categories that matters", async () => {
  const data = synthetic(4000, {
    c: [STRING, (row) => `c${row % 200}`],
    label: [DOUBLE, (row) => uniform(1, row) + (row % 200 === 7 ? 0.3 : 0)],
  });
  const { forest } = (await train(data, { num_trees: 1, max_depth: 1 })).predictor;
  expect([...forest.cover]).toEqual([4000, 20, 3980]);
});
