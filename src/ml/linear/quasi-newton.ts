// L-BFGS, which becomes OWL-QN with an L1 penalty: each step then stays within one orthant, where that is linear.

import { type Descent, dot, type Objective, type Point } from "./objective.ts";

const MOST_CORRECTIONS = 10;
const FEWEST_CORRECTIONS = 3;
const MOST_REMEMBERED_NUMBERS = 1 << 25;
const SUFFICIENT_GAIN = 1e-4;
const MOST_BACKTRACKS = 40;
/** Single iterations can stall far from the optimum, so progress is judged over this many. */
const JUDGED_ITERATIONS = 5;

/** A past step, and how the gradient changed along it. */
interface Correction {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

function addScaled(sum: Float64Array, factor: number, vector: Float64Array): void {
  for (let at = 0; at < sum.length; at++) sum[at] += factor * vector[at];
}

/** The direction of steepest descent. It is 0 for a parameter at 0 whose slope is less than its penalty. */
function steepestDescent({ parameters, gradient }: Point, l1: Float64Array): Float64Array {
  const descent = new Float64Array(parameters.length);
  for (let at = 0; at < descent.length; at++) {
    const slope = gradient[at];
    if (parameters[at] !== 0) descent[at] = -slope - Math.sign(parameters[at]) * l1[at];
    else if (Math.abs(slope) > l1[at]) descent[at] = Math.sign(slope) * l1[at] - slope;
  }
  return descent;
}

/** `descent` times the inverse Hessian that the corrections imply. With none, it is cut to a length of at most 1. */
function directionOf(descent: Float64Array, corrections: readonly Correction[]): Float64Array {
  const direction = descent.slice();
  const factors = new Float64Array(corrections.length);
  for (let index = corrections.length - 1; index >= 0; index--) {
    const { step, change, curvature } = corrections[index];
    factors[index] = dot(step, direction) / curvature;
    addScaled(direction, -factors[index], change);
  }
  const last = corrections.at(-1);
  const scale = last
    ? last.curvature / dot(last.change, last.change)
    : 1 / Math.max(1, Math.sqrt(dot(descent, descent)));
  for (let at = 0; at < direction.length; at++) direction[at] *= scale;
  for (const [index, { step, change, curvature }] of corrections.entries()) {
    addScaled(direction, factors[index] - dot(change, direction) / curvature, step);
  }
  return direction;
}

/** Backtracks along `direction` to a point that is enough lower. A penalised parameter stops at 0 rather than cross. */
function searchLine(objective: Objective, point: Point, descent: Float64Array, direction: Float64Array): Point | null {
  const { l1 } = objective;
  const from = point.parameters;
  for (let tries = 0, length = 1; tries < MOST_BACKTRACKS; tries++, length /= 2) {
    const parameters = new Float64Array(from.length);
    let promise = 0;
    for (let at = 0; at < from.length; at++) {
      const value = from[at] + length * direction[at];
      if (l1[at] === 0 || value * (from[at] || descent[at]) > 0) parameters[at] = value;
      promise += descent[at] * (parameters[at] - from[at]);
    }
    if (!(promise > 0)) continue;
    const next = objective.evaluate(parameters);
    if (next.value <= point.value - SUFFICIENT_GAIN * promise) return next;
  }
  return null;
}

/** Parameters that stayed at 0 are left out, so that the corrections describe the curvature among those that move. */
function correctionOf(from: Point, to: Point): Correction {
  const step = new Float64Array(from.parameters.length);
  const change = new Float64Array(step.length);
  for (let at = 0; at < step.length; at++) {
    step[at] = to.parameters[at] - from.parameters[at];
    if (step[at] !== 0 || to.parameters[at] !== 0) change[at] = to.gradient[at] - from.gradient[at];
  }
  return { step, change, curvature: dot(step, change) };
}

/** `negligible` is a gain in the objective that is too small to go on for. */
export function* quasiNewton(objective: Objective, start: Point, negligible: number): Descent {
  const affordable = Math.floor(MOST_REMEMBERED_NUMBERS / 2 / start.parameters.length);
  const remembered = Math.max(FEWEST_CORRECTIONS, Math.min(MOST_CORRECTIONS, affordable));
  const values = [start.value];
  let corrections: Correction[] = [];
  for (let point = start; ; ) {
    const descent = steepestDescent(point, objective.l1);
    const next = searchLine(objective, point, descent, directionOf(descent, corrections));
    if (!next) {
      if (corrections.length === 0) return objective.evaluate(point.parameters);
      corrections = [];
      continue;
    }
    const correction = correctionOf(point, next);
    if (correction.curvature > 0) corrections = [...corrections, correction].slice(-remembered);
    point = next;
    values.push(point.value);
    if ((values.at(-1 - JUDGED_ITERATIONS) ?? Infinity) - point.value <= negligible) return point;
    yield point;
  }
}
