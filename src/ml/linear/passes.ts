// Passes over the training rows, on all threads. The chunks are dealt into shards whose number goes by the shape of the
// data alone. Each shard has its own sums, which are added in order, so the thread count does not show in the result.

import { allocateShared } from "../../columns/memory.ts";
import type { TaskContext } from "../../runtime/task.ts";
import type { Team } from "../../runtime/team.ts";
import { outputCount } from "../link.ts";
import type { TrainingSet } from "../training-set.ts";
import { CHUNK_ROWS, Chunk } from "./chunk.ts";
import { type Design, entriesPerRow } from "./design.ts";
import { type Loss, logisticLoss, type ScoredRows, softmaxLoss, squaredLoss } from "./losses.ts";

const MOST_SHARDS = 64;
/** A shard must have this many products to do, and this many for each of its sums, to be worth its overhead. */
const SMALLEST_SHARD = 30_000;
const PRODUCTS_PER_SUM = 4;
const MOST_PARTIAL_SUMS = 1 << 23;

/** What the threads of one fit share. X is the matrix that `Chunk` describes. */
export interface PassMemory {
  /** Output by output, a factor for each column of X. */
  readonly factors: Float64Array;
  /** Output by output, X times its factors, as of the last gradient. */
  readonly scores: Float64Array;
  /** For each shard: the gradient by the factors, and then the loss. */
  readonly gradients: readonly Float64Array[];
  /** For each shard: a square of `Chunk.addGram` for each pair of outputs (0, 0), (1, 0), (1, 1), (2, 0), … */
  readonly grams: readonly Float64Array[];
  /** One word: how many rows of each chunk count for the grams. */
  readonly sampledRows: Int32Array;
}

function allocateShards(rows: number, products: number, sums: number): Float64Array[] {
  const worthwhile = Math.min(products / SMALLEST_SHARD, products / sums / PRODUCTS_PER_SUM, MOST_PARTIAL_SUMS / sums);
  const shards = Math.max(1, Math.min(Math.floor(worthwhile), Math.ceil(rows / CHUNK_ROWS), MOST_SHARDS));
  // A cache line lies between the shards, so that their threads do not contend for it.
  const stride = sums + 8;
  const all = allocateShared(Float64Array, shards * stride);
  return Array.from({ length: shards }, (_, shard) => all.subarray(shard * stride, shard * stride + sums));
}

export function allocatePassMemory(set: TrainingSet, design: Design, needsGrams: boolean): PassMemory {
  const { rows } = set;
  const outputs = outputCount(set.outcome);
  const width = design.means.length + 1;
  const entries = entriesPerRow(design, rows);
  const pairs = (outputs * (outputs + 1)) / 2;
  return {
    factors: allocateShared(Float64Array, outputs * width),
    scores: allocateShared(Float64Array, outputs * rows),
    gradients: allocateShards(rows, rows * entries * outputs, outputs * width + 1),
    grams: needsGrams ? allocateShards(rows, (rows * entries ** 2 * pairs) / 2, pairs * width ** 2) : [],
    sampledRows: allocateShared(Int32Array, 1),
  };
}

export interface PassInput {
  readonly set: TrainingSet;
  readonly design: Design;
  readonly centres: Float64Array;
  readonly targets: Float64Array;
  readonly memory: PassMemory;
}

function lossOf({ outcome }: TrainingSet): Loss {
  if (outcome.task === "regression") return squaredLoss;
  return outcome.classes.length === 2 ? logisticLoss(outcome.positiveClass) : softmaxLoss;
}

function addUp([total, ...others]: readonly Float64Array[]): Float64Array {
  for (const sums of others) for (let at = 0; at < total.length; at++) total[at] += sums[at];
  return total;
}

/** Every thread makes one, and the team's leader calls it. The sums that it gives last until the next pass. */
export class Passes {
  private readonly input: PassInput;
  private readonly context: TaskContext;
  private readonly loss: Loss;
  private readonly chunk: Chunk;
  private readonly width: number;
  private readonly buffers: Float64Array[];
  private readonly equalWeights = new Float64Array(CHUNK_ROWS).fill(1);
  private readonly runGradients: (shards: number) => void;
  private readonly runGrams: (shards: number) => void;

  constructor(input: PassInput, team: Team, context: TaskContext) {
    const { set, design, centres } = input;
    this.input = input;
    this.context = context;
    this.loss = lossOf(set);
    this.chunk = new Chunk(set, design.blocks, centres);
    this.width = centres.length;
    this.buffers = Array.from({ length: outputCount(set.outcome) }, () => new Float64Array(CHUNK_ROWS));
    this.runGradients = team.definePhase((shard) => this.sumGradients(shard));
    this.runGrams = team.definePhase((shard) => this.sumGrams(shard));
  }

  /** At the memory's `factors`, laid out like one of its `gradients`. */
  gradient(): Float64Array {
    const { gradients } = this.input.memory;
    this.runGradients(gradients.length);
    return addUp(gradients);
  }

  /** At the last gradient's factors, from about `share` of the rows, whose number it also gives. */
  grams(share: number): { grams: Float64Array; rows: number } {
    const { set, memory } = this.input;
    const sampled = Math.ceil(share * CHUNK_ROWS);
    memory.sampledRows[0] = sampled;
    this.runGrams(memory.grams.length);
    const rows = Math.floor(set.rows / CHUNK_ROWS) * sampled + Math.min(set.rows % CHUNK_ROWS, sampled);
    return { grams: addUp(memory.grams), rows };
  }

  /** Moves to the first `most` rows of each of the shard's chunks in turn. */
  private *chunksOf(shard: number, shards: number, most: number): Generator<ScoredRows> {
    const { set, targets, memory } = this.input;
    const chunks = Math.ceil(set.rows / CHUNK_ROWS);
    const firstRow = (index: number): number => Math.floor((index * chunks) / shards) * CHUNK_ROWS;
    for (let start = firstRow(shard); start < firstRow(shard + 1); start += CHUNK_ROWS) {
      const end = Math.min(start + most, set.rows);
      this.context.checkCancelled();
      this.chunk.moveTo(start, end - start);
      yield {
        scores: this.buffers.map((_, output) =>
          memory.scores.subarray(output * set.rows + start, output * set.rows + end),
        ),
        targets: targets.subarray(start, end),
        weights: set.weights?.subarray(start, end) ?? this.equalWeights.subarray(0, end - start),
      };
    }
  }

  private sumGradients(shard: number): void {
    const { chunk, width } = this;
    const { factors, gradients } = this.input.memory;
    const sums = gradients[shard].fill(0);
    for (const rows of this.chunksOf(shard, gradients.length, CHUNK_ROWS)) {
      const slopes = this.buffers.map((buffer) => buffer.subarray(0, rows.targets.length));
      for (const [output, scores] of rows.scores.entries()) chunk.multiply(factors.subarray(output * width), scores);
      sums[factors.length] += this.loss.differentiate(rows, slopes);
      for (const [output, slope] of slopes.entries()) chunk.addTransposed(slope, sums.subarray(output * width));
    }
  }

  private sumGrams(shard: number): void {
    const { grams, sampledRows } = this.input.memory;
    const [curvatures] = this.buffers;
    const sums = grams[shard].fill(0);
    for (const rows of this.chunksOf(shard, grams.length, sampledRows[0])) {
      const writeCurvatures = this.loss.curvatures(rows);
      for (let output = 0, pair = 0; output < rows.scores.length; output++) {
        for (let other = 0; other <= output; other++, pair++) {
          writeCurvatures(output, other, curvatures);
          this.chunk.addGram(curvatures, sums.subarray(pair * this.width ** 2));
        }
      }
    }
  }
}
