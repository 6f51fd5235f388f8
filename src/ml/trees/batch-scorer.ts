import { type Allocator, scratch } from "../../columns/memory.ts";
import { roundUp } from "./arena.ts";
import { BinnedBatch } from "./binned-batch.ts";
import { widthOf } from "./binning.ts";
import { countTrees, type Forest, hasShares, LEAF } from "./forest.ts";
import type { InputReader } from "./inputs.ts";
import { pointerTo } from "./kernels.ts";

/** A sweep numbers leaves with a byte. */
const MOST_SWEPT_LEAVES = 256;
const SWEEP_STEP_ROWS = 64;

function layOut({ baseScores }: Forest, rows: number, take: Allocator) {
  return {
    scores: take(Float64Array, baseScores.length * rows),
    leaves: take(Uint8Array, rows),
    leafValues: take(Float64Array, MOST_SWEPT_LEAVES),
    allRows: take(Int32Array, rows),
    rowList: take(Int32Array, rows),
    spareRows: take(Int32Array, rows),
  };
}

/**
 * Scores many rows at once, by applying each split to a column of bins. Small trees over byte columns are swept, as the
 * sweep kernels describe. Other trees partition the rows, as they did in training.
 */
export class BatchScorer {
  /** The most rows in a batch. */
  readonly capacity: number;
  private readonly forest: Forest;
  private readonly batch: BinnedBatch<ReturnType<typeof layOut>>;
  private readonly isSwept: readonly boolean[];

  constructor(forest: Forest, rows: number) {
    this.capacity = roundUp(rows, SWEEP_STEP_ROWS);
    this.forest = forest;
    this.batch = new BinnedBatch(forest, this.capacity, (take) => layOut(forest, this.capacity, take));
    const { roots, binnings } = forest;
    const isWide = (input: number): boolean => input !== LEAF && widthOf(binnings[input]) > 1;
    const hasWide = forest.usedInputs.some(isWide);
    this.isSwept = Array.from(roots.subarray(1), (end, tree) => {
      const isSmall = end - roots[tree] < 2 * MOST_SWEPT_LEAVES;
      return isSmall && !hasShares(forest) && !(hasWide && forest.input.subarray(roots[tree], end).some(isWide));
    });
  }

  /** The base scores plus the leaves, output by output, in scratch memory. */
  sum(read: InputReader, rows: number): Float64Array {
    const { forest, capacity } = this;
    const { baseScores, roots } = forest;
    const space = this.batch.own;
    this.batch.load(read, rows);
    for (const [output, base] of baseScores.entries())
      space.scores.fill(base, output * capacity, (output + 1) * capacity);
    space.leaves.fill(0);
    for (let row = 0; row < rows; row++) space.allRows[row] = row;
    for (let tree = 0; tree < countTrees(forest); tree++) {
      const scores = pointerTo(space.scores, (tree % baseScores.length) * capacity);
      if (this.isSwept[tree]) {
        this.sweep(roots[tree], roots[tree + 1], roundUp(rows, SWEEP_STEP_ROWS), scores);
      } else {
        space.rowList.set(space.allRows);
        this.partition(roots[tree], pointerTo(space.rowList), rows, scores);
      }
    }
    const scores = scratch(Float64Array, baseScores.length * rows);
    for (let output = 0; output < baseScores.length; output++) {
      scores.set(space.scores.subarray(output * capacity, output * capacity + rows), output * rows);
    }
    return scores;
  }

  private sweep(root: number, end: number, rows: number, scores: number): void {
    const { kernels, own: space, columns } = this.batch;
    const { input, split, rightChild, nullGoesRight, value, binnings } = this.forest;
    const leaves = pointerTo(space.leaves);
    let firstLeaf = 0;
    for (let node = root; node < end; node++) {
      if (input[node] === LEAF) {
        space.leafValues[firstLeaf++] = value[node];
        continue;
      }
      const column = columns[input[node]];
      const leftLeaves = (rightChild[node] - node) >> 1;
      if (binnings[input[node]].edges) {
        kernels.sweepNumbers(leaves, rows, column, firstLeaf, leftLeaves, split[node], nullGoesRight[node]);
      } else {
        kernels.sweepCategories(leaves, rows, column, firstLeaf, leftLeaves, this.batch.loadSet(node));
      }
    }
    kernels.addLeaves(leaves, rows, pointerTo(space.leafValues), scores);
  }

  private partition(node: number, rows: number, count: number, scores: number): void {
    const { batch, forest } = this;
    const { input, rightChild, binnings } = forest;
    if (count === 0) return;
    if (input[node] === LEAF) {
      if (hasShares(forest)) this.addShares(node, rows, count);
      else batch.kernels.addToScores(rows, count, scores, forest.value[node]);
      return;
    }
    const column = batch.columns[input[node]];
    const width = widthOf(binnings[input[node]]);
    const spare = pointerTo(batch.own.spareRows);
    const left = batch.kernels.partitionRows(rows, count, column, width, batch.loadSides(node), spare);
    this.partition(node + 1, rows, left, scores);
    this.partition(rightChild[node], rows + left * Int32Array.BYTES_PER_ELEMENT, count - left, scores);
  }

  private addShares(leaf: number, rows: number, count: number): void {
    const { kernels, own } = this.batch;
    const { firstShares, shareClasses, shares } = this.forest;
    for (let at = firstShares[leaf]; at < firstShares[leaf + 1]; at++) {
      kernels.addToScores(rows, count, pointerTo(own.scores, shareClasses[at] * this.capacity), shares[at]);
    }
  }
}
