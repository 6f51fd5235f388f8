import { expect, it } from "vitest";
import { DOUBLE, INT, STRING } from "../../columns/types.ts";
import { type Columns, evaluate, synthetic, uniform } from "../testing/models.ts";
import { NULL_BIN } from "../trees/binning.ts";
import { goesRight, LEAF, valueFor } from "../trees/forest.ts";
import { binsOf, trainTrees } from "../trees/testing/trees.ts";

const ROWS = 400;
const MIN_ROWS = 3;
const DEPTH = 7;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const weightAt = (row: number): number => (row % 2 === 0 ? 0.25 : 1.75);
const weigh = (rows: readonly number[]): number => sum(rows.map(weightAt));
const numberAt = (input: number, row: number): number | null =>
  uniform(50 + input, row) < 0.1 ? null : Math.floor(uniform(input, row) * (input === 0 ? 1000 : 12));
const signal = (row: number): number => (uniform(0, row) + uniform(1, row) + uniform(99, row)) / 3;

it.each([
  ["variance", 0],
  ["gini", 2],
  ["entropy", 2],
  ["gini", 6],
  ["entropy", 6],
])("grows the tree that trying every split gives, by %s with %d classes", async (impurity, classes) => {
  const labelAt = (row: number): number => (classes === 0 ? signal(row) : Math.floor(classes * signal(row)));
  const features: Columns = Object.fromEntries([0, 1, 2].map((x) => [`x${x}`, [DOUBLE, (row) => numberAt(x, row)]]));
  const data = synthetic(ROWS, { ...features, label: [DOUBLE, labelAt], w: [DOUBLE, weightAt] });
  const task = classes === 0 ? "regression" : "classification";
  const options = { impurity, task, weight: "w", max_bins: 400, max_depth: DEPTH, min_instances_per_node: MIN_ROWS };
  const model = await trainTrees("decision_tree", data, options);
  const { forest } = model.predictor;
  const bins = binsOf(model, data);

  const meanOf = (rows: readonly number[]) => sum(rows.map((row) => weightAt(row) * labelAt(row))) / weigh(rows);
  const sharesOf = (rows: readonly number[]): number[] =>
    model.classes.map((label) => weigh(rows.filter((row) => labelAt(row) === label)) / weigh(rows));
  const lossOf = (rows: readonly number[]): number => {
    const mean = meanOf(rows);
    if (impurity === "variance") return sum(rows.map((row) => weightAt(row) * (labelAt(row) - mean) ** 2));
    const termOf = (share: number): number => (impurity === "gini" ? 1 - share : -Math.log2(share || 1)) * share;
    return weigh(rows) * sum(sharesOf(rows).map(termOf));
  };
  const bestGain = (rows: readonly number[]): number => {
    let lowest = lossOf(rows);
    for (const column of bins) {
      for (const cut of new Set(rows.map((row) => column[row]))) {
        for (const nullGoesLeft of [true, false]) {
          const goesLeft = (row: number): boolean => (column[row] === NULL_BIN ? nullGoesLeft : column[row] <= cut);
          const sides = [rows.filter(goesLeft), rows.filter((row) => !goesLeft(row))];
          if (sides.every((side) => side.length >= MIN_ROWS)) lowest = Math.min(lowest, sum(sides.map(lossOf)));
        }
      }
    }
    return lossOf(rows) - lowest;
  };
  const check = (node: number, rows: readonly number[], depth: number): void => {
    expect(forest.cover[node]).toBe(rows.length);
    const values = classes > 2 ? sharesOf(rows) : [meanOf(rows)];
    for (const [output, value] of values.entries()) expect(valueFor(forest, node, output)).toBeCloseTo(value, 12);
    expect(forest.gain[node]).toBeCloseTo(depth < DEPTH ? bestGain(rows) : 0, 8);
    if (forest.input[node] === LEAF) return;
    const sideOf = (right: boolean) =>
      rows.filter((row) => goesRight(forest, node, bins[forest.input[node]][row]) === right);
    check(node + 1, sideOf(false), depth + 1);
    check(forest.rightChild[node], sideOf(true), depth + 1);
  };
  check(0, [...bins[0].keys()], 0);
});

it("makes a split that gains nothing itself, unless a gain is asked for", async () => {
  const data = synthetic(40, {
    a: [INT, (row) => row & 1],
    b: [STRING, (row) => `b${row & 2}`],
    label: [INT, (row) => (row ^ (row >> 1)) & 1],
  });
  expect(evaluate(await trainTrees("decision_tree", data, { max_depth: 2 }), data).accuracy).toBe(1);
  const strict = await trainTrees("decision_tree", data, { max_depth: 2, min_info_gain: 1e-6 });
  expect(strict.predictor.forest.input.length).toBe(1);
});

it.each([
  ["gini", 0.49, 3],
  ["gini", 0.51, 1],
  ["entropy", 0.99, 3],
  ["entropy", 1.01, 1],
])("takes min_info_gain as a fall in %s (%d)", async (impurity, gain, nodes) => {
  const data = synthetic(40, { x: [INT, (row) => row % 2], label: [INT, (row) => row % 2] });
  const model = await trainTrees("decision_tree", data, { impurity, min_info_gain: gain });
  expect(model.predictor.forest.input.length).toBe(nodes);
});

it("sets the categories of any one class apart", async () => {
  const classOf = (row: number): string => "abacbcbb"[row % 8];
  const data = synthetic(800, { c: [STRING, (row) => `c${row % 8}`], label: [STRING, classOf] });
  const { forest } = (await trainTrees("decision_tree", data, { max_depth: 1 })).predictor;
  expect([...forest.cover]).toEqual([800, 400, 400]);
});
