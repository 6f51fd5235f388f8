import type { Passes, PassInput } from "./passes.ts";
import type { Coordinates } from "./problem.ts";

/** Parameters, with the whole objective there and the gradient of its smooth part. */
export interface Point {
  readonly parameters: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
}

/** A smooth convex function plus `Σ l1 |parameter|`. */
export interface Objective {
  readonly l1: Float64Array;
  /** `share` of the rows gives an estimate. */
  evaluate(parameters: Float64Array, share?: number): Point;
  /** The smooth part's second derivatives at the point last evaluated, estimated from `share` of the rows. */
  hessian(share: number): Float64Array;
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
  const { factors } = memory;
  const size = factors.length;
  const width = inverseScales.length;
  const ones = width - 1;
  const shifts = coordinates.centres.slice();
  for (const block of design.blocks) if (block.kind === "dense") shifts[block.column] = 0;
  const l1 = new Float64Array(size);
  for (let first = 0; first < size; first += width) l1.set(coordinates.l1, first);

  function evaluate(parameters: Float64Array, share = 1): Point {
    for (let first = 0; first < size; first += width) {
      for (let column = 0; column < width; column++)
        factors[first + column] = parameters[first + column] * inverseScales[column];
      factors[first + ones] -= dot(shifts, factors.subarray(first));
    }
    const { sums, rows } = passes.gradient(share);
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

  function hessian(share: number): Float64Array {
    const { sums: grams, rows } = passes.grams(share);
    const matrix = new Float64Array(size * size);
    for (let top = 0, pair = 0; top < size; top += width) {
      for (let left = 0; left <= top; left += width, pair++) {
        const gram = grams.subarray(pair * width * width);
        const product = (a: number, b: number): number => gram[a * width + b] + (a === b ? 0 : gram[b * width + a]);
        for (let a = 0; a < width; a++) {
          const centredSum = product(a, ones) - shifts[a] * product(ones, ones);
          for (let b = 0; b < width; b++) {
            const centred = product(a, b) - shifts[a] * product(ones, b) - shifts[b] * centredSum;
            const value = (centred * inverseScales[a] * inverseScales[b]) / rows;
            matrix[(top + a) * size + left + b] = matrix[(left + b) * size + top + a] = value;
          }
        }
      }
    }
    for (let at = 0; at < size; at++) matrix[at * size + at] += l2[at % width];
    return matrix;
  }

  return { l1, evaluate, hessian };
}
