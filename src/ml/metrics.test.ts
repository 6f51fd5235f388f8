import { expect, it } from "vitest";
import {
  CLASSIFICATION_METRICS,
  type ClassifiedRows,
  classificationMetrics,
  rankingAreas,
  regressionMetrics,
} from "./metrics.ts";

/** `expected` is what scikit-learn gives, in the order of `CLASSIFICATION_METRICS`. */
function expectMetrics(answers: ClassifiedRows, expected: readonly number[]): void {
  const metrics = classificationMetrics(answers);
  for (const [index, name] of CLASSIFICATION_METRICS.entries())
    expect(metrics[name], name).toBeCloseTo(expected[index], 9);
}

it("measures two classes, with tied scores", () => {
  const scores = [0.9, 0.9, 0.7, 0.5, 0.5, 0.5, 0.2, 0.1, 0.7];
  const answers = {
    classes: 2,
    positiveClass: 1,
    actual: Float64Array.of(1, 0, 1, 1, 0, 0, 1, 0, 1),
    predicted: Int32Array.from(scores, (score) => Number(score > 0.5)),
    probabilities: Float64Array.from(scores.flatMap((score) => [1 - score, score])),
  };
  expectMetrics(answers, [2 / 3, 0.75, 0.6, 2 / 3, 2 / 3, 0.7683928296, 0.625, 0.6392857143]);
});

it("averages over three classes, one of them never predicted", () => {
  const tenths = [6, 3, 1, 2, 5, 3, 6, 2, 2, 2, 5, 3, 6, 3, 1, 3, 4, 3, 5, 1, 4];
  const answers = {
    classes: 3,
    positiveClass: -1,
    actual: Float64Array.of(0, 0, 0, 1, 1, 2, 2),
    predicted: Int32Array.of(0, 1, 0, 1, 0, 1, 0),
    probabilities: Float64Array.from(tenths, (tenth) => tenth / 10),
  };
  expectMetrics(answers, [3 / 7, 5 / 18, 7 / 18, 0.3238095238, 0.3591836735, 0.9497818116, 0.7416666667, 0.5957671958]);
});

it("has no AUC for one class", () => {
  expect(rankingAreas(Float64Array.of(0.3), new Float64Array(0))).toEqual({ auc: null, averagePrecision: 1 });
});

it("measures a regression, also of a constant or a single row", () => {
  const measure = (actual: number[], predicted: number[]) =>
    regressionMetrics(Float64Array.from(actual), Float64Array.from(predicted));
  expect(measure([0, 8], [2, 6])).toEqual({ row_count: 2, rmse: 2, mse: 4, mae: 2, r2: 0.75 });
  expect([measure([0.1, 0.1], [0.1, 0.1]).r2, measure([1, 1], [1, 2]).r2, measure([1], [2]).r2]).toEqual([1, 0, null]);
});
