// Threads take whole trees, each of which depends only on its recipe and its number.
import { SqlError, SqlState } from "../../columns/errors.ts";
import { allocateShared } from "../../columns/memory.ts";
import type { Job } from "../../runtime/job.ts";
import { defineMapTask, mapItems } from "../../runtime/map.ts";
import { outputCount } from "../link.ts";
import { randomBits } from "../random.ts";
import type { TrainingSet } from "../training-set.ts";
import { applyLayout } from "../trees/arena.ts";
import type { ForestFrame } from "../trees/forest.ts";
import { treeKernels } from "../trees/kernels.ts";
import { counted } from "../wording.ts";
import { DeepGrower, type GrownTree, type Recipe } from "./deep-grower.ts";
import { type ForestShape, layOutForest } from "./workspace.ts";

/** A node takes about 40 bytes. */
const MOST_NODES = 30_000_000;
/** A row is drawn more often than this once in some billions of times. */
const MOST_DRAWS = 12;

/** What all the trees of a fit grow from. */
export interface Ground {
  readonly set: TrainingSet;
  readonly shape: ForestShape;
  readonly memory: WebAssembly.Memory;
  readonly seed: number;
  /** The ascending rows whose leaves are reported. */
  readonly judged: Int32Array;
}

interface Order {
  readonly recipe: Recipe;
  /** How often a tree draws each row on average, or null if it takes each once. */
  readonly drawRate: number | null;
  readonly firstTree: number;
  readonly endTree: number;
}

/** `nodes` is one shared word, which counts those of all trees. */
type Growth = Ground & Order & { readonly nodes: Int32Array };

export function frameOf({ outcome }: TrainingSet, { binnings }: ForestShape): ForestFrame {
  return { binnings, baseScores: new Float64Array(outputCount(outcome)), averages: true };
}

/** Draws with replacement, as Poisson counts, which need no knowledge of the other rows. */
function drawRows(draws: Uint8Array, rate: number, seed: number): void {
  const bars = new Float64Array(MOST_DRAWS + 1).fill(Infinity);
  for (let count = 0, chance = Math.exp(-rate), sum = 0; count < MOST_DRAWS; chance *= rate / ++count) {
    sum += chance;
    bars[count] = sum * 2 ** 32 - 2 ** 31;
  }
  for (let row = 0; row < draws.length; row++) {
    const bits = randomBits(seed, row);
    let count = Number(bits >= bars[0]) + Number(bits >= bars[1]) + Number(bits >= bars[2]);
    while (bits >= bars[count]) count++;
    draws[row] = count;
  }
  if (!draws.some((count) => count > 0)) draws[(seed >>> 0) % draws.length] = 1;
}

function tooManyNodes(): SqlError {
  return new SqlError(SqlState.programLimitExceeded, `the trees would have more than ${counted(MOST_NODES, "node")}`, {
    hint: "Raise min_instances_per_node, or lower max_depth or num_trees.",
  });
}

export const growTask = defineMapTask("ml.forest.grow", (growth: Growth, context) => {
  const { set, shape, memory, drawRate, judged } = growth;
  const { binnings } = shape;
  const space = applyLayout((take) => layOutForest(shape, take), memory);
  const grower = new DeepGrower(set, growth.recipe, { binnings, space, kernels: treeKernels(memory), context });
  const draws = new Uint8Array(set.rows).fill(1);
  return (item): GrownTree => {
    const seed = randomBits(growth.seed, growth.firstTree + item);
    if (drawRate !== null) drawRows(draws, drawRate, seed);
    const grown = grower.grow(draws, judged, randomBits(seed, -1));
    const nodes = grown.tree.input.length;
    if (Atomics.add(growth.nodes, 0, nodes) + nodes > MOST_NODES) throw tooManyNodes();
    return grown;
  };
});

export function growTrees(ground: Ground, order: Order, job: Job, activity: string): Promise<GrownTree[]> {
  const growth = { ...ground, ...order, nodes: allocateShared(Int32Array, 1) };
  let done = order.firstTree;
  return mapItems(job.part(ground.shape.growers), growTask, growth, order.endTree - order.firstTree, {
    onItemDone: () => job.report({ activity, done: ++done, total: order.endTree, unit: "trees" }),
  });
}
