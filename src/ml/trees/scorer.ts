import { scratch } from "../../columns/memory.ts";
import { BatchScorer } from "./batch-scorer.ts";
import { binOf } from "./binning.ts";
import { addLeaf, countTrees, divisorOf, type Forest, findLeaves } from "./forest.ts";
import type { InputReader } from "./inputs.ts";

/** Gives a batch's scores, output by output, in scratch memory. */
export type ForestScorer = (read: InputReader, rows: number) => Float64Array;

/** Follows each row down each tree. It needs no preparation, which suits a few rows. */
function walkForest(forest: Forest, read: InputReader, rows: number, [leaves, open]: Int32Array[]): Float64Array {
  const { binnings, baseScores } = forest;
  const values = scratch(Float64Array, rows);
  const bins = scratch(Uint16Array, rows * binnings.length);
  for (const input of forest.usedInputs) {
    read(input, values);
    for (let row = 0; row < rows; row++) bins[row * binnings.length + input] = binOf(binnings[input], values[row]);
  }
  const scores = scratch(Float64Array, baseScores.length * rows);
  for (const [output, base] of baseScores.entries()) scores.fill(base, output * rows, (output + 1) * rows);
  for (let row = 0; row < rows; row++) {
    findLeaves(forest, bins, row * binnings.length, leaves, open);
    for (let tree = 0; tree < leaves.length; tree++) addLeaf(forest, tree, leaves[tree], scores, row, rows);
  }
  return scores;
}

/** Below this many rows, visiting every node once costs more than following each row. */
const FEWEST_BATCH_ROWS = 48;

/** Both ways add the same doubles in the same order, so a row's score does not depend on its batch. */
export function createForestScorer(forest: Forest): ForestScorer {
  const divisor = divisorOf(forest);
  const byTree = [new Int32Array(countTrees(forest)), new Int32Array(countTrees(forest))];
  let batchScorer: BatchScorer | undefined;
  const sum: ForestScorer = (read, rows) => {
    if (rows < FEWEST_BATCH_ROWS) return walkForest(forest, read, rows, byTree);
    if (!batchScorer || batchScorer.capacity < rows) batchScorer = new BatchScorer(forest, rows);
    return batchScorer.sum(read, rows);
  };
  return (read, rows) => {
    const scores = sum(read, rows);
    if (divisor !== 1) for (let at = 0; at < scores.length; at++) scores[at] /= divisor;
    return scores;
  };
}
