/** Adding this leaves a small number rounded to a whole one, plus the exponent's bias, in the lowest bits. */
const ROUNDER: f64 = 6755399441055744 + 1023;

/** `a + b x`: a pair of a polynomial's terms. Pairs do not wait for each other, as the steps of Horner's rule do. */
function line(a: f64, b: f64, x: v128): v128 {
  return f64x2.add(f64x2.splat(a), f64x2.mul(f64x2.splat(b), x));
}

function join(low: v128, high: v128, power: v128): v128 {
  return f64x2.add(low, f64x2.mul(high, power));
}

/** e^x for x <= 0, as 2^n times a Taylor polynomial of the rest, to 14 digits. It stops at e^-300. */
function exp(x: v128): v128 {
  const bounded = f64x2.pmax(x, f64x2.splat(-300));
  const shifted = line(ROUNDER, Math.LOG2E, bounded);
  const rest = join(bounded, f64x2.sub(shifted, f64x2.splat(ROUNDER)), f64x2.splat(-Math.LN2));
  const square = f64x2.mul(rest, rest);
  const fourth = f64x2.mul(square, square);
  const low = join(line(1, 1, rest), line(1.0 / 2, 1.0 / 6, rest), square);
  const middle = join(line(1.0 / 24, 1.0 / 120, rest), line(1.0 / 720, 1.0 / 5040, rest), square);
  const high = join(line(1.0 / 40320, 1.0 / 362880, rest), line(1.0 / 3628800, 1.0 / 39916800, rest), square);
  return f64x2.mul(join(low, join(middle, high, fourth), fourth), i64x2.shl(shifted, 52));
}

/** ln(1 + x) for x from 0 to 1, by the series of 2 artanh((m - 1) / (m + 1)) for m = 1 + x, or for half of that. */
function log1p(x: v128): v128 {
  const isHalved = f64x2.gt(x, f64x2.splat(Math.SQRT2 - 1));
  const shift = v128.and(f64x2.splat(1), isHalved);
  const ratio = f64x2.div(f64x2.sub(x, shift), f64x2.add(f64x2.add(x, shift), f64x2.splat(2)));
  const square = f64x2.mul(ratio, ratio);
  const fourth = f64x2.mul(square, square);
  const eighth = f64x2.mul(fourth, fourth);
  const low = join(line(2, 2.0 / 3, square), line(2.0 / 5, 2.0 / 7, square), fourth);
  const high = join(line(2.0 / 9, 2.0 / 11, square), line(2.0 / 13, 2.0 / 15, square), fourth);
  const series = join(low, join(high, f64x2.splat(2.0 / 17), eighth), eighth);
  return join(v128.and(f64x2.splat(Math.LN2), isHalved), series, ratio);
}

/** Replaces numbers that are at most 0 with their exponentials. */
export function exponentiate(count: usize, values: usize): void {
  const end = values + 8 * count;
  do {
    v128.store(values, inline.always(exp(v128.load(values))));
    values += 16;
  } while (values < end);
}

/** Gives the sum of the weighted log losses, and writes their derivatives. A score is the log-odds of `positive`. */
export function logisticSlopes(
  count: usize,
  scores: usize,
  targets: usize,
  weights: usize,
  positive: f64,
  slopes: usize,
): f64 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let loss = zero;
  let at: usize = 0;
  do {
    const flip = v128.and(f64x2.eq(v128.load(targets + at), f64x2.splat(positive)), f64x2.splat(-0.0));
    const wrongness = v128.xor(v128.load(scores + at), flip);
    const odds = inline.always(exp(f64x2.neg(f64x2.abs(wrongness))));
    const weight = v128.load(weights + at);
    const missed = f64x2.div(v128.bitselect(one, odds, f64x2.gt(wrongness, zero)), f64x2.add(one, odds));
    v128.store(slopes + at, v128.xor(f64x2.mul(weight, missed), flip));
    loss = join(loss, weight, f64x2.add(inline.always(log1p(odds)), f64x2.pmax(wrongness, zero)));
    at += 16;
  } while (at < 8 * count);
  return f64x2.extract_lane(loss, 0) + f64x2.extract_lane(loss, 1);
}
