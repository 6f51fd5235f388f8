import { describe, expect, it } from "vitest";
import type { Table } from "../../columns/table.ts";
import { DOUBLE, INT } from "../../columns/types.ts";
import { type Columns, synthetic, uniform } from "../testing/models.ts";
import { treeFamily } from "./family.ts";
import { countTrees, divisorOf, goesRight, hasShares, LEAF, valueFor } from "./forest.ts";
import { batchOf, binsOf, FEATURES, LABELS, type TreeModel, trainTrees } from "./testing/trees.ts";

const factorial = (count: number): number => (count === 0 ? 1 : count * factorial(count - 1));

/** The score of a row of which only the features in the bit set `known` are looked at. */
function expectedScore(model: TreeModel, binAt: (input: number) => number, output: number, known: number): number {
  const { forest, inputs } = model.predictor;
  const { input, rightChild, cover, roots, baseScores } = forest;
  const below = (node: number): number => {
    if (input[node] === LEAF) return valueFor(forest, node, output);
    const [left, right] = [node + 1, rightChild[node]];
    if ((known >> inputs[input[node]].feature) & 1)
      return below(goesRight(forest, node, binAt(input[node])) ? right : left);
    return (cover[left] * below(left) + cover[right] * below(right)) / cover[node];
  };
  let sum = baseScores[output];
  for (let tree = 0; tree < countTrees(forest); tree++) {
    if (hasShares(forest) || tree % baseScores.length === output) sum += below(roots[tree]);
  }
  return sum / divisorOf(forest);
}

/** Shapley's definition, over every set of the other players. */
function shapleyValues(players: number, worthOf: (coalition: number) => number): number[] {
  const worths = Array.from({ length: 2 ** players }, (_, coalition) => worthOf(coalition));
  return Array.from({ length: players }, (_, player) =>
    worths.reduce((sum, worth, others) => {
      if ((others >> player) & 1) return sum;
      const size = others.toString(2).replaceAll("0", "").length;
      const weight = (factorial(size) * factorial(players - size - 1)) / factorial(players);
      return sum + weight * (worths[others | (1 << player)] - worth);
    }, 0),
  );
}

function explain(model: TreeModel, data: Table) {
  const { length, types, columns } = batchOf(model, data);
  const outputs = Int32Array.from({ length }, (_, row) => (7 * row) % model.predictor.forest.baseScores.length);
  const explanation = treeFamily.createExplainer?.(model, types)(columns, outputs);
  const scores = treeFamily.createScorer(model, types)(columns, length);
  const width = model.features.length;
  return Array.from(outputs, (output, row) => ({
    output,
    score: scores[output * length + row],
    base: explanation?.base[row] as number,
    contributions: [...(explanation?.contributions.subarray(row * width, (row + 1) * width) ?? [])],
  }));
}

function expectShapleyValues(model: TreeModel, data: Table, every: number): void {
  const bins = binsOf(model, data);
  for (const [row, { output, base, contributions }] of explain(model, data).entries()) {
    if (row % every !== 0) continue;
    const worthOf = (known: number): number => expectedScore(model, (input) => bins[input][row], output, known);
    expect(base).toBeCloseTo(worthOf(0), 11);
    expect(contributions).toEqual(
      shapleyValues(model.features.length, worthOf).map((value) => expect.closeTo(value, 11)),
    );
  }
}

describe.each([
  ["gbt", { num_trees: 4, max_depth: 5 }],
  ["random_forest", { num_trees: 3, max_depth: 7, feature_subset_strategy: 3 }],
  ["decision_tree", { max_depth: 20 }],
])("%s", (learner, options) => {
  it.each(Object.entries(LABELS))("gives Shapley's values for a %s label", async (_, label) => {
    const model = await trainTrees(learner, synthetic(400, { ...FEATURES, label }), options);
    expectShapleyValues(model, synthetic(600, FEATURES), 13);
  });
});

const numbers = (count: number, valueAt: (feature: number, row: number) => number): Columns =>
  Object.fromEntries(
    Array.from({ length: count }, (_, feature) => [`x${feature}`, [DOUBLE, (row) => valueAt(feature, row)]]),
  );

it("gives Shapley's values where paths have many features", async () => {
  const data = synthetic(300, { ...numbers(9, uniform), label: [DOUBLE, (row) => uniform(50, row)] });
  expectShapleyValues(await trainTrees("decision_tree", data, { max_depth: 30 }), data, 60);
});

it("adds up to the score along a path of 90 features", async () => {
  const data = synthetic(91, {
    ...numbers(90, (feature, row) => Number(feature === row)),
    label: [DOUBLE, (row) => uniform(1, row)],
  });
  const model = await trainTrees("decision_tree", data, { max_depth: 100 });
  expect(model.predictor.forest.usedInputs.length).toBe(90);
  for (const { score, base, contributions } of explain(model, data)) {
    expect(contributions.reduce((sum, part) => sum + part, base)).toBeCloseTo(score, 11);
  }
});

it("credits nothing in a model without splits", async () => {
  const data = synthetic(9, { x: [INT, () => 1], label: [DOUBLE, (row) => row] });
  const [first] = explain(await trainTrees("decision_tree", data), data);
  expect(first).toEqual({ output: 0, score: 4, base: 4, contributions: [0] });
});
