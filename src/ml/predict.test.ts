import { describe, expect, it } from "vitest";
import { utf8VectorOf } from "../columns/build.ts";
import { BOOLEAN, DOUBLE, decimalOf, INT, NULL, STRING } from "../columns/types.ts";
import { dictionaryVector, valuesOf } from "../columns/vector.ts";
import { checkLabelType } from "./evaluate.ts";
import { createScorer, matchFeatures, predictionFields } from "./predict.ts";
import { type Columns, errorOf, evaluate, predict, refusal, synthetic, train, uniform } from "./testing/models.ts";

const columns: Columns = {
  size: [INT, (row) => row % 10],
  label: [STRING, (row) => (row % 10 > 5 ? "big" : "small")],
};
const data = synthetic(100, columns);
const model = await train(data, { num_trees: 20 });

describe("prediction", () => {
  it("is about the greater class, unless another is named", async () => {
    const usual = predict(model, data, { raw: true });
    const turned = predict(await train(data, { num_trees: 20, positive_class: "big" }), data, { raw: true });
    const probability = usual.probability[0] as number;
    expect(probability).toBeGreaterThan(0.9);
    expect(usual.raw_prediction[0]).toBeCloseTo(Math.log(probability / (1 - probability)), 10);
    expect(usual.probabilities[0]).toEqual([
      ["big", 1 - probability],
      ["small", probability],
    ]);
    expect(turned.prediction).toEqual(usual.prediction);
    expect(turned.probability[0]).toBeCloseTo(1 - probability, 5);
  });

  it("follows a threshold, which must make sense", async () => {
    expect(new Set(predict(model, data, { threshold: 1 }).prediction)).toEqual(new Set(["big"]));
    expect(errorOf(() => predictionFields(model, { threshold: 2, raw: false }))).toMatchObject({ code: "22023" });
    const regressor = await train(data, { label: "size", num_trees: 1 });
    expect(errorOf(() => predictionFields(regressor, { threshold: 0.5, raw: false }))).toMatchObject({ code: "22023" });
  });

  it("gives the probability of the predicted one of several classes", async () => {
    const three = synthetic(90, { size: [INT, (row) => row % 3], label: [INT, (row) => 10 * (row % 3)] });
    const { prediction, probability, probabilities } = predict(await train(three, { task: "classification" }), three);
    expect(prediction.slice(0, 3)).toEqual([0, 10, 20]);
    expect(probabilities[2]).toContainEqual([20, probability[2]]);
  });

  it("takes any numeric type for a number", () => {
    const expected = predict(model, data).probability;
    const wide = synthetic(100, { SIZE: [decimalOf(38, 20), (row) => BigInt(row % 10) * 10n ** 20n] });
    expect(predict(model, wide).probability).toEqual(expected);
    // A NULL that training never saw follows the majority.
    expect(predict(model, synthetic(1, { size: [NULL, () => null] })).probability).toEqual([expected[0]]);
  });

  it("sends an unseen category with the majority, whatever its name and place", async () => {
    for (const names of [
      ["a", "m", "z"],
      ["z", "a", "m"],
    ]) {
      for (const common of [0, 1, 2]) {
        const kindOf = (row: number): number => (row % 6 < 3 ? row % 6 : common);
        const kinds = synthetic(120, {
          kind: [STRING, (row) => names[kindOf(row)]],
          label: [INT, (row) => 5 * kindOf(row)],
        });
        const asked = synthetic(2, { kind: [STRING, (row) => ["new", names[common]][row]] });
        const [unseen, commonest] = predict(await train(kinds, { num_trees: 5 }), asked).prediction;
        expect(unseen).toBe(commonest);
      }
    }
  });

  it("reads dictionaries with unused and repeated entries", async () => {
    const sizer = await train(data, { label: "size", num_trees: 5 });
    const score = createScorer(sizer, [STRING], { threshold: null, raw: false }, [0]);
    const dictionary = utf8VectorOf(["big", "unused", "small", "big"]);
    const coded = dictionaryVector(Int32Array.of(3, 2, 0, 0), dictionary, Uint8Array.of(0, 0, 0, 1));
    expect(valuesOf(score([coded], 4)[0])).toEqual(
      valuesOf(score([utf8VectorOf(["big", "small", "big", null])], 4)[0]),
    );
  });

  it.each([
    { max_depth: 6 },
    { max_depth: 14, min_instances_per_node: 1 },
    { max_depth: 4, max_bins: 2000 },
    { max_depth: 3, task: "classification" },
  ])("is the same for a row alone and in a batch: %o", async (options) => {
    const effect = (stream: number, levels: number, row: number): number =>
      uniform(stream, Math.floor(levels * uniform(stream, row)));
    const table = synthetic(3001, {
      x: [DOUBLE, (row) => (row % 7 === 0 ? null : uniform(1, row))],
      y: [DOUBLE, (row) => (row % 5 === 0 ? null : uniform(2, row))],
      few: [STRING, (row) => (row % 11 === 0 ? null : `f${Math.floor(200 * uniform(3, row))}`)],
      many: [STRING, (row) => `m${Math.floor(300 * uniform(4, row))}`],
      label: [
        INT,
        (row) => Math.floor(2 * (uniform(1, row) + uniform(2, row) + effect(3, 200, row)) + effect(4, 300, row)),
      ],
    });
    const fitted = await train(table, { num_trees: 25, ...options } as Record<string, number>);
    const alone = predict(fitted, table, { raw: true }, 1);
    expect(predict(fitted, table, { raw: true }, 1000)).toEqual(alone);
  });

  it.each([
    [[{ name: "sise", type: INT }], "42703"],
    [[{ name: "size", type: STRING }], "42804"],
    [["size", "Size"].map((name) => ({ name, type: INT })), "42702"],
  ])("refuses the input %o", (fields, code) => {
    expect(errorOf(() => matchFeatures(model, fields))).toMatchObject(refusal(code, /"size"/));
  });
});

describe("evaluation", () => {
  it("leaves out NULL labels and counts unseen ones as wrong", () => {
    const labels = synthetic(
      4,
      { size: [INT, () => 9], label: [STRING, (row) => ["big", null, "huge", "big"][row]] },
      3,
    );
    expect(evaluate(model, labels)).toMatchObject({ row_count: 3, accuracy: 2 / 3 });
  });

  it("has no metrics for no rows", () => {
    expect(evaluate(model, synthetic(0, columns))).toMatchObject({ row_count: 0, accuracy: null, auc: null });
  });

  it("compares numeric labels by value", async () => {
    const flags = await train(synthetic(40, { size: columns.size, label: [INT, (row) => Number(row % 10 > 5)] }));
    const decimals = synthetic(40, { size: columns.size, label: [decimalOf(3, 2), (row) => (row % 10 > 5 ? 100 : 0)] });
    expect(evaluate(flags, decimals).accuracy).toBe(1);
    expect(errorOf(() => checkLabelType(flags, BOOLEAN))).toMatchObject({ code: "42804" });
  });
});
