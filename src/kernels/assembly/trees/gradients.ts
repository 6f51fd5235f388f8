// Each kernel takes `count` rows, a multiple of 4. Scores and targets are doubles, weights floats, and `heldOut` bytes.
// It writes a (gradient, hessian) pair of floats per row, and four doubles to `totals`: the weighted loss of the rows
// that train and of those held out, the sum of squared gradients, and the sum of hessians.

/** e^x for x <= 0, as 2^n times a Taylor polynomial of the rest. It stops at e^-30, whose square a float holds. */
function exp(x: v128): v128 {
  const bounded = f32x4.pmax(x, f32x4.splat(-30));
  const shifted = f32x4.add(f32x4.mul(bounded, f32x4.splat(<f32>Math.LOG2E)), f32x4.splat(12582912 + 127));
  const n = f32x4.sub(shifted, f32x4.splat(12582912 + 127));
  const rest = f32x4.sub(bounded, f32x4.mul(n, f32x4.splat(<f32>Math.LN2)));
  let sum = f32x4.add(f32x4.mul(rest, f32x4.splat(1.0 / 720)), f32x4.splat(1.0 / 120));
  sum = f32x4.add(f32x4.mul(sum, rest), f32x4.splat(1.0 / 24));
  sum = f32x4.add(f32x4.mul(sum, rest), f32x4.splat(1.0 / 6));
  sum = f32x4.add(f32x4.mul(sum, rest), f32x4.splat(0.5));
  sum = f32x4.add(f32x4.mul(sum, rest), f32x4.splat(1));
  sum = f32x4.add(f32x4.mul(sum, rest), f32x4.splat(1));
  return f32x4.mul(sum, i32x4.shl(shifted, 23));
}

/** ln x for x >= 1: the exponent, and the series of 2 artanh((m - 1) / (m + 1)) for the mantissa m near 1. */
function log(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(<f32>Math.SQRT1_2)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const ratio = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
  const square = f32x4.mul(ratio, ratio);
  let sum = f32x4.add(f32x4.mul(square, f32x4.splat(2.0 / 7)), f32x4.splat(2.0 / 5));
  sum = f32x4.add(f32x4.mul(sum, square), f32x4.splat(2.0 / 3));
  sum = f32x4.add(f32x4.mul(sum, square), f32x4.splat(2));
  return f32x4.add(f32x4.mul(sum, ratio), f32x4.mul(f32x4.convert_i32x4_s(exponent), f32x4.splat(<f32>Math.LN2)));
}

function narrow(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

function loadFloats(doubles: usize): v128 {
  return inline.always(narrow(v128.load(doubles), v128.load(doubles, 16)));
}

function storePairs(pairs: usize, gradient: v128, hessian: v128): void {
  v128.store(pairs, v128.shuffle<f32>(gradient, hessian, 0, 4, 1, 5));
  v128.store(pairs, v128.shuffle<f32>(gradient, hessian, 2, 6, 3, 7), 16);
}

function loadMask(flags: usize): v128 {
  return i32x4.neg(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(flags))));
}

function sumLanes(lanes: v128): f64 {
  const low = <f64>f32x4.extract_lane(lanes, 0) + <f64>f32x4.extract_lane(lanes, 1);
  return low + <f64>f32x4.extract_lane(lanes, 2) + <f64>f32x4.extract_lane(lanes, 3);
}

function storeTotals(totals: usize, trainingLoss: v128, heldOutLoss: v128, squares: v128, hessians: v128): void {
  store<f64>(totals, sumLanes(trainingLoss));
  store<f64>(totals, sumLanes(heldOutLoss), 8);
  store<f64>(totals, sumLanes(squares), 16);
  store<f64>(totals, sumLanes(hessians), 24);
}

/** Squared error. Residuals count in `unit`s, which keeps labels of any size within the range of a float. */
export function squaredGradients(
  count: usize,
  scores: usize,
  targets: usize,
  weights: usize,
  heldOut: usize,
  pairs: usize,
  totals: usize,
  unit: f64,
): void {
  const scale = f64x2.splat(1 / unit);
  let trainingLoss = f32x4.splat(0);
  let heldOutLoss = trainingLoss;
  let squares = trainingLoss;
  let hessians = trainingLoss;
  let row: usize = 0;
  do {
    const low = f64x2.sub(v128.load(scores + 8 * row), v128.load(targets + 8 * row));
    const high = f64x2.sub(v128.load(scores + 8 * row, 16), v128.load(targets + 8 * row, 16));
    const residual = narrow(f64x2.mul(low, scale), f64x2.mul(high, scale));
    const weight = v128.load(weights + 4 * row);
    const gradient = f32x4.mul(residual, weight);
    inline.always(storePairs(pairs + 8 * row, gradient, weight));
    const loss = f32x4.mul(gradient, residual);
    const isHeldOut = inline.always(loadMask(heldOut + row));
    trainingLoss = f32x4.add(trainingLoss, v128.andnot(loss, isHeldOut));
    heldOutLoss = f32x4.add(heldOutLoss, v128.and(loss, isHeldOut));
    squares = f32x4.add(squares, f32x4.mul(gradient, gradient));
    hessians = f32x4.add(hessians, weight);
    row += 4;
  } while (row < count);
  storeTotals(totals, trainingLoss, heldOutLoss, squares, hessians);
}

/** Log loss, where a score is the log-odds that the target is 1 and not 0. */
export function logisticGradients(
  count: usize,
  scores: usize,
  targets: usize,
  weights: usize,
  heldOut: usize,
  pairs: usize,
  totals: usize,
): void {
  const zero = f32x4.splat(0);
  let trainingLoss = zero;
  let heldOutLoss = zero;
  let squares = zero;
  let hessians = zero;
  let row: usize = 0;
  do {
    const score = inline.always(loadFloats(scores + 8 * row));
    const target = inline.always(loadFloats(targets + 8 * row));
    const weight = v128.load(weights + 4 * row);
    const odds = inline.always(exp(f32x4.neg(f32x4.abs(score))));
    const sum = f32x4.add(odds, f32x4.splat(1));
    const likelier = f32x4.div(f32x4.splat(1), sum);
    const rarer = f32x4.mul(odds, likelier);
    const gradient = f32x4.mul(f32x4.sub(v128.bitselect(likelier, rarer, f32x4.gt(score, zero)), target), weight);
    const hessian = f32x4.mul(f32x4.mul(likelier, rarer), weight);
    inline.always(storePairs(pairs + 8 * row, gradient, hessian));
    const wrongness = f32x4.sub(f32x4.pmax(score, zero), f32x4.mul(score, target));
    const loss = f32x4.mul(f32x4.add(inline.always(log(sum)), wrongness), weight);
    const isHeldOut = inline.always(loadMask(heldOut + row));
    trainingLoss = f32x4.add(trainingLoss, v128.andnot(loss, isHeldOut));
    heldOutLoss = f32x4.add(heldOutLoss, v128.and(loss, isHeldOut));
    squares = f32x4.add(squares, f32x4.mul(gradient, gradient));
    hessians = f32x4.add(hessians, hessian);
    row += 4;
  } while (row < count);
  storeTotals(totals, trainingLoss, heldOutLoss, squares, hessians);
}

/** Log loss, where a target is the index of a class. Each class has its scores and pairs, `classBytes` apart. */
export function softmaxGradients(
  count: usize,
  scores: usize,
  targets: usize,
  weights: usize,
  heldOut: usize,
  pairs: usize,
  totals: usize,
  classes: usize,
  classBytes: usize,
): void {
  const one = f32x4.splat(1);
  // All classes step at once, which would overshoot by this factor.
  const damping = f32x4.splat(<f32>classes / <f32>(classes - 1));
  let trainingLoss = f32x4.splat(0);
  let heldOutLoss = trainingLoss;
  let squares = trainingLoss;
  let hessians = trainingLoss;
  for (let row: usize = 0; row < count; row += 4) {
    const end = row * 8 + classes * classBytes;
    let highest = f32x4.splat(-Infinity);
    for (let at = row * 8; at < end; at += classBytes) {
      highest = f32x4.pmax(highest, inline.always(loadFloats(scores + at)));
    }
    let sum = f32x4.splat(0);
    for (let at = row * 8; at < end; at += classBytes) {
      const margin = f32x4.sub(inline.always(loadFloats(scores + at)), highest);
      const odds = inline.always(exp(margin));
      v128.store(pairs + at, margin);
      v128.store(pairs + at, odds, 16);
      sum = f32x4.add(sum, odds);
    }
    const weight = v128.load(weights + 4 * row);
    let loss = inline.always(log(sum));
    let classesToTarget = inline.always(loadFloats(targets + 8 * row));
    for (let at = row * 8; at < end; at += classBytes) {
      const isTarget = f32x4.eq(classesToTarget, f32x4.splat(0));
      const probability = f32x4.div(v128.load(pairs + at, 16), sum);
      const gradient = f32x4.mul(f32x4.sub(probability, v128.and(one, isTarget)), weight);
      const hessian = f32x4.mul(f32x4.mul(probability, f32x4.sub(one, probability)), f32x4.mul(weight, damping));
      loss = f32x4.sub(loss, v128.and(v128.load(pairs + at), isTarget));
      inline.always(storePairs(pairs + at, gradient, hessian));
      squares = f32x4.add(squares, f32x4.mul(gradient, gradient));
      hessians = f32x4.add(hessians, hessian);
      classesToTarget = f32x4.sub(classesToTarget, one);
    }
    const isHeldOut = inline.always(loadMask(heldOut + row));
    trainingLoss = f32x4.add(trainingLoss, v128.andnot(f32x4.mul(loss, weight), isHeldOut));
    heldOutLoss = f32x4.add(heldOutLoss, v128.and(f32x4.mul(loss, weight), isHeldOut));
  }
  storeTotals(totals, trainingLoss, heldOutLoss, squares, hessians);
}
