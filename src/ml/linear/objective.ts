import type { Passes, PassInput } from "./passes.ts";
import type { Coordinates } from "./problem.ts";

/** Parameters, with the whole objective there and the gradient of its smooth part. */
export interface Point {
  readonly parameters: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
}

/** A smooth convex function plus `Σ l1 |parameter|`. A `stride` above 1 estimates it from one in so many rows. */
export interface Objective {
  readonly l1: Float64Array;
  evaluate(parameters: Float64Array, stride?: number): Point;
  /** The smooth part's second derivatives at the point last evaluated: a square for each of the memory's `pairs`. */
  hessianBlocks(stride: number): Float64Array[];
  /** Those blocks as one matrix. */
  hessian(stride: number): Float64Array;
}

/** A solver yields the point after each iteration but the last, and returns the optimum. Each was evaluated last. */
export type Descent = Generator<Point, Point>;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** The mean loss plus the penalty. Passes centre only the dense columns, so the others are centred here, by algebra. */
export function createObjective({ design, memory }: PassInput, coordinates: Coordinates, passes: Passes): Objective {
  const { inverseScales, l2 } = coordinates;
  const { factors, pairs } = memory;
  const size = factors.length;
  const width = inverseScales.length;
  const ones = width - 1;
  const shifts = coordinates.centres.slice();
  for (const block of design.blocks) if (block.kind === "dense") shifts[block.column] = 0;
  const l1 = new Float64Array(size);
  for (let first = 0; first < size; first += width) l1.set(coordinates.l1, first);

  function evaluate(parameters: Float64Array, stride = 1): Point {
    for (let first = 0; first < size; first += width) {
      for (let column = 0; column < width; column++)
        factors[first + column] = parameters[first + column] * inverseScales[column];
      factors[first + ones] -= dot(shifts, factors.subarray(first));
    }
    const { sums, rows } = passes.gradient(stride);
    const gradient = new Float64Array(size);
    let penalty = 0;
    for (let first = 0; first < size; first += width) {
      for (let column = 0, at = first; column < width; column++, at++) {
        const slope = ((sums[at] - shifts[column] * sums[first + ones]) * inverseScales[column]) / rows;
        gradient[at] = slope + l2[column] * parameters[at];
        penalty += l1[at] * Math.abs(parameters[at]) + (l2[column] * parameters[at] * parameters[at]) / 2;
      }
    }
    return { parameters, value: sums[size] / rows + penalty, gradient };
  }

  function hessianBlocks(stride: number): Float64Array[] {
    const { sums, rows } = passes.grams(stride);
    return pairs.map(([output, other], pair) => {
      const gram = sums.subarray(pair * width * width);
      const product = (a: number, b: number): number => gram[a * width + b] + (a === b ? 0 : gram[b * width + a]);
      const block = new Float64Array(width * width);
      for (let a = 0; a < width; a++) {
        const centredSum = product(a, ones) - shifts[a] * product(ones, ones);
        for (let b = 0; b <= a; b++) {
          const centred = product(a, b) - shifts[a] * product(ones, b) - shifts[b] * centredSum;
          block[a * width + b] = block[b * width + a] = (centred * inverseScales[a] * inverseScales[b]) / rows;
        }
        if (output === other) block[a * width + a] += l2[a];
      }
      return block;
    });
  }

  function hessian(stride: number): Float64Array {
    const matrix = new Float64Array(size * size);
    hessianBlocks(stride).forEach((block, pair) => {
      const [top, left] = pairs[pair].map((output) => output * width);
      for (let row = 0; row < width; row++) {
        const line = block.subarray(row * width, (row + 1) * width);
        matrix.set(line, (top + row) * size + left);
        matrix.set(line, (left + row) * size + top);
      }
    });
    return matrix;
  }

  return { l1, evaluate, hessianBlocks, hessian };
}
