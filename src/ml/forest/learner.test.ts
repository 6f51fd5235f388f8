import { createRequire } from "node:module";
import { afterAll, describe, expect, it } from "vitest";
import { sliceGroup } from "../../columns/table.ts";
import { BOOLEAN, DOUBLE, INT, STRING } from "../../columns/types.ts";
import { Job } from "../../runtime/job.ts";
import { WorkerPool } from "../../runtime/pool.ts";
import { type Columns, evaluate, predict, refusal, synthetic, uniform } from "../testing/models.ts";
import { findTreeFault } from "../trees/faults.ts";
import { FEATURES, LABELS, trainTrees } from "../trees/testing/trees.ts";

const pool = new WorkerPool(createRequire(import.meta.url).resolve("#worker"), 3);
afterAll(() => pool.close());

describe.each(Object.entries(LABELS))("a forest for a %s label", async (_, label) => {
  const all = synthetic(5000, { ...FEATURES, label });
  const rowsOf = (start: number, end: number) => ({ ...all, groups: [sliceGroup(all.groups[0], start, end)] });
  const [training, unseen] = [rowsOf(0, 2000), rowsOf(2000, 5000)];
  const model = await trainTrees("random_forest", training, { num_trees: 30 });

  it("is the same on any number of threads and in any row groups", async () => {
    const grouped = synthetic(2000, { ...FEATURES, label }, 700);
    expect(await trainTrees("random_forest", grouped, { num_trees: 30 }, new Job(pool))).toEqual(model);
    expect(findTreeFault(model)).toBeNull();
  });

  it("is the one that the options it chose give", async () => {
    const { min_instances_per_node: leaf, feature_subset_strategy: subset } = model.options as Record<string, number>;
    const options = { num_trees: 30, min_instances_per_node: leaf, feature_subset_strategy: subset };
    expect(await trainTrees("random_forest", training, options)).toEqual(model);
  });

  it("records a score that holds on new rows", () => {
    const { dataset, metrics } = model.recorded;
    const [fitted, fresh] = [evaluate(model, training), evaluate(model, unseen)];
    expect(dataset).toBe("validation");
    // About three standard errors of the difference.
    expect(Math.abs(Number(metrics.r2 ?? metrics.accuracy) - Number(fresh.r2 ?? fresh.accuracy))).toBeLessThan(0.04);
    expect(model.history.loss.at(-1)).toBeCloseTo(Number(fitted.mse ?? fitted.log_loss), 9);
    expect(model.history.validationLoss?.at(-1)).toBeCloseTo(Number(metrics.mse ?? metrics.log_loss), 9);
  });

  it("scores a row alone as it does in a batch", () => {
    const few = rowsOf(2000, 2300);
    expect(predict(model, few, { raw: true }, 1)).toEqual(predict(model, few, { raw: true }));
  });
});

it.each(["decision_tree", "random_forest"])("%s takes larger leaves for noisier labels", async (learner) => {
  const leafFor = async (noise: number) => {
    const label: Columns[string] = [DOUBLE, (row) => uniform(1, row) * uniform(2, row) + noise * uniform(3, row)];
    const data = synthetic(1500, {
      a: [DOUBLE, (row) => uniform(1, row)],
      b: [DOUBLE, (row) => uniform(2, row)],
      label,
    });
    return (await trainTrees(learner, data)).options.min_instances_per_node;
  };
  expect(await leafFor(0)).toBeLessThanOrEqual(2);
  expect(await leafFor(2)).toBeGreaterThanOrEqual(9);
});

it("draws the share of rows that is asked for", async () => {
  const data = synthetic(10_000, { x: [INT, () => 1], label: LABELS.quantity });
  const { forest } = (await trainTrees("random_forest", data, { num_trees: 5, subsampling_rate: 0.5 })).predictor;
  expect(new Set(forest.cover).size).toBe(5);
  for (const cover of forest.cover) expect(Math.abs(cover / 10_000 - (1 - Math.exp(-0.5)))).toBeLessThan(0.02);
});

it.each(["gini", "entropy"])("gives the probability of the positive class that is named, by %s", async (impurity) => {
  const data = synthetic(40, { x: [INT, () => 1], label: [STRING, (row) => (row % 4 === 0 ? "a" : "b")] });
  const model = await trainTrees("decision_tree", data, { impurity, positive_class: "a" });
  expect(predict(model, data).probability[0]).toBe(0.25);
  expect(model.recorded).toMatchObject({ dataset: "training", metrics: { accuracy: 0.75 } });
});

it.each([1e-200, 1, 1e100])("predicts labels of the size %d exactly where leaves are pure", async (size) => {
  const labelAt = (row: number): number => size * (1e9 + (row % 8) / 10);
  const data = synthetic(80, { x: [INT, (row) => row % 8], label: [DOUBLE, labelAt] });
  const { prediction } = predict(await trainTrees("decision_tree", data, { max_depth: 8 }), data);
  expect(prediction).toEqual(prediction.map((_, row) => labelAt(row)));
});

it.each([1, 2, 3])("trains on %d rows, of which a tree may draw none", async (rows) => {
  const data = synthetic(rows, { x: [INT, Number], label: [DOUBLE, () => 2.5] });
  const model = await trainTrees("random_forest", data, { subsampling_rate: 0.1 });
  expect(predict(model, data).prediction[0]).toBe(2.5);
});

it("learns hundreds of classes from hundreds of categories", async () => {
  const data = synthetic(3000, {
    c: [STRING, (row) => `c${row % 300}`],
    n: [INT, (row) => row % 300],
    label: [STRING, (row) => `l${row % 300}`],
  });
  const model = await trainTrees("random_forest", data, {
    num_trees: 4,
    min_instances_per_node: 1,
    feature_subset_strategy: "all",
  });
  expect(evaluate(model, data).accuracy).toBeGreaterThan(0.99);
});

it("refuses an impurity of the other task", async () => {
  const withLabel = (label: Columns[string]) => synthetic(9, { x: [INT, Number], label });
  await expect(trainTrees("decision_tree", withLabel([DOUBLE, Number]), { impurity: "gini" })).rejects.toMatchObject(
    refusal("22023", /'gini'.*regression/),
  );
  await expect(
    trainTrees("random_forest", withLabel([BOOLEAN, (row) => row > 4]), { impurity: "variance" }),
  ).rejects.toMatchObject(refusal("22023", /'variance'.*classification/));
});

it("can be cancelled", async () => {
  const job: Job = new Job(pool, { onProgress: () => job.cancel() });
  const data = synthetic(3000, { ...FEATURES, label: LABELS.quantity });
  await expect(trainTrees("random_forest", data, { num_trees: 10_000 }, job)).rejects.toMatchObject({ code: "57014" });
});
