import { varianceOf } from "../metrics.ts";
import type { TrainingSet } from "../training-set.ts";
import { CHUNK_ROWS } from "../trees/bins.ts";
import { pointerTo } from "../trees/kernels.ts";
import type { Workspace } from "../trees/workspace.ts";

/** The loss that boosting lowers: squared error, or log loss over two or more classes. */
export interface Objective {
  /** The size of a gradient of 1, in the units of a score. */
  readonly unit: number;
  /** The most that one leaf may move a score, in `unit`s and before the learning rate. */
  readonly largestStep: number;
  /** Fills the workspace's targets and weights. */
  load(): void;
  /** The best constant scores for the rows that are not held out. */
  baseScores(): Float64Array;
  /** Writes the gradients and the totals of one chunk of rows. */
  computeGradients(chunk: number): void;
}

/** Where a class is all but ruled out, its hessian vanishes, and a Newton step would be far too long. */
const LARGEST_LOG_ODDS_STEP = 10;
/** Keeps the score of a class finite when its weight is nothing beside that of the others. */
const SMALLEST_CLASS_WEIGHT = 1e-12;

function weightedMean({ rows, targets, weights, heldOut }: Workspace): number {
  let sum = 0;
  let weight = 0;
  for (let row = 0; row < rows; row++) {
    if (heldOut[row]) continue;
    sum += weights[row] * (targets[row] - targets[0]);
    weight += weights[row];
  }
  return targets[0] + (weight > 0 ? sum / weight : 0);
}

function logPriors({ rows, targets, weights, heldOut }: Workspace, classes: number): Float64Array {
  const sums = new Float64Array(classes).fill(SMALLEST_CLASS_WEIGHT);
  for (let row = 0; row < rows; row++) if (!heldOut[row]) sums[targets[row]] += weights[row];
  return sums.map((sum) => Math.log(sum / rows));
}

/** A power of two near the spread of a quantity, and 1 for classes. */
export function gradientUnit({ outcome, targets }: TrainingSet): number {
  if (outcome.task === "classification") return 1;
  const range = targets.reduce((most, target) => Math.max(most, Math.abs(target - targets[0])), 0);
  const spread = Math.sqrt(varianceOf(targets)) || Math.max(range, 1e-300);
  return range === 0 ? 1 : 2 ** Math.round(Math.log2(spread));
}

export function createObjective(space: Workspace, set: TrainingSet, unit: number): Objective {
  const { kernels, paddedRows, scores, targets, weights, heldOut, gradients, chunkTotals } = space;
  const classes = set.outcome.classes.length;
  return {
    unit,
    largestStep: classes === 0 ? Infinity : LARGEST_LOG_ODDS_STEP,
    load() {
      // The padding repeats a real target, so that its residual is finite.
      targets.fill(set.targets[0], set.rows).set(set.targets);
      if (set.outcome.positiveClass === 0) for (let row = 0; row < set.rows; row++) targets[row] = 1 - targets[row];
      if (set.weights) weights.set(set.weights);
      else weights.fill(1, 0, set.rows);
    },
    baseScores() {
      if (classes === 0) return Float64Array.of(weightedMean(space));
      const priors = logPriors(space, classes);
      return classes === 2 ? Float64Array.of(priors[1] - priors[0]) : priors;
    },
    computeGradients(chunk) {
      const first = chunk * CHUNK_ROWS;
      const rows = [
        Math.min(CHUNK_ROWS, paddedRows - first),
        pointerTo(scores, first),
        pointerTo(targets, first),
        pointerTo(weights, first),
        pointerTo(heldOut, first),
        pointerTo(gradients, 2 * first),
        pointerTo(chunkTotals, 4 * chunk),
      ] as const;
      if (classes === 0) kernels.squaredGradients(...rows, unit);
      else if (classes === 2) kernels.logisticGradients(...rows);
      else kernels.softmaxGradients(...rows, classes, paddedRows * scores.BYTES_PER_ELEMENT);
    },
  };
}
