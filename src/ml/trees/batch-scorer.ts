import { type Allocator, scratch } from "../../columns/memory.ts";
import { createKernelMemory, MAX_MEMORY_BYTES, PAGE_BYTES } from "../../kernels/loader.ts";
import { applyLayout, bytesOfLayout, roundUp } from "./arena.ts";
import { binValues, searchSize, widthOf } from "./binning.ts";
import { type Forest, LEAF } from "./forest.ts";
import { pointerTo, type TreeKernels, treeKernels } from "./kernels.ts";

/** Writes an input's value for each row of the batch to the start of `out`. */
export type InputReader = (input: number, out: Float64Array) => void;

/** A sweep numbers leaves with a byte. */
const MOST_SWEPT_LEAVES = 256;
const SWEEP_STEP_ROWS = 64;

/** Nothing stays in this memory from one batch to the next, so all the scorers of a thread share it. */
let threadMemory: { memory: WebAssembly.Memory; kernels: TreeKernels } | undefined;

function reserveThreadMemory(bytes: number) {
  if (!threadMemory) {
    const memory = createKernelMemory(bytes, MAX_MEMORY_BYTES);
    threadMemory = { memory, kernels: treeKernels(memory) };
  }
  const missing = bytes - threadMemory.memory.buffer.byteLength;
  if (missing > 0) threadMemory.memory.grow(Math.ceil(missing / PAGE_BYTES));
  return threadMemory;
}

function layOut({ binnings, usedInputs, baseScores }: Forest, rows: number, take: Allocator) {
  const mostBins = binnings.reduce((most, { bins }) => Math.max(most, bins), 0);
  /** Where each used input's bins are. */
  const columns = new Array<number>(binnings.length).fill(0);
  for (const input of usedInputs) columns[input] = pointerTo(take(Uint8Array, rows * widthOf(binnings[input])));
  return {
    columns,
    values: take(Float64Array, rows),
    search: take(Float64Array, searchSize(mostBins)),
    scores: take(Float64Array, baseScores.length * rows),
    leaves: take(Uint8Array, rows),
    leafValues: take(Float64Array, MOST_SWEPT_LEAVES),
    set: take(Uint8Array, Math.ceil(mostBins / 8)),
    sides: take(Uint8Array, mostBins),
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
  private readonly kernels: TreeKernels;
  private readonly space: ReturnType<typeof layOut>;
  private readonly isSwept: readonly boolean[];

  constructor(forest: Forest, rows: number) {
    this.capacity = roundUp(rows, SWEEP_STEP_ROWS);
    this.forest = forest;
    const layout = (take: Allocator) => layOut(forest, this.capacity, take);
    const { memory, kernels } = reserveThreadMemory(bytesOfLayout(layout));
    this.kernels = kernels;
    this.space = applyLayout(layout, memory);
    const { roots, binnings } = forest;
    const isWide = (input: number): boolean => input !== LEAF && widthOf(binnings[input]) > 1;
    const hasWide = forest.usedInputs.some(isWide);
    this.isSwept = Array.from(roots.subarray(1), (end, tree) => {
      const isSmall = end - roots[tree] < 2 * MOST_SWEPT_LEAVES;
      return isSmall && !(hasWide && forest.input.subarray(roots[tree], end).some(isWide));
    });
  }

  /** The scores, output by output, in scratch memory. */
  score(read: InputReader, rows: number): Float64Array {
    const { forest, kernels, space, capacity } = this;
    const { baseScores, roots } = forest;
    const values = space.values.subarray(0, rows);
    for (const input of forest.usedInputs) {
      read(input, values);
      binValues(kernels, forest.binnings[input], values, space.search, space.columns[input]);
    }
    for (const [output, base] of baseScores.entries())
      space.scores.fill(base, output * capacity, (output + 1) * capacity);
    space.leaves.fill(0);
    for (let row = 0; row < rows; row++) space.allRows[row] = row;
    for (let tree = 0; tree < roots.length - 1; tree++) {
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
    const { kernels, space } = this;
    const { input, split, rightChild, nullGoesRight, value, binnings } = this.forest;
    const leaves = pointerTo(space.leaves);
    let firstLeaf = 0;
    for (let node = root; node < end; node++) {
      if (input[node] === LEAF) {
        space.leafValues[firstLeaf++] = value[node];
        continue;
      }
      const column = space.columns[input[node]];
      const leftLeaves = (rightChild[node] - node) >> 1;
      if (binnings[input[node]].edges) {
        kernels.sweepNumbers(leaves, rows, column, firstLeaf, leftLeaves, split[node], nullGoesRight[node]);
      } else {
        kernels.sweepCategories(leaves, rows, column, firstLeaf, leftLeaves, this.loadSet(node));
      }
    }
    kernels.addLeaves(leaves, rows, pointerTo(space.leafValues), scores);
  }

  private partition(node: number, rows: number, count: number, scores: number): void {
    const { kernels, space } = this;
    const { input, split, rightChild, nullGoesRight, value, binnings } = this.forest;
    if (count === 0) return;
    if (input[node] === LEAF) {
      kernels.addToScores(rows, count, scores, value[node]);
      return;
    }
    const binning = binnings[input[node]];
    const sides = pointerTo(space.sides);
    if (binning.edges) kernels.fillSides(binning.bins, split[node], nullGoesRight[node], sides);
    else kernels.expandSet(this.loadSet(node), binning.bins, sides);
    const column = space.columns[input[node]];
    const left = kernels.partitionRows(rows, count, column, widthOf(binning), sides, pointerTo(space.spareRows));
    this.partition(node + 1, rows, left, scores);
    this.partition(rightChild[node], rows + left * Int32Array.BYTES_PER_ELEMENT, count - left, scores);
  }

  /** Copies a node's set of categories to where the kernels can read it. */
  private loadSet(node: number): number {
    const { input, split, categorySets, binnings } = this.forest;
    const { set } = this.space;
    const first = split[node];
    const bytes = (binnings[input[node]].bins + 7) >> 3;
    for (let index = 0; index < bytes; index++) set[index] = categorySets[first + index];
    return pointerTo(set);
  }
}
