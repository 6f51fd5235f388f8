// Threads take whole trees, each of which depends only on its recipe and its number.
import { SqlError, SqlState } from "../../columns/errors.ts";
import { allocate } from "../../columns/memory.ts";
import { defineMapTask } from "../../runtime/map.ts";
import { outputCount } from "../link.ts";
import { randomBits } from "../random.ts";
import type { TrainingSet } from "../training-set.ts";
import { applyLayout } from "../trees/arena.ts";
import { type FlatTree, type ForestFrame, findLeaf, flattenForest } from "../trees/forest.ts";
import { treeKernels } from "../trees/kernels.ts";
import { counted } from "../wording.ts";
import { DeepGrower, type Recipe } from "./deep-grower.ts";
import { type ForestShape, type ForestSpace, layOutForest } from "./workspace.ts";

/** A node takes about 40 bytes. */
const MOST_NODES = 30_000_000;
/** A row is drawn more often than this once in some billions of times. */
const MOST_DRAWS = 12;

export interface Growth {
  readonly set: TrainingSet;
  readonly shape: ForestShape;
  readonly memory: WebAssembly.Memory;
  readonly seed: number;
  /** How often a tree draws each row on average, or null if it takes each once. */
  readonly drawRate: number | null;
  /** The ascending rows whose leaves are reported. */
  readonly judged: Int32Array;
  readonly recipe: Recipe;
  /** The number of the tree that item 0 grows. */
  readonly firstTree: number;
  /** One shared word, which counts the nodes of all trees. */
  readonly nodes: Int32Array;
}

export interface GrownTree {
  readonly tree: FlatTree;
  /** For each judged row, its leaf. If the tree learned from the row, the number's bits are inverted. */
  readonly leaves: Int32Array;
}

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

/** The bins of some rows, row by row. */
function gatherBins({ columns }: ForestSpace, rows: Int32Array): Uint16Array {
  const gathered = new Uint16Array(rows.length * columns.length);
  for (const [input, { bins }] of columns.entries()) {
    for (let index = 0; index < rows.length; index++) gathered[index * columns.length + input] = bins[rows[index]];
  }
  return gathered;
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
  const examples = new Float64Array(2 * set.rows);
  const grower = new DeepGrower(set, growth.recipe, {
    binnings,
    space,
    kernels: treeKernels(memory),
    context,
    examples,
  });
  const judgedBins = gatherBins(space, judged);
  const frame = frameOf(set, shape);
  const draws = new Uint8Array(set.rows).fill(1);
  return (item): GrownTree => {
    const seed = randomBits(growth.seed, growth.firstTree + item);
    if (drawRate !== null) drawRows(draws, drawRate, seed);
    const forest = flattenForest([grower.grow(draws, randomBits(seed, -1))], frame);
    if (Atomics.add(growth.nodes, 0, forest.input.length) + forest.input.length > MOST_NODES) throw tooManyNodes();
    const leaves = allocate(Int32Array, judged.length);
    for (let index = 0; index < judged.length; index++) {
      const leaf = findLeaf(forest, 0, judgedBins, index * binnings.length);
      leaves[index] = draws[judged[index]] > 0 ? ~leaf : leaf;
    }
    const { binnings: _, baseScores, averages, ...tree } = forest;
    return { tree, leaves };
  };
});
