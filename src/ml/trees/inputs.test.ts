import { describe, expect, it } from "vitest";
import type { Notice } from "../../columns/errors.ts";
import { arrayOf, BOOLEAN, DOUBLE, INT, NULL, STRING } from "../../columns/types.ts";
import { valuesOf } from "../../columns/vector.ts";
import { Job } from "../../runtime/job.ts";
import { SPARSE_VECTOR } from "../features/inputs.ts";
import { type Columns, errorOf, evaluate, predict, refusal, synthetic, uniform } from "../testing/models.ts";
import { treeFamily } from "./family.ts";
import { batchOf, type TreeModel, trainTrees } from "./testing/trees.ts";

const slotsOf = ({ predictor }: TreeModel): number[] =>
  predictor.inputs.flatMap((input) => (input.kind === "slot" ? [input.slot] : []));

describe.each(["gbt", "random_forest", "decision_tree"])("%s", (learner) => {
  it("treats the slots of a vector, dense or sparse, as it would columns", async () => {
    const valuesAt = (row: number): number[] | null =>
      row % 11 === 0 ? null : [0, 1, 2].map((slot) => Math.floor(5 * uniform(slot, row)) - 2);
    const label: Columns[string] = [DOUBLE, (row) => uniform(0, row) * uniform(2, row) + Number(row % 11 === 0)];
    const sparse = (values: number[]) => [3, [0, 1, 2].filter((slot) => values[slot]), values.filter(Boolean)];
    const forms: Columns[] = [
      Object.fromEntries([0, 1, 2].map((slot) => [`x${slot}`, [INT, (row) => valuesAt(row)?.[slot] ?? null]])),
      { v: [arrayOf(INT), valuesAt] },
      { v: [SPARSE_VECTOR, (row) => valuesAt(row) && sparse(valuesAt(row) as number[])] },
    ];
    const options = { max_depth: 5, ...(learner !== "decision_tree" && { num_trees: 5 }) };
    const predictions = [];
    for (const form of forms) {
      const data = synthetic(500, { ...form, label }, 170);
      predictions.push(predict(await trainTrees(learner, data, options), data, {}, 240).prediction);
    }
    expect(predictions.slice(1)).toEqual([predictions[0], predictions[0]]);
  });
});

it("keeps, of a wide vector, a rare slot that tells the label and the frequent ones, and says so", async () => {
  const isMarked = (row: number): boolean => row % 200 === 7;
  const wordsAt = (row: number): number[] => {
    const noise = Array.from({ length: 20 }, (_, word) => Math.floor(3000 * uniform(word, row) ** 2));
    return [...new Set(noise)].sort((a, b) => a - b).concat(isMarked(row) ? [200_000] : []);
  };
  const data = synthetic(4000, {
    words: [SPARSE_VECTOR, (row) => [1 << 18, wordsAt(row), wordsAt(row).map(() => 1)]],
    label: [BOOLEAN, isMarked],
  });
  const notices: Notice[] = [];
  const job = new Job(null, { onNotice: (notice) => notices.push(notice) });
  const model = await trainTrees("decision_tree", data, { max_depth: 1 }, job);
  expect(notices[0].message).toMatch(/"words" varies in [23],\d+ slots; the trees use 1,000/);
  expect(slotsOf(model)).toEqual(expect.arrayContaining([0, 1, 2, 200_000]));
  expect(evaluate(model, data).accuracy).toBe(1);
});

it("leaves out the slots that do not vary, and refuses a vector of another size", async () => {
  const label: Columns[string] = [DOUBLE, (row) => row % 4];
  const model = await trainTrees(
    "decision_tree",
    synthetic(40, { v: [arrayOf(INT), (row) => [0, 7, row % 4]], label }),
  );
  expect(slotsOf(model)).toEqual([2]);
  expect(predict(model, synthetic(1, { v: [NULL, () => null] })).prediction).toHaveLength(1);
  const shorter = synthetic(1, { v: [arrayOf(INT), () => [1, 2]] });
  expect(errorOf(() => predict(model, shorter))).toMatchObject(refusal("22000", /"v" has 2 slots.*expects 3/));
  const ragged = synthetic(40, { v: [arrayOf(INT), (row) => (row < 20 ? [row] : [row, 1])], label }, 20);
  await expect(trainTrees("gbt", ragged)).rejects.toMatchObject(refusal("22000", /"v" has . slots/));
});

it.each([null, [], [5]])("trains on a vector that is always %j", async (value) => {
  const data = synthetic(4, { v: [arrayOf(INT), () => value], label: [DOUBLE, (row) => row] });
  const model = await trainTrees("decision_tree", data);
  expect(predict(model, data).prediction).toEqual([1.5, 1.5, 1.5, 1.5]);
  expect(treeFamily.findFault?.(model)).toBeNull();
});

it("featurizes numbers as they are and categories by number", async () => {
  const columnsWith = (texts: (string | null)[]): Columns => ({
    x: [DOUBLE, (row) => [0, 2.5, null][row % 3]],
    c: [STRING, (row) => texts[row % 3]],
    label: [DOUBLE, (row) => row],
  });
  const model = await trainTrees("decision_tree", synthetic(9, columnsWith(["a", "b", "a"])));
  const { types, columns } = batchOf(model, synthetic(3, columnsWith(["b", "new", null])));
  const vectors = treeFamily.createFeaturizer?.(model, types)(columns, 3);
  expect(vectors && valuesOf(vectors)).toEqual([
    [2, [1], [2]],
    [2, [0], [2.5]],
    [2, [0, 1], [Number.NaN, Number.NaN]],
  ]);
});
