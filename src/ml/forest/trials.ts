// Settles the options that were left open, by growing a few trial trees for each of a few values. No one value serves
// all data: noisy labels want large leaves and few inputs per split, and clean ones the opposite.
import type { Job } from "../../runtime/job.ts";
import type { TrainingSet } from "../training-set.ts";
import { DEEPEST_TREE } from "../trees/forest.ts";
import { type FeatureSubset, subsetSize } from "../trees/options.ts";
import type { GrownTree, Recipe } from "./deep-grower.ts";
import { estimateTask } from "./estimate.ts";
import { frameOf, type Ground, growTrees } from "./growth.ts";
import { chooseImpurity, type DecisionTreeOptions } from "./options.ts";

/** By default, leaves are large enough that all trees together have no more nodes than about this. */
const NODE_BUDGET = 20_000_000;
/** A small table gets more trial trees, up to this many rows in all, since its estimates are less sure. */
const TRIAL_ROWS = 60_000;
const MOST_TRIAL_TREES = 20;
/** A forest's estimate needs rows that two trees left out. */
const FEWEST_FOREST_TRIAL_TREES = 6;

/** The trees to grow. A decision tree is a forest of one, which takes every row once. */
export interface Ensemble {
  readonly trees: number;
  readonly subset: FeatureSubset;
  readonly drawRate: number | null;
}

/** Values in ascending order, and the index of the one to try first. */
interface Ladder {
  readonly values: readonly number[];
  readonly start: number;
}

function leafSizes({ rows }: TrainingSet, options: DecisionTreeOptions, trees: number): Ladder {
  if (options.min_instances_per_node !== null) return { values: [options.min_instances_per_node], start: 0 };
  const smallest = Math.ceil((rows * trees) / NODE_BUDGET);
  // A depth that was given limits the trees already.
  if (options.max_depth !== null)
    return { values: [2 ** options.max_depth < rows / smallest ? 1 : smallest], start: 0 };
  const values = [smallest];
  const factor = trees === 1 ? 2 : 3;
  for (let size = smallest * factor; size <= rows / 16; size *= factor) values.push(size);
  const likeliest = trees === 1 ? Math.cbrt(rows) : factor;
  return {
    values,
    start: Math.max(
      0,
      values.findLastIndex((size) => size <= likeliest),
    ),
  };
}

function subsetSizes({ outcome }: TrainingSet, subset: FeatureSubset, inputs: number): Ladder {
  if (subset !== "auto") return { values: [subsetSize(subset, inputs)], start: 0 };
  const root = Math.ceil(Math.sqrt(inputs));
  // Trees that all may choose from everything still serve a quantity well, but rank the rows of a class worse.
  const most = outcome.task === "regression" ? [inputs] : [];
  const values = [...new Set([Math.max(Math.min(2, root), root >> 1), root, Math.ceil(inputs ** 0.75), ...most])];
  return { values, start: values.indexOf(root) };
}

/** Climbs up or down for as long as the error falls. */
async function climb({ values, start }: Ladder, errorOf: (value: number) => Promise<number>): Promise<number> {
  let best = start;
  for (const step of [1, -1]) {
    for (let next = start + step; next >= 0 && next < values.length; next += step) {
      if (!((await errorOf(values[next])) < (await errorOf(values[best])))) break;
      best = next;
    }
    if (best !== start) break;
  }
  return values[best];
}

/** Gives the recipe, and the first trees of the forest if the trials have grown them. */
export async function chooseRecipe(ground: Ground, options: DecisionTreeOptions, ensemble: Ensemble, job: Job) {
  const { set, shape, judged } = ground;
  const { trees, subset, drawRate } = ensemble;
  const leaves = leafSizes(set, options, trees);
  const subsets = subsetSizes(set, subset, shape.binnings.length);
  const recipeOf = (inputsPerNode: number, minRows: number): Recipe => ({
    impurity: chooseImpurity(options.impurity, set.outcome),
    maxDepth: options.max_depth ?? DEEPEST_TREE,
    minGain: options.min_info_gain,
    minRows,
    inputsPerNode,
  });
  const fewest = trees === 1 ? 1 : FEWEST_FOREST_TRIAL_TREES;
  const trialTrees = Math.max(fewest, Math.min(MOST_TRIAL_TREES, Math.ceil(TRIAL_ROWS / set.rows)));
  const trials = new Map<string, { grown: GrownTree[]; error: number }>();
  const errorOf = async (inputsPerNode: number, minRows: number): Promise<number> => {
    const key = `${inputsPerNode} ${minRows}`;
    const known = trials.get(key);
    if (known) return known.error;
    const order = {
      recipe: recipeOf(inputsPerNode, minRows),
      drawRate: drawRate ?? 1,
      firstTree: 0,
      endTree: trialTrees,
    };
    const grown = await growTrees(ground, order, job, "trying settings");
    const [error] = await job.run(estimateTask, { set, frame: frameOf(set, shape), judged, grown, trees });
    trials.set(key, { grown, error });
    return error;
  };
  const inputsPerNode = await climb(subsets, (size) => errorOf(size, leaves.values[leaves.start]));
  const minRows = await climb(leaves, (size) => errorOf(inputsPerNode, size));
  const grown = drawRate === null ? [] : (trials.get(`${inputsPerNode} ${minRows}`)?.grown ?? []);
  return { recipe: recipeOf(inputsPerNode, minRows), firstTrees: grown.slice(0, trees) };
}
