// Minimises a quadratic plus an L1 penalty: the step of Newton's method.

import { createDivider, DAMPING, ridgeOf } from "./cholesky.ts";
import type { Point } from "./objective.ts";

const SWEEPS_PER_ROUND = 20;
const MOST_ROUNDS = 100;
/** Coordinate descent has settled when a sweep gains less than this share of what all sweeps have. */
const SETTLED = 1e-14;

class Quadratic {
  readonly parameters: Float64Array;
  private readonly gradient: Float64Array;
  private readonly hessian: Float64Array;
  private readonly l1: Float64Array;
  private readonly size: number;
  private readonly ridge: Float64Array;

  constructor({ parameters, gradient }: Point, hessian: Float64Array, l1: Float64Array) {
    this.parameters = parameters.slice();
    this.gradient = gradient.slice();
    this.hessian = hessian;
    this.l1 = l1;
    this.size = parameters.length;
    this.ridge = ridgeOf(hessian);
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
    createDivider(this.hessian, support)(step);
    const reaches = support.map((at, index) =>
      l1[at] > 0 && parameters[at] * step[index] < 0 ? -parameters[at] / step[index] : Infinity,
    );
    const length = Math.min(1, ...reaches);
    for (const [index, at] of support.entries()) {
      this.move(at, reaches[index] === length ? 0 : parameters[at] + length * step[index]);
    }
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
