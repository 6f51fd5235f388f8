import { expect, it } from "vitest";
import { createKernelMemory } from "../../kernels/loader.ts";
import { outputCount } from "../link.ts";
import { uniform } from "../testing/models.ts";
import type { TrainingSet } from "../training-set.ts";
import { bytesOfLayout } from "../trees/arena.ts";
import { layOutWorkspace, openWorkspace } from "../trees/workspace.ts";
import { createObjective } from "./objective.ts";

const ROWS = 203;

/** One row's loss, and a gradient and a hessian for each of its scores. */
function derive(classes: number, scores: readonly number[], target: number) {
  if (classes === 0) return { loss: (scores[0] - target) ** 2, pairs: [[scores[0] - target, 1]] };
  const odds = (classes === 2 ? [0, scores[0]] : scores).map(Math.exp);
  const probabilities = odds.map((own) => own / odds.reduce((sum, other) => sum + other));
  const damping = classes === 2 ? 1 : classes / (classes - 1);
  const pairs = probabilities.map((p, index) => [p - Number(index === target), damping * p * (1 - p)]);
  return { loss: -Math.log(probabilities[target]), pairs: pairs.slice(-scores.length) };
}

it.each([0, 2, 5])("gives the gradients and losses of the formulas, for %d classes", (classes) => {
  const perRow = (valueAt: (row: number) => number) => Float64Array.from({ length: ROWS }, (_, row) => valueAt(row));
  const set: TrainingSet = {
    features: [],
    groups: [],
    rows: ROWS,
    outcome: {
      task: classes === 0 ? "regression" : "classification",
      classes: Array.from({ length: classes }, (_, index) => index),
      positiveClass: classes === 2 ? 1 : -1,
    },
    targets: perRow((row) => Math.floor(uniform(1, row) * (classes || 9))),
    weights: perRow((row) => 2 * uniform(2, row)),
  };
  const outputs = outputCount(set.outcome);
  const shape = { rows: ROWS, binnings: [{ bins: 2, edges: null }], outputs, maxDepth: 1, threads: 1 };
  const memory = createKernelMemory(bytesOfLayout((take) => layOutWorkspace(shape, take)));
  const space = openWorkspace({ shape, memory }, 0);
  const objective = createObjective(space, set, 1);
  objective.load();
  space.heldOut.fill(1, 150);
  for (let at = 0; at < space.scores.length; at++) space.scores[at] = 400 * (uniform(3, at) - 0.5) ** 3;
  objective.computeGradients(0);

  const totals = [0, 0, 0, 0];
  for (let row = 0; row < ROWS; row++) {
    const weight = space.weights[row];
    const scores = Array.from({ length: outputs }, (_, output) => space.scores[output * space.paddedRows + row]);
    const { loss, pairs } = derive(classes, scores, set.targets[row]);
    totals[space.heldOut[row]] += weight * loss;
    for (const [output, [gradient, hessian]] of pairs.entries()) {
      const at = 2 * (output * space.paddedRows + row);
      // The kernels work in single precision.
      expect(space.gradients[at]).toBeCloseTo(weight * gradient, 4);
      expect(space.gradients[at + 1]).toBeCloseTo(weight * hessian, 5);
      totals[2] += (weight * gradient) ** 2;
      totals[3] += weight * hessian;
    }
  }
  for (const [index, total] of totals.entries()) expect(space.chunkTotals[index] / total).toBeCloseTo(1, 5);
});
