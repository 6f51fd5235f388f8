import type { TaskContext } from "../../runtime/task.ts";
import { randomBits } from "../random.ts";
import type { TrainingSet } from "../training-set.ts";
import { type Binning, BYTE_BINS, widthOf } from "../trees/binning.ts";
import { branchOf, type TreeNode } from "../trees/forest.ts";
import { pointerTo, type TreeKernels } from "../trees/kernels.ts";
import { SplitFinder } from "../trees/split.ts";
import type { Impurity } from "./options.ts";
import { createTarget, labelOf, type Target } from "./targets.ts";
import type { ForestSpace, ThreadSpace } from "./workspace.ts";

/** How a tree is grown, apart from its rows. */
export interface Recipe {
  readonly impurity: Impurity;
  readonly maxDepth: number;
  readonly minRows: number;
  /** The fall in impurity that a split must bring. With 0, any split will do, since later ones may profit by it. */
  readonly minGain: number;
  readonly inputsPerNode: number;
}

export interface GrowerPlace {
  readonly binnings: readonly Binning[];
  readonly space: ForestSpace;
  readonly kernels: TreeKernels;
  readonly context: TaskContext;
  /** Room for two doubles a row. */
  readonly examples: Float64Array;
}

/** Weights have a mean of 1, and a side must weigh more than the rounding errors in their sums. */
const MIN_WEIGHT = 1e-9;
/** A split on categories stores a bit for each. So that trees stay small, it takes a row for so many of them. */
const CATEGORIES_PER_ROW = 64;
/** A node with fewer than one in so many rows misses the cache less by reading rows than columns. */
const SPARSE_NODE_RATIO = 16;

/**
 * Grows trees on one thread, depth first. Boosting keeps a histogram of every input for each node, which pays while
 * nodes are large. Most nodes of a deep tree have a few rows and try a few inputs, so here only those are summed.
 */
export class DeepGrower {
  private readonly set: TrainingSet;
  private readonly recipe: Recipe;
  private readonly place: GrowerPlace;
  private readonly local: ThreadSpace;
  private readonly target: Target;
  private readonly finder: SplitFinder;
  /** For each input: where its column is, where it is in the first row or else -1, its width, and its bins. */
  private readonly layouts: readonly { column: number; inRow: number; width: number; bins: number; minRows: number }[];
  private readonly pointers: Readonly<
    Record<"rowList" | "spareRows" | "pairs" | "cells" | "marks" | "sums" | "sides", number>
  >;
  // The rows of the node in hand, and the bins that the last input filled.
  private rows = 0;
  private count = 0;
  private filled = 0;

  constructor(set: TrainingSet, recipe: Recipe, place: GrowerPlace) {
    const { binnings, space, kernels, context } = place;
    const local = space.locals[context.thread];
    const rules = { minRows: recipe.minRows, minHessian: MIN_WEIGHT, inputsPerNode: recipe.inputsPerNode };
    this.set = set;
    this.recipe = recipe;
    this.place = place;
    this.local = local;
    this.target = createTarget(set, recipe.impurity, rules, { local, kernels });
    this.finder = new SplitFinder(binnings, local.sums, rules, this.target.criterion);
    this.layouts = binnings.map((binning, input) => {
      const { bins, place: inRow } = space.columns[input];
      const hasManyCategories = !binning.edges && binning.bins > BYTE_BINS;
      return {
        column: pointerTo(bins),
        inRow: inRow < 0 ? -1 : pointerTo(space.rowBins, inRow),
        width: widthOf(binning),
        bins: binning.bins,
        minRows: hasManyCategories ? Math.ceil(binning.bins / CATEGORIES_PER_ROW) : 0,
      };
    });
    this.pointers = {
      rowList: pointerTo(local.rowList),
      spareRows: pointerTo(local.spareRows),
      pairs: pointerTo(local.pairs),
      cells: pointerTo(local.cells),
      marks: pointerTo(local.marks),
      sums: pointerTo(local.sums),
      sides: pointerTo(local.sides),
    };
  }

  /** `draws` says how often the tree learns from each row, and is not all zeros. */
  grow(draws: Uint8Array, seed: number): TreeNode {
    const { set } = this;
    const { examples } = this.place;
    const { rowList } = this.local;
    let count = 0;
    for (let row = 0; row < set.rows; row++) {
      examples[2 * row] = labelOf(set, row);
      examples[2 * row + 1] = draws[row] * (set.weights ? Math.max(set.weights[row], Number.EPSILON) : 1);
      rowList[count] = row;
      count += Math.min(draws[row], 1);
    }
    return this.growNode(0, count, 0, seed);
  }

  private growNode(start: number, end: number, depth: number, seed: number): TreeNode {
    const { recipe, target, pointers } = this;
    const { binnings, kernels, examples } = this.place;
    const { sides } = this.local;
    const { node, total, noise } = target.open(examples, start, end);
    const count = end - start;
    if (noise === 0 || depth === recipe.maxDepth || count < 2 * recipe.minRows) return node;
    const rows = pointers.rowList + start * Int32Array.BYTES_PER_ELEMENT;
    this.rows = rows;
    this.count = count;
    const leastGain = recipe.minGain === 0 ? -Infinity : (recipe.minGain * total.hessian) / target.gainUnit;
    const split = this.finder.search({ total, seed, noise, leastGain, unpack: this.unpack }, sides, 0);
    if (split.input < 0) return node;
    node.branch = branchOf(split, binnings[split.input], sides, 0, target.gainUnit);
    const { column, width } = this.layouts[split.input];
    const middle = start + kernels.partitionRows(rows, count, column, width, pointers.sides, pointers.spareRows);
    node.left = this.growNode(start, middle, depth + 1, randomBits(seed, -2));
    node.right = this.growNode(middle, end, depth + 1, randomBits(seed, -3));
    return node;
  }

  private readonly unpack = (input: number): number => {
    const { rows, count } = this;
    const { kernels, space, context } = this.place;
    const { pairs, cells, marks, sums } = this.pointers;
    const { column, inRow, width, bins, minRows } = this.layouts[input];
    if (count < minRows) return 0;
    const readsRows = inRow >= 0 && count * SPARSE_NODE_RATIO < this.set.rows;
    if (count > BYTE_BINS) context.checkCancelled();
    const first = readsRows ? inRow : column;
    const step = readsRows ? space.stride : width;
    this.target.prepare(rows, count, first, step, width, this.filled);
    this.filled = kernels.sumByBin(rows, count, first, step, width, pairs, bins, cells, marks, sums);
    return this.filled;
  };
}
