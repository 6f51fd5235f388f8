import { createRequire } from "node:module";
import { afterAll, describe, expect, it } from "vitest";
import { rowsOf } from "../columns/table.ts";
import { BIGINT, BOOLEAN, DATE, DOUBLE, decimalOf, INT, STRING, TIMESTAMP } from "../columns/types.ts";
import type { Value } from "../columns/value.ts";
import { Job, type Progress } from "../runtime/job.ts";
import { WorkerPool } from "../runtime/pool.ts";
import { recordedEvaluation } from "./evaluate.ts";
import { describeModel, type Model } from "./model.ts";
import {
  type Columns,
  evaluate,
  firstRow,
  noticesOf,
  type Options,
  predict,
  refusal,
  synthetic,
  train,
  uniform,
} from "./testing/models.ts";

const pool = new WorkerPool(createRequire(import.meta.url).resolve("#worker"), 3);
afterAll(() => pool.close());

const treesOf = (model: Model): number => model.predictor.forest.roots.length - 1;
const signal = (row: number): number => uniform(1, row) + (row % 3) / 2 + uniform(9, row) / 2;
const mixed: Columns = {
  x: [DOUBLE, (row) => (row % 17 === 0 ? null : uniform(1, row))],
  colour: [STRING, (row) => ["red", "green", null][row % 3]],
  shop: [STRING, (row) => `s${Math.floor(400 * uniform(2, row))}`],
  noise: [DOUBLE, (row) => uniform(3, row)],
};
const LABELS: Record<string, Columns[string]> = {
  quantity: [DOUBLE, signal],
  binary: [BOOLEAN, (row) => signal(row) > 1.2],
  multiclass: [STRING, (row) => `c${Math.floor(1.5 * signal(row))}`],
};

describe.each(Object.entries(LABELS))("a %s label", (_, label) => {
  it("gives the same model on any number of threads and in any row groups", async () => {
    const options = { num_trees: 4, early_stopping_rounds: 2, subsampling_rate: 0.8, feature_subset_strategy: "sqrt" };
    const alone = await train(synthetic(50_001, { ...mixed, label }), options);
    const together = await train(synthetic(50_001, { ...mixed, label }, 7000), options, new Job(pool));
    expect(together).toEqual(alone);
  });

  it("records what evaluating its training rows gives", async () => {
    const data = synthetic(2001, { ...mixed, label });
    const model = await train(data, { num_trees: 10 });
    const metrics = evaluate(model, data);
    expect(firstRow(recordedEvaluation(model))).toEqual({ ...metrics, dataset: "training" });
    // Training sums its loss in single precision.
    expect(model.history.loss[9]).toBeCloseTo((metrics.mse ?? metrics.log_loss) as number, 5);
  });

  it("stops early by default, and learns", async () => {
    const model = await train(synthetic(3000, { ...mixed, label }));
    const { dataset, metrics } = model.recorded;
    expect(dataset).toBe("validation");
    expect(model.history.loss.length).toBe(treesOf(model) / model.predictor.forest.baseScores.length + 50);
    expect(metrics.r2 ?? metrics.auc).toBeGreaterThan(0.88);
  });
});

describe("training", () => {
  it("grows exactly the trees asked for, and reports each", async () => {
    const reports: Progress[] = [];
    const job = new Job(pool, { onProgress: (progress) => reports.push(progress) });
    const model = await train(synthetic(1000, { ...mixed, label: LABELS.binary }), { num_trees: 7 }, job);
    expect(treesOf(model)).toBe(7);
    expect(model.predictor.forest.cover[0]).toBe(1000);
    expect(reports.map(({ done, total }) => `${done}/${total}`)).toEqual([1, 2, 3, 4, 5, 6, 7].map((n) => `${n}/7`));
  });

  it("can be cancelled", async () => {
    const job: Job = new Job(pool, { onProgress: () => job.cancel() });
    const training = train(synthetic(40_000, { ...mixed, label: LABELS.quantity }), { num_trees: 100_000 }, job);
    await expect(training).rejects.toMatchObject({ code: "57014" });
  });

  it("draws other rows with another seed", async () => {
    const data = synthetic(300, { ...mixed, label: LABELS.quantity });
    const [first, second] = await Promise.all([1, 2].map((seed) => train(data, { seed })));
    expect(first.predictor.forest.value).not.toEqual(second.predictor.forest.value);
  });

  it("learns from a dozen rows", async () => {
    const data = synthetic(12, { x: [INT, (row) => row], label: [STRING, (row) => ["a", "b", "c"][row >> 2]] });
    expect(evaluate(await train(data), data).accuracy).toBe(1);
  });

  it("learns hundreds of categories", async () => {
    const columns: Columns = {
      c: [STRING, (row) => `c${row % 600}`],
      label: [BOOLEAN, (row) => uniform(4, row % 600) < 0.5],
    };
    expect(evaluate(await train(synthetic(12_000, columns)), synthetic(600, columns)).accuracy).toBe(1);
  });

  it("keeps only the frequent ones of very many categories", async () => {
    const c: Columns[string] = [STRING, (row) => (row % 2 ? `once${row}` : `often${row % 10}`)];
    const model = await train(synthetic(5000, { c, label: [INT, (row) => row % 10] }), { num_trees: 1 });
    expect(model.predictor.inputs[0]).toMatchObject({ categories: { size: 5 } });
  });

  it("tells NULL from every number, however large", async () => {
    const values = [null, -Number.MAX_VALUE, 0, 5, Number.MAX_VALUE];
    const data = synthetic(200, { x: [DOUBLE, (row) => values[row % 5]], label: [INT, (row) => 10 * (row % 5)] });
    expect(evaluate(await train(data, { task: "classification" }), data).accuracy).toBe(1);
  });

  it("finds the weekend in a date and the night in a timestamp", async () => {
    const from = (first: number): Columns => ({
      day: [DATE, (row) => first + row],
      at: [TIMESTAMP, (row) => (first + 5 * row) * 3_600_000_000],
      label: [BOOLEAN, (row) => [2, 3].includes((first + row) % 7) || (first + 5 * row) % 24 < 6],
    });
    expect(evaluate(await train(synthetic(800, from(0))), synthetic(300, from(20_000))).accuracy).toBe(1);
  });

  it.each([1e-30, 1, 1e100])("fits labels of the size %d, far from zero", async (size) => {
    const data = synthetic(400, { x: [INT, (row) => row % 8], label: [DOUBLE, (row) => size * (1e9 + (row % 8))] });
    expect(evaluate(await train(data), data).r2).toBeGreaterThan(0.999);
  });

  it("predicts a constant label", async () => {
    const data = synthetic(700, { x: [INT, (row) => row % 8], label: [DOUBLE, () => 0.3] });
    expect(new Set(predict(await train(data), data).prediction)).toEqual(new Set([0.3]));
  });

  it("weighs rows, whatever the scale of the weights", async () => {
    for (const scale of [1e-9, 1e300]) {
      const w: Columns[string] = [DOUBLE, (row) => scale * [1, 3, 0][row % 3]];
      const data = synthetic(90, { x: [INT, () => 1], w, label: [INT, (row) => [10, 20, 1000][row % 3]] });
      const model = await train(data, { weight: "w", num_trees: 5 });
      expect(model.trainingRows).toBe(60);
      expect(predict(model, data).prediction[0]).toBeCloseTo(17.5, 5);
    }
  });

  it.each<[Columns[string], Options, Value[]]>([
    [[INT, (row) => row % 2], {}, [0, 1]],
    [[decimalOf(3, 2), (row) => 100 * (row % 2)], {}, [0, 100]],
    [[INT, (row) => row % 3], {}, []],
    [[BOOLEAN, (row) => row % 2 === 0], { task: "regression" }, []],
    [[BIGINT, (row) => 2n ** 62n + BigInt(row % 2)], { task: "classification" }, [2n ** 62n, 2n ** 62n + 1n]],
  ])("settles the task and the classes (%#)", async (label, options, classes) => {
    const model = await train(synthetic(20, { x: [INT, (row) => row], label }), { num_trees: 1, ...options });
    expect(model).toMatchObject({ classes, task: classes.length > 0 ? "classification" : "regression" });
  });

  it.each<[number, Columns, Options, string, RegExp]>([
    [0, { label: [INT, () => 1] }, {}, "22000", /no rows/],
    [5, { label: [STRING, () => null] }, {}, "22000", /no rows.*NULL/],
    [5, { label: [STRING, () => "cat"] }, {}, "22000", /"label".*"cat"/],
    [5, { label: [DOUBLE, (row) => 1 / row] }, {}, "22003", /Infinity/],
    [5, { label: [DOUBLE, () => Number.NaN] }, {}, "22003", /NaN/],
    [2000, { label: [STRING, String] }, {}, "54000", /classes/],
    [5, { label: [INT, (row) => row % 2] }, { positive_class: 2 }, "22023", /not a value/],
    [5, { label: [STRING, String] }, { positive_class: 2 }, "22023", /two classes/],
    [5, { label: [INT, Number], w: [INT, () => -1] }, { weight: "w" }, "22003", /negative/],
    [5, { label: [INT, Number], w: [INT, () => null] }, { weight: "w" }, "22004", /NULL/],
  ])("refuses unusable rows (%#)", async (rows, columns, options, code, words) => {
    const training = train(synthetic(rows, { x: [INT, Number], ...columns }), options);
    await expect(training).rejects.toMatchObject(refusal(code, words));
  });

  it("refuses a working set beyond its memory", async () => {
    const data = synthetic(300_000, { x: [INT, () => 0], label: [INT, (row) => row % 1000] });
    await expect(train(data, { task: "classification" })).rejects.toMatchObject(refusal("54000", /GiB/));
  });
});

describe("notices", () => {
  it("count the rows left out, and sum up", async () => {
    const label: Columns[string] = [BOOLEAN, (row) => (row % 10 === 0 ? null : signal(row) > 1.2)];
    expect(await noticesOf(synthetic(2000, { ...mixed, label }, 300))).toEqual([
      '200 rows left out because label "label" is NULL',
      expect.stringMatching(/classification.*1,800 rows.*held-out rows: accuracy .*commonest class/),
    ]);
  });
});

it("describes a model", async () => {
  const model = await train(synthetic(100, { ...mixed, label: LABELS.binary }), { num_trees: 3 });
  expect(Object.fromEntries(rowsOf(describeModel(model).groups))).toMatchObject({
    learner: "gbt",
    task: "classification",
    classes: "false, true",
    positive_class: "true",
    trees: "3",
    "feature x": "DOUBLE, number",
    "feature colour": "STRING, 2 categories",
    "option learning_rate": "0.1",
    "training row_count": "100",
  });
});
