// Products of the design matrix with vectors, a cache-sized run of rows at a time.

import type { Float64Vector } from "../../columns/vector.ts";
import { featureRange, type TrainingSet } from "../training-set.ts";
import type { Block, DenseBlock, LevelsBlock, SparseBlock } from "./blocks.ts";

export const CHUNK_ROWS = 1024;
/** Dense columns are read this many at a time, which shares the loop's overhead and keeps the adders busy. */
export const LANES = 4;

/** `scores += Σ factors[j] (columns[j] − centres[j])`, over the four columns from `first` on. */
function addFour(
  columns: Float64Array[],
  centres: Float64Array,
  first: number,
  factors: Float64Array,
  scores: Float64Array,
): void {
  const [a, b, c, d] = [columns[first], columns[first + 1], columns[first + 2], columns[first + 3]];
  const [centreA, centreB, centreC, centreD] = [
    centres[first],
    centres[first + 1],
    centres[first + 2],
    centres[first + 3],
  ];
  const [factorA, factorB, factorC, factorD] = [
    factors[first],
    factors[first + 1],
    factors[first + 2],
    factors[first + 3],
  ];
  for (let row = 0; row < scores.length; row++) {
    const left = factorA * (a[row] - centreA) + factorB * (b[row] - centreB);
    scores[row] += left + (factorC * (c[row] - centreC) + factorD * (d[row] - centreD));
  }
}

/** `products[j] = (columns[j] − centres[j]) · vector`, for the four columns from `first` on. */
function dotFour(
  columns: Float64Array[],
  centres: Float64Array,
  first: number,
  vector: Float64Array,
  products: Float64Array,
): void {
  const [a, b, c, d] = [columns[first], columns[first + 1], columns[first + 2], columns[first + 3]];
  const [centreA, centreB, centreC, centreD] = [
    centres[first],
    centres[first + 1],
    centres[first + 2],
    centres[first + 3],
  ];
  let [sumA, sumB, sumC, sumD] = [0, 0, 0, 0];
  for (let row = 0; row < vector.length; row++) {
    const value = vector[row];
    sumA += value * (a[row] - centreA);
    sumB += value * (b[row] - centreB);
    sumC += value * (c[row] - centreC);
    sumD += value * (d[row] - centreD);
  }
  products[first] = sumA;
  products[first + 1] = sumB;
  products[first + 2] = sumC;
  products[first + 3] = sumD;
}

function addLevels({ column, levels }: LevelsBlock, start: number, factors: Float64Array, scores: Float64Array): void {
  for (let row = 0; row < scores.length; row++) scores[row] += factors[column + levels[start + row]];
}

function dotLevels({ column, levels }: LevelsBlock, start: number, vector: Float64Array, sums: Float64Array): void {
  for (let row = 0; row < vector.length; row++) sums[column + levels[start + row]] += vector[row];
}

function addSparse(block: SparseBlock, start: number, factors: Float64Array, scores: Float64Array): void {
  const { column, offsets, indices, values } = block;
  for (let row = 0; row < scores.length; row++) {
    const end = offsets[start + row + 1];
    let sum = 0;
    for (let entry = offsets[start + row]; entry < end; entry++)
      sum += factors[column + indices[entry]] * values[entry];
    scores[row] += sum;
  }
}

function dotSparse(block: SparseBlock, start: number, vector: Float64Array, sums: Float64Array): void {
  const { column, offsets, indices, values } = block;
  for (let row = 0; row < vector.length; row++) {
    const end = offsets[start + row + 1];
    const value = vector[row];
    for (let entry = offsets[start + row]; entry < end; entry++) sums[column + indices[entry]] += value * values[entry];
  }
}

const ONES = new Float64Array(CHUNK_ROWS).fill(1);

/**
 * One thread's window on some rows of the matrix X, which has the design's columns and then a column of ones. Dense
 * columns are read as distances from their centres, so that a huge offset costs no digits.
 */
export class Chunk {
  /** The columns of X that are dense, ending with the ones. */
  private readonly denseColumns: Int32Array;
  /** These have an entry for each dense column, and then padding up to a multiple of `LANES`. */
  private readonly dense: Float64Array[];
  private readonly centres: Float64Array;
  private readonly perDense: Float64Array;
  private readonly denseBlocks: readonly DenseBlock[];
  private readonly otherBlocks: readonly (LevelsBlock | SparseBlock)[];
  private readonly set: TrainingSet;
  private readonly width: number;
  private weighted: Float64Array | undefined;
  private start = 0;
  private length = 0;

  /** `centres` has an entry for each column of X. */
  constructor(set: TrainingSet, blocks: readonly Block[], centres: Float64Array) {
    this.set = set;
    this.width = centres.length;
    this.denseBlocks = blocks.filter((block) => block.kind === "dense");
    this.otherBlocks = blocks.filter((block) => block.kind !== "dense");
    this.denseColumns = Int32Array.from([...this.denseBlocks.map((block) => block.column), this.width - 1]);
    const padded = Math.ceil(this.denseColumns.length / LANES) * LANES;
    this.dense = new Array<Float64Array>(padded).fill(ONES);
    this.centres = Float64Array.from(this.dense, (_, index) => centres[this.denseColumns[index]] ?? 0);
    this.perDense = new Float64Array(padded);
  }

  moveTo(start: number, length: number): void {
    this.start = start;
    this.length = length;
    this.denseBlocks.forEach(({ source }, index) => {
      this.dense[index] =
        typeof source === "number" ? this.readInPlace(source) : source.subarray(start, start + length);
    });
  }

  /** `scores = X factors`. */
  multiply(factors: Float64Array, scores: Float64Array): void {
    const { dense, denseColumns, centres, perDense, start } = this;
    const ones = denseColumns.length - 1;
    perDense.fill(0);
    for (let index = 0; index < ones; index++) perDense[index] = factors[denseColumns[index]];
    scores.fill(factors[denseColumns[ones]]);
    for (let first = 0; first < ones; first += LANES) addFour(dense, centres, first, perDense, scores);
    for (const block of this.otherBlocks) {
      if (block.kind === "levels") addLevels(block, start, factors, scores);
      else addSparse(block, start, factors, scores);
    }
  }

  /** `sums += Xᵀ vector`. */
  addTransposed(vector: Float64Array, sums: Float64Array): void {
    this.addProducts(vector, sums, this.denseColumns.length);
  }

  /**
   * Adds to the square matrix `gram` a part G of Xᵀ diag(weights) X, with each pair of columns on just one side of the
   * diagonal, either one.
   */
  addGram(weights: Float64Array, gram: Float64Array): void {
    const { dense, denseColumns, centres, width, length } = this;
    this.weighted ??= new Float64Array(CHUNK_ROWS);
    const weighted = this.weighted.subarray(0, length);
    denseColumns.forEach((column, index) => {
      const values = dense[index];
      const centre = centres[index];
      for (let row = 0; row < length; row++) weighted[row] = weights[row] * (values[row] - centre);
      this.addProducts(weighted, gram.subarray(column * width, (column + 1) * width), index + 1);
    });
    if (this.otherBlocks.length > 0) this.addSparseGram(weights, gram);
  }

  /** Like `addTransposed`, but of the dense columns it takes only the first few. */
  private addProducts(vector: Float64Array, sums: Float64Array, denseCount: number): void {
    const { dense, denseColumns, centres, perDense, start } = this;
    for (let first = 0; first < denseCount; first += LANES) dotFour(dense, centres, first, vector, perDense);
    for (let index = 0; index < denseCount; index++) sums[denseColumns[index]] += perDense[index];
    for (const block of this.otherBlocks) {
      if (block.kind === "levels") dotLevels(block, start, vector, sums);
      else dotSparse(block, start, vector, sums);
    }
  }

  private addSparseGram(weights: Float64Array, gram: Float64Array): void {
    const { otherBlocks, width, start } = this;
    const columns = new Int32Array(width);
    const values = new Float64Array(width);
    for (let row = start; row < start + this.length; row++) {
      let count = 0;
      for (const block of otherBlocks) {
        if (block.kind === "levels") {
          columns[count] = block.column + block.levels[row];
          values[count++] = 1;
          continue;
        }
        for (let entry = block.offsets[row]; entry < block.offsets[row + 1]; entry++) {
          columns[count] = block.column + block.indices[entry];
          values[count++] = block.values[entry];
        }
      }
      for (let entry = 0; entry < count; entry++) {
        const line = columns[entry] * width;
        const weighted = weights[row - start] * values[entry];
        for (let other = 0; other <= entry; other++) gram[line + columns[other]] += weighted * values[other];
      }
    }
  }

  private readInPlace(feature: number): Float64Array {
    const parts = featureRange(this.set, feature, this.start, this.start + this.length) as Float64Vector[];
    if (parts.length === 1) return parts[0].values;
    const joined = new Float64Array(this.length);
    let filled = 0;
    for (const { values } of parts) {
      joined.set(values, filled);
      filled += values.length;
    }
    return joined;
  }
}
