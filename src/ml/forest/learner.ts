import type { Job } from "../../runtime/job.ts";
import type { Learner } from "../learners.ts";
import type { Fit } from "../model.ts";
import { sampleRows, type TrainingSet } from "../training-set.ts";
import type { Layout } from "../trees/arena.ts";
import type { TreePredictor } from "../trees/family.ts";
import { planBins, withBins } from "../trees/load.ts";
import { seedOf } from "../trees/options.ts";
import { assembleTask } from "./assembly.ts";
import { frameOf, growTrees } from "./growth.ts";
import {
  chooseImpurity,
  type DecisionTreeOptions,
  decisionTreeOptions,
  type RandomForestOptions,
  randomForestOptions,
} from "./options.ts";
import { judgesByClass } from "./targets.ts";
import { chooseRecipe, type Ensemble } from "./trials.ts";
import { BYTES_PER_ROW, type ForestShape, layOutForest } from "./workspace.ts";

const JUDGED_ROWS = 20_000;
/** Fewer rows are judged where there would be more leaves, or scores, to keep for them than this. */
const JUDGED_LEAVES = 10_000_000;
/** Fewer threads grow trees where their lists of rows would take more than this. */
const GROWER_BYTES = 2 ** 30;

async function fitEnsemble(set: TrainingSet, options: DecisionTreeOptions, ensemble: Ensemble, job: Job) {
  const { trees, drawRate } = ensemble;
  const classes = judgesByClass(set, chooseImpurity(options.impurity, set.outcome)) ? set.outcome.classes.length : 0;
  const plan = await planBins(set, options.max_bins, job);
  const growers = Math.min(job.threads, Math.ceil(GROWER_BYTES / BYTES_PER_ROW / set.rows));
  const shape: ForestShape = { rows: set.rows, binnings: plan.binnings, threads: job.threads, growers, classes };
  const judged = sampleRows(set.rows, Math.min(JUDGED_ROWS, Math.ceil(JUDGED_LEAVES / Math.max(trees, classes))));
  const layout: Layout<unknown> = (take) => layOutForest(shape, take);
  const { recipe, grown } = await withBins({ set, plan, layout }, job, async (memory) => {
    const ground = { set, shape, memory, seed: seedOf(options.seed), judged };
    const { recipe, firstTrees } = await chooseRecipe(ground, options, ensemble, job);
    const order = { recipe, drawRate, firstTree: firstTrees.length, endTree: trees };
    return { recipe, grown: [...firstTrees, ...(await growTrees(ground, order, job, "training"))] };
  });
  const [{ forest, ...records }] = await job.run(assembleTask, { set, frame: frameOf(set, shape), judged, grown });
  const predictor: TreePredictor = { family: "trees", scores: "probability", inputs: plan.inputs, forest };
  const chosen = { impurity: recipe.impurity, min_instances_per_node: recipe.minRows };
  return { fit: { ...records, predictor, options: { ...options, ...chosen } }, recipe };
}

export const decisionTree: Learner = {
  description: "One tree, for regression and for classification: less accurate than many, but it can be read.",
  options: decisionTreeOptions,
  async fit(set: TrainingSet, options: DecisionTreeOptions, job: Job): Promise<Fit> {
    return (await fitEnsemble(set, options, { trees: 1, subset: "all", drawRate: null }, job)).fit;
  },
};

export const randomForest: Learner = {
  description: "The mean of deep trees, each grown on rows drawn at random, for regression and for classification.",
  options: randomForestOptions,
  async fit(set: TrainingSet, options: RandomForestOptions, job: Job): Promise<Fit> {
    const { num_trees: trees, feature_subset_strategy: subset, subsampling_rate: drawRate } = options;
    const { fit, recipe } = await fitEnsemble(set, options, { trees, subset, drawRate }, job);
    return {
      ...fit,
      options: { ...fit.options, feature_subset_strategy: subset === "auto" ? recipe.inputsPerNode : subset },
    };
  },
};
