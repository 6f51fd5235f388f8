// Minimises a quadratic plus an L1 penalty: the step of Newton's method.

import type { Point } from "./objective.ts";

/**
 * This share of the diagonal is added to it. Collinear columns then share their effect where the equations would have
 * no single answer, and the next iteration takes back what little it changes elsewhere.
 */
const DAMPING = 1e-11;
const SWEEPS_PER_ROUND = 20;
const MOST_ROUNDS = 100;
/** Coordinate descent has settled when a sweep gains less than this share of what all sweeps have. */
const SETTLED = 1e-14;

/** Overwrites the lower triangle of a symmetric matrix with its Cholesky factor, unless it is not positive definite. */
function factorize(matrix: Float64Array, size: number): boolean {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row * size + column];
      for (let at = 0; at < column; at++) rest -= matrix[row * size + at] * matrix[column * size + at];
      if (column === row && !(rest > 0)) return false;
      matrix[row * size + column] = column === row ? Math.sqrt(rest) : rest / matrix[column * size + column];
    }
  }
  return true;
}

/** Overwrites `vector` with the x for which L Lᵀ x is that vector. */
function substitute(factor: Float64Array, vector: Float64Array): void {
  const size = vector.length;
  for (let row = 0; row < size; row++) {
    for (let at = 0; at < row; at++) vector[row] -= factor[row * size + at] * vector[at];
    vector[row] /= factor[row * size + row];
  }
  for (let row = size - 1; row >= 0; row--) {
    vector[row] /= factor[row * size + row];
    for (let at = 0; at < row; at++) vector[at] -= factor[row * size + at] * vector[row];
  }
}

class Quadratic {
  readonly parameters: Float64Array;
  private readonly gradient: Float64Array;
  private readonly hessian: Float64Array;
  private readonly l1: Float64Array;
  private readonly size: number;
  /** What is added to the diagonal, per unit of damping. */
  private readonly ridge: Float64Array;

  constructor({ parameters, gradient }: Point, hessian: Float64Array, l1: Float64Array) {
    const size = parameters.length;
    this.parameters = parameters.slice();
    this.gradient = gradient.slice();
    this.hessian = hessian;
    this.l1 = l1;
    this.size = size;
    const diagonal = parameters.map((_, at) => Math.abs(hessian[at * size + at]));
    const typical = diagonal.reduce((sum, value) => sum + value) / size || 1;
    this.ridge = diagonal.map((value) => value + typical / size);
  }

  /** Minimises along each parameter in turn, and gives about twice the gain. */
  sweep(): number {
    const { parameters, gradient, hessian, l1, size } = this;
    let gain = 0;
    for (let at = 0; at < size; at++) {
      const curvature = Math.max(hessian[at * size + at], 0) + DAMPING * this.ridge[at];
      const pull = curvature * parameters[at] - gradient[at];
      const best = Math.abs(pull) > l1[at] ? (pull - Math.sign(pull) * l1[at]) / curvature : 0;
      gain += curvature * (best - parameters[at]) ** 2;
      this.move(at, best);
    }
    return gain;
  }

  /** Heads for the minimum among parameters of the present signs, and stops where the first of them reaches 0. */
  solveOnSupport(): void {
    const { parameters, gradient, l1 } = this;
    const support = [...parameters.keys()].filter((at) => l1[at] === 0 || parameters[at] !== 0);
    const step = Float64Array.from(support, (at) => -gradient[at] - Math.sign(parameters[at]) * l1[at]);
    substitute(this.factorOf(support), step);
    const reaches = support.map((at, index) =>
      l1[at] > 0 && parameters[at] * step[index] < 0 ? -parameters[at] / step[index] : Infinity,
    );
    const length = Math.min(1, ...reaches);
    for (const [index, at] of support.entries()) {
      this.move(at, reaches[index] === length ? 0 : parameters[at] + length * step[index]);
    }
  }

  /** Rounding can leave a singular matrix slightly indefinite, which more damping cures. */
  private factorOf(support: readonly number[]): Float64Array {
    const count = support.length;
    const matrix = new Float64Array(count * count);
    for (let damping = DAMPING; damping < Infinity; damping *= 100) {
      support.forEach((at, row) => {
        for (let column = 0; column <= row; column++)
          matrix[row * count + column] = this.hessian[at * this.size + support[column]];
        matrix[row * count + row] += damping * this.ridge[at];
      });
      if (factorize(matrix, count)) return matrix;
    }
    throw new Error("the Hessian is not finite");
  }

  private move(at: number, value: number): void {
    const { parameters, gradient, hessian, size } = this;
    const change = value - parameters[at];
    if (change === 0) return;
    parameters[at] = value;
    for (let other = 0; other < size; other++) gradient[other] += change * hessian[at * size + other];
    gradient[at] += change * DAMPING * this.ridge[at];
  }
}

/**
 * The parameters that minimise the objective's quadratic model about `point`. Coordinate descent finds which of them
 * are 0 but crawls where columns are correlated, so it takes turns with exact solutions for the others.
 */
export function minimizeQuadratic(
  point: Point,
  hessian: Float64Array,
  l1: Float64Array,
  checkCancelled: () => void,
): Float64Array {
  const quadratic = new Quadratic(point, hessian, l1);
  if (l1.every((penalty) => penalty === 0)) {
    quadratic.solveOnSupport();
    return quadratic.parameters;
  }
  for (let sweeps = 1, total = 0; sweeps <= MOST_ROUNDS * SWEEPS_PER_ROUND; sweeps++) {
    checkCancelled();
    const gain = quadratic.sweep();
    total += gain;
    if (gain <= SETTLED * total) break;
    if (sweeps % SWEEPS_PER_ROUND === 0) quadratic.solveOnSupport();
  }
  return quadratic.parameters;
}
