// Numbers that are too long to be worked out while they are parsed.
import { MAX_DECIMAL_PRECISION } from "../../columns/types.ts";
import { MINUS, POINT, ZERO } from "./characters.ts";
import { Kind } from "./tape.ts";

/** All that doubles hold exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

const [LARGEST_LONG, SMALLEST_LONG] = [2n ** 63n - 1n, 2n ** 63n].map((limit) => Buffer.from(String(limit)));

/** For the digits of an integer that is not safe. */
export function kindOfLongInteger(bytes: Uint8Array, start: number, end: number, sign: number): number {
  const limit = sign < 0 ? SMALLEST_LONG : LARGEST_LONG;
  if (end - start > MAX_DECIMAL_PRECISION) return Kind.huge;
  let order = end - start - limit.length;
  for (let i = 0; order === 0 && i < limit.length; i++) order = bytes[start + i] - limit[i];
  return order <= 0 ? Kind.long : Kind.wide;
}

/** Dekker's: what is lost when `a * b` is rounded. */
function productError(a: number, b: number): number {
  const aScaled = a * (2 ** 27 + 1);
  const bScaled = b * (2 ** 27 + 1);
  const aHigh = aScaled - (aScaled - a);
  const bHigh = bScaled - (bScaled - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/**
 * The double nearest to a number with a point and no exponent. Programs write up to 17 digits, which is more than one
 * double holds, so they are divided as the sum of two. That is several times quicker than making a string for `Number`,
 * which still decides whatever falls too near the middle between two doubles.
 */
export function parseFraction(bytes: Buffer, start: number, end: number): number {
  const isNegative = bytes[start] === MINUS;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let places = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const byte = bytes[at];
    if (byte === POINT) places = end - at - 1;
    else if (head < 1e14) head = 10 * head + (byte - ZERO);
    else {
      tail = 10 * tail + (byte - ZERO);
      tailDigits++;
    }
  }
  if (tailDigits <= 4 && places < POWERS_OF_TEN.length) {
    const divisor = POWERS_OF_TEN[places];
    const high = head * POWERS_OF_TEN[tailDigits];
    const low = productError(head, POWERS_OF_TEN[tailDigits]) + tail;
    const quotient = high / divisor;
    const correction = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
    const value = quotient + correction * (1 + 1e-12);
    if (value === quotient + correction * (1 - 1e-12)) return isNegative ? -value : value;
  }
  return Number(bytes.toString("latin1", start, end));
}
