import { describe, expect, it } from "vitest";
import { DOUBLE, INT } from "../../columns/types.ts";
import { SPARSE_VECTOR } from "../features/inputs.ts";
import { type Columns, synthetic, uniform } from "../testing/models.ts";
import { type LinearModel, trainLinear } from "./testing/train.ts";

/** Synthetic rows. `classes` is 0 for a quantity. */
interface Sample {
  readonly classes: number;
  readonly x: readonly number[][];
  readonly y: readonly number[];
  readonly weights: readonly number[];
}

function sampleOf(rows: number, columns: number, classes: number, density: number): Sample {
  const cell = (row: number, column: number): number =>
    uniform(2 * column, row) < density ? (1 + (column % 3)) * uniform(2 * column + 1, row) : 0;
  const x = Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, column) => cell(row, column)));
  const signals = x.map(([a, b], row) => a - b + 3 * uniform(-1, row));
  const y = signals.map((signal) =>
    classes === 0 ? 10 * signal : Math.floor(Math.abs(signal) * 0.4 * classes) % classes,
  );
  return { classes, x, y, weights: x.map((_, row) => 1 + (row % 3)) };
}

function fitSample({ classes, x, y, weights }: Sample, options: Penalty): Promise<LinearModel> {
  const slotsOf = (row: number): number[] => [...x[row].keys()].filter((slot) => x[row][slot] !== 0);
  const columns: Columns = {
    v: [SPARSE_VECTOR, (row) => [x[row].length, slotsOf(row), slotsOf(row).map((slot) => x[row][slot])]],
    w: [INT, (row) => weights[row]],
    label: [DOUBLE, (row) => y[row]],
  };
  const learner = classes === 0 ? "linear_regression" : "logistic_regression";
  return trainLinear(learner, synthetic(x.length, columns, 700), { ...options, weight: "w", tol: 1e-13 });
}

type Penalty = { reg_param: number; elastic_net_param: number; fit_intercept: boolean; standardization: boolean };

/** The steepest slope of the documented objective along a standardised coefficient, worked out row by row. */
function steepestSlope({ classes, x, y, weights }: Sample, { predictor }: LinearModel, penalty: Penalty): number {
  const total = weights.reduce((sum, weight) => sum + weight);
  const meanOf = (values: readonly number[]) =>
    values.reduce((sum, value, row) => sum + weights[row] * value, 0) / total;
  const deviationOf = (values: readonly number[]) => Math.sqrt(meanOf(values.map((v) => v * v)) - meanOf(values) ** 2);
  const correction = classes === 0 ? 1 : 1 / Math.sqrt(1 - meanOf(weights) / total);
  const labelScale = classes === 0 ? deviationOf(y) : 1;
  const used = [...x[0].keys()].filter((slot) => x.some((row) => row[slot] !== 0));
  const betas = Array.from(predictor.intercepts, (_, output) => predictor.coefficients.subarray(output * used.length));
  const residuals = x.map((values, row) => {
    const scores = betas.map((beta, output) =>
      used.reduce((sum, slot, column) => sum + beta[column] * values[slot], predictor.intercepts[output]),
    );
    if (classes < 3) return [(classes === 0 ? scores[0] : 1 / (1 + Math.exp(-scores[0]))) - y[row]];
    const sum = scores.reduce((odds, score) => odds + Math.exp(score), 0);
    return scores.map((score, output) => Math.exp(score) / sum - Number(y[row] === output));
  });
  const slopes = betas.flatMap((beta, output) => [
    penalty.fit_intercept
      ? Math.abs(meanOf(residuals.map((own) => own[output])))
      : Math.abs(predictor.intercepts[output]),
    ...used.map((slot, column) => {
      const deviation = deviationOf(x.map((row) => row[slot]));
      const measure = penalty.standardization ? deviation * correction : 1;
      const lasso = penalty.reg_param * penalty.elastic_net_param * measure;
      const ridge = (penalty.reg_param * (1 - penalty.elastic_net_param) * measure ** 2) / labelScale;
      const slope = meanOf(x.map((values, row) => values[slot] * residuals[row][output])) + ridge * beta[column];
      return (
        (beta[column] === 0 ? Math.abs(slope) - lasso : Math.abs(slope + Math.sign(beta[column]) * lasso)) / deviation
      );
    }),
  ]);
  return Math.max(...slopes) / labelScale;
}

/** A gain of 1e-13 goes with a slope near its square root. */
const FLAT = 3e-6;
const plain = { reg_param: 0.02, elastic_net_param: 0, fit_intercept: true, standardization: true };

describe("each solver ends where the objective is flat", () => {
  it.each([
    ["normal equations", "normal equations", 1501, 9, 0, 0.5],
    ["Newton", "Newton", 1501, 9, 2, 0.5],
    ["Newton", "Newton", 1501, 6, 4, 0.5],
    ["L-BFGS", "OWL-QN", 1100, 50, 8, 0.9],
    ["L-BFGS", "OWL-QN", 151, 1200, 0, 0.05],
    ["L-BFGS", "OWL-QN", 151, 1200, 2, 0.05],
  ])("%s and %s: %i rows, %i columns, %i classes", async (smooth, withLasso, rows, columns, classes, density) => {
    const sample = sampleOf(rows, columns, classes, density);
    const elastic = { ...plain, elastic_net_param: 0.7 };
    for (const penalty of [plain, elastic, { ...elastic, fit_intercept: false, standardization: false }]) {
      const model = await fitSample(sample, penalty);
      expect(model.predictor.solver).toBe(penalty === plain ? smooth : withLasso);
      expect(steepestSlope(sample, model, penalty)).toBeLessThan(FLAT);
    }
  });

  it("also if the sample for the Hessian misses the only rows in which a column is set", async () => {
    const base = sampleOf(60_000, 2, 2, 1);
    const sample = { ...base, x: base.x.map((values, row) => [...values, Number(row >= 1030 && row < 1060)]) };
    const penalty = { ...plain, reg_param: 0 };
    expect(steepestSlope(sample, await fitSample(sample, penalty), penalty)).toBeLessThan(FLAT);
  });
});

describe("a pilot fit", () => {
  it("leads to the log-odds of the whole table, though its sample has others", async () => {
    const isSampled = (row: number): boolean => Math.floor(row / 1024) % 9 === 0;
    const columns: Columns = {
      x: [DOUBLE, (row) => row % 2],
      label: [INT, (row) => Number(row % 2 === 0 ? row % 8 === 0 : isSampled(row) || row % 4 === 1)],
    };
    const { predictor } = await trainLinear("logistic_regression", synthetic(9 * 48 * 1024, columns, 100_000), {
      tol: 1e-13,
    });
    expect(predictor.intercepts[0]).toBeCloseTo(Math.log(1 / 3), 5);
    expect(predictor.intercepts[0] + predictor.coefficients[0]).toBeCloseTo(Math.log(5 / 4), 5);
  });
});
