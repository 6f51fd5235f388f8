import { allocateShared } from "../../columns/memory.ts";
import type { Job } from "../../runtime/job.ts";
import { mapItems } from "../../runtime/map.ts";
import type { Learner } from "../learners.ts";
import type { Fit } from "../model.ts";
import { randomBits } from "../random.ts";
import { sampleRows, type TrainingSet } from "../training-set.ts";
import type { TreePredictor } from "../trees/family.ts";
import { DEEPEST_TREE } from "../trees/forest.ts";
import { planBins, withBins } from "../trees/load.ts";
import { type FeatureSubset, subsetSize } from "../trees/options.ts";
import { assembleTask } from "./assembly.ts";
import type { Recipe } from "./deep-grower.ts";
import { frameOf, type GrownTree, type Growth, growTask } from "./growth.ts";
import {
  chooseImpurity,
  type DecisionTreeOptions,
  decisionTreeOptions,
  type RandomForestOptions,
  randomForestOptions,
} from "./options.ts";
import { descend, estimateTask } from "./pilot.ts";
import { judgesByClass } from "./targets.ts";
import { BYTES_PER_ROW, type ForestShape, layOutForest } from "./workspace.ts";

const JUDGED_ROWS = 20_000;
/** Fewer rows are judged where there would be more leaves, or scores, to keep for them than this. */
const JUDGED_LEAVES = 10_000_000;
/** Fewer threads grow trees where their lists of rows would take more than this. */
const GROWER_BYTES = 2 ** 30;
/** By default, leaves are large enough that there are about this many nodes at most. */
const NODE_BUDGET = 20_000_000;

/** The trees to grow. A decision tree is a forest of one, which takes every row once. */
interface Ensemble {
  readonly trees: number;
  readonly subset: FeatureSubset;
  readonly drawRate: number | null;
}

type Ground = Pick<Growth, "set" | "shape" | "memory" | "seed">;

function grow(growth: Omit<Growth, "nodes">, trees: number, job: Job, onItemDone?: () => void): Promise<GrownTree[]> {
  const input = { ...growth, nodes: allocateShared(Int32Array, 1) };
  return mapItems(job.part(growth.shape.growers), growTask, input, trees, { onItemDone });
}

const geometric = (first: number, last: number, factor: number): number[] =>
  first >= last ? [last] : [first, ...geometric(Math.ceil(first * factor), last, factor)];

async function chooseRecipe(
  ground: Ground,
  options: DecisionTreeOptions,
  ensemble: Ensemble,
  job: Job,
): Promise<Recipe> {
  const { set, shape } = ground;
  const { trees, subset } = ensemble;
  const inputs = shape.binnings.length;
  const smallestLeaf = Math.ceil((set.rows * trees) / NODE_BUDGET);
  const given = options.min_instances_per_node ?? (options.max_depth === null ? null : 1);
  const leafSizes =
    given === null ? geometric(smallestLeaf, Math.max(smallestLeaf, set.rows >> 4), trees === 1 ? 2 : 3) : [given];
  const subsets =
    subset === "auto"
      ? [...new Set([Math.sqrt(inputs) / 2, Math.sqrt(inputs), inputs ** 0.75, inputs].map(Math.ceil))]
      : [subsetSize(subset, inputs)];
  let recipe: Recipe = {
    impurity: chooseImpurity(options.impurity, set.outcome),
    maxDepth: options.max_depth ?? DEEPEST_TREE,
    minGain: options.min_info_gain,
    minRows: leafSizes[Math.min(1, leafSizes.length - 1)],
    inputsPerNode: subsets.find((size) => size >= Math.sqrt(inputs)) ?? subsets[0],
  };
  const judged = sampleRows(set.rows, 50000);
  const trialTrees = Math.max(trees === 1 ? 1 : 6, Math.min(40, Math.ceil(100_000 / set.rows)));
  const errors = new Map<string, number>();
  const errorOf = async (tried: Recipe): Promise<number> => {
    const key = JSON.stringify(tried);
    if (!errors.has(key)) {
      const grown = await grow(
        { ...ground, drawRate: ensemble.drawRate ?? 1, judged, recipe: tried, firstTree: 0 },
        trialTrees,
        job,
      );
      const [error] = await job.run(estimateTask, { set, frame: frameOf(set, shape), judged, grown, trees });
      errors.set(key, error);
    }
    return errors.get(key) as number;
  };
  recipe = {
    ...recipe,
    inputsPerNode: await descend(subsets, subsets.indexOf(recipe.inputsPerNode), (inputsPerNode) =>
      errorOf({ ...recipe, inputsPerNode }),
    ),
  };
  recipe = {
    ...recipe,
    minRows: await descend(leafSizes, leafSizes.indexOf(recipe.minRows), (minRows) => errorOf({ ...recipe, minRows })),
  };
  return recipe;
}

async function fitEnsemble(set: TrainingSet, options: DecisionTreeOptions, ensemble: Ensemble, job: Job) {
  const { trees, drawRate } = ensemble;
  const classes = judgesByClass(set, chooseImpurity(options.impurity, set.outcome)) ? set.outcome.classes.length : 0;
  const plan = await planBins(set, options.max_bins, job);
  const growers = Math.min(job.threads, Math.ceil(GROWER_BYTES / BYTES_PER_ROW / set.rows));
  const shape: ForestShape = { rows: set.rows, binnings: plan.binnings, threads: job.threads, growers, classes };
  const judged = sampleRows(set.rows, Math.min(JUDGED_ROWS, Math.ceil(JUDGED_LEAVES / Math.max(trees, classes))));
  const seed = randomBits(options.seed, Math.floor(options.seed / 2 ** 32));
  const { recipe, grown } = await withBins(
    { set, plan, layout: (take) => layOutForest(shape, take) },
    job,
    async (memory) => {
      const ground = { set, shape, memory, seed };
      const recipe = await chooseRecipe(ground, options, ensemble, job);
      let done = 0;
      const report = (): void => job.report({ activity: "training", done: ++done, total: trees, unit: "trees" });
      return { recipe, grown: await grow({ ...ground, drawRate, judged, recipe, firstTree: 0 }, trees, job, report) };
    },
  );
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
