// Joins the trees, and judges the forest on each row by the trees that did not learn from it.
import { allocate } from "../../columns/memory.ts";
import type { Task } from "../../runtime/task.ts";
import { recordEvaluation } from "../evaluate.ts";
import { logLossOf } from "../metrics.ts";
import type { Fit } from "../model.ts";
import type { TrainingSet } from "../training-set.ts";
import { addLeaf, type Forest, type ForestFrame } from "../trees/forest.ts";
import { joinTrees } from "../trees/writer.ts";
import type { GrownTree } from "./deep-grower.ts";
import { labelOf } from "./targets.ts";

export interface Assembly {
  readonly set: TrainingSet;
  readonly frame: ForestFrame;
  readonly judged: Int32Array;
  readonly grown: readonly GrownTree[];
}

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

/** The mean of some trees for each judged row. */
class Votes {
  private readonly set: TrainingSet;
  private readonly judged: Int32Array;
  private readonly forest: Forest;
  /** Output by output. */
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  private readonly losses: Float64Array;
  private votedRows = 0;

  constructor(set: TrainingSet, judged: Int32Array, forest: Forest) {
    this.set = set;
    this.judged = judged;
    this.forest = forest;
    this.sums = new Float64Array(forest.baseScores.length * judged.length);
    this.counts = new Int32Array(judged.length);
    this.losses = new Float64Array(judged.length);
  }

  add(index: number, tree: number, leaf: number): void {
    const { set, judged, forest, sums } = this;
    addLeaf(forest, tree, forest.roots[tree] + leaf, sums, index, judged.length);
    if (this.counts[index] === 0) this.votedRows++;
    const label = labelOf(set, judged[index]);
    const classes = set.outcome.classes.length;
    const score = sums[classes > 2 ? label * judged.length + index : index] / ++this.counts[index];
    if (classes === 0) this.losses[index] = (score - label) ** 2;
    else this.losses[index] = logLossOf(classes === 2 && label === 0 ? 1 - score : score);
  }

  /** Over the rows that have a vote, and NaN if there are none. */
  meanLoss(): number {
    return sumOf(this.losses) / this.votedRows;
  }

  record(dataset: Fit["recorded"]["dataset"]): Fit["recorded"] {
    const { set, judged, sums, counts } = this;
    const voted = Int32Array.from(counts.keys()).filter((index) => counts[index] > 0);
    const scores = new Float64Array(this.forest.baseScores.length * voted.length);
    for (let first = 0, at = 0; first < sums.length; first += judged.length) {
      for (const index of voted) scores[at++] = sums[first + index] / counts[index];
    }
    const targets = Float64Array.from(voted, (index) => set.targets[judged[index]]);
    return recordEvaluation(dataset, set.outcome, targets, scores, "probability");
  }
}

export const assembleTask: Task<Assembly, Pick<Fit, "history" | "recorded"> & { readonly forest: Forest }> = {
  name: "ml.forest.assemble",
  run({ set, frame, judged, grown }, context) {
    const forest = joinTrees(
      grown.map(({ tree }) => tree),
      frame,
    );
    const [all, outOfBag] = [new Votes(set, judged, forest), new Votes(set, judged, forest)];
    const [loss, validationLoss] = [allocate(Float64Array, grown.length), allocate(Float64Array, grown.length)];
    for (const [tree, { leaves }] of grown.entries()) {
      context.checkCancelled();
      for (let index = 0; index < leaves.length; index++) {
        const leaf = leaves[index];
        all.add(index, tree, leaf < 0 ? ~leaf : leaf);
        if (leaf >= 0) outOfBag.add(index, tree, leaf);
      }
      loss[tree] = all.meanLoss();
      validationLoss[tree] = outOfBag.meanLoss();
    }
    const isValidated = !Number.isNaN(validationLoss[grown.length - 1]);
    return {
      forest,
      history: { loss, validationLoss: isValidated ? validationLoss : null },
      recorded: isValidated ? outOfBag.record("validation") : all.record("training"),
    };
  },
};
