// A declared column takes any spelling of a number. An inferred one takes only those that lose nothing.
import { digits, droppedDigits, ROOM_FOR_DIGIT, resetDigits, takeDigits } from "./digits";
import {
  digitAt,
  fieldAt,
  isMissing,
  lengthOf,
  note,
  noteNull,
  noteValue,
  nulls,
  rows,
  spells,
  startOf,
} from "./fields";
import { FIELD_BYTES, MAX_POWER, SAW_UNROUNDED, UNROUNDED } from "./protocol";
import { sameText } from "./text";

const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const LETTER_E = 0x65;
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;
const EXACT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const MAX_EXACT_POWER = 22;

let parsedInteger: i64 = 0;
let parsedDouble: f64 = 0;

function skipSign(at: usize, isDeclared: bool): usize {
  const byte = load<u8>(at);
  return at + usize(byte === MINUS) + usize(isDeclared && byte === PLUS);
}

function hasLeadingZero(at: usize, length: usize): bool {
  return select<u32>(digitAt(at), 1, length > 1) === 0;
}

function parseInteger(start: usize, end: usize, largest: u64, isDeclared: bool): bool {
  const isNegative = load<u8>(start) === MINUS;
  const first = inline.always(skipSign(start, isDeclared));
  resetDigits();
  if (first >= end || inline.always(takeDigits(first, end)) < end || droppedDigits > 0) return false;
  // This also leaves -0 to doubles, which keep its sign.
  if (!isDeclared && hasLeadingZero(first, end - start)) return false;
  parsedInteger = select(-digits, digits, isNegative);
  return digits <= largest + u64(isNegative);
}

/** Writes integers that fit in `bits`: in 8 bytes if those are 64, and otherwise in 4. */
export function readIntegers(values: usize, bits: i32, isDeclared: bool): i32 {
  const largest = (u64(1) << (bits - 1)) - 1;
  for (let row = 0; row < rows; row++) {
    const field = fieldAt(row);
    const start = startOf(field);
    if (inline.always(parseInteger(start, start + lengthOf(field), largest, isDeclared))) {
      inline.always(noteValue(row, field));
    } else if (isMissing(field)) {
      noteNull(row, field);
      parsedInteger = 0;
    } else return row;
    if (bits < 64) store<i32>(values + 4 * row, i32(parsedInteger));
    else store<i64>(values + 8 * row, parsedInteger);
  }
  return rows;
}

function multiplyHigh(a: u64, b: u64): u64 {
  const middle = (a >> 32) * u32(b) + ((u64(u32(a)) * u32(b)) >> 32);
  const other = u64(u32(a)) * (b >> 32) + u32(middle);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}

/**
 * The double nearest to `significand` × 10^`power`, or NaN if that is in doubt. Small operands are exact as doubles, so one
 * operation rounds correctly. Others are multiplied by the power's top 64 bits, after Eisel and Lemire: the product
 * falls short by under `slack` units, which matters only just below the halfway point between two doubles.
 */
function nearestDouble(significand: u64, power: i32, powers: usize): f64 {
  if (significand <= MAX_SAFE_INTEGER && abs(power) <= MAX_EXACT_POWER) {
    const scale = load<f64>(EXACT_POWERS + 8 * abs(power));
    return power < 0 ? f64(i64(significand)) / scale : f64(i64(significand)) * scale;
  }
  if (significand === 0) return 0;
  if (abs(power) > MAX_POWER) return f64.NaN;
  const shift = clz(significand);
  // A full significand may have had digits dropped, worth up to one unit before the shift.
  const slack: u64 = significand >= ROOM_FOR_DIGIT ? 2 + (u64(1) << shift) : 2;
  const product = multiplyHigh(significand << shift, load<u64>(powers + 8 * (power + MAX_POWER)));
  const spareBits = 10 + (product >> 63);
  const half = u64(1) << (spareBits - 1);
  const rest = product & (2 * half - 1);
  if (half - rest <= slack) return f64.NaN;
  const mantissa = (product >> spareBits) + u64(rest > half);
  const log2OfPower = (217706 * power) >> 16;
  const exponent = i64(log2OfPower) + 1 + i64(spareBits) - i64(shift);
  return f64(i64(mantissa)) * reinterpret<f64>((exponent + 1023) << 52);
}

function parseDouble(start: usize, end: usize, powers: usize, isDeclared: bool): bool {
  const first = inline.always(skipSign(start, isDeclared));
  if (first >= end) return false;
  resetDigits();
  let at = inline.always(takeDigits(first, end));
  const wholeDigits = i32(at - first);
  if (!isDeclared && hasLeadingZero(first, wholeDigits)) return false;
  if (!isDeclared && digits > MAX_SAFE_INTEGER && at === end) return false;
  let fractionDigits = 0;
  if (at < end && load<u8>(at) === POINT) {
    const fraction = at + 1;
    at = inline.always(takeDigits(fraction, end));
    fractionDigits = i32(at - fraction);
  }
  if (wholeDigits + fractionDigits === 0) return false;
  const significand = digits;
  let power = droppedDigits - fractionDigits;
  if (at < end) {
    if ((load<u8>(at) | 0x20) !== LETTER_E || !parseInteger(at + 1, end, 1 << 30, true)) return false;
    power += i32(parsedInteger);
  }
  const size = inline.always(nearestDouble(significand, power, powers));
  parsedDouble = load<u8>(start) === MINUS ? -size : size;
  return true;
}

function parseNonFinite(start: usize, end: usize): bool {
  const at = skipSign(start, true);
  const isInfinite = spells(at, u32(end - at), "inf") || spells(at, u32(end - at), "infinity");
  parsedDouble = isInfinite ? (load<u8>(start) === MINUS ? -Infinity : Infinity) : f64.NaN;
  return isInfinite || spells(start, u32(end - start), "nan");
}

function parseOwnWord(field: usize, words: usize): bool {
  if (sameText(field, words)) parsedDouble = f64.NaN;
  else if (sameText(field, words + FIELD_BYTES)) parsedDouble = Infinity;
  else if (sameText(field, words + 2 * FIELD_BYTES)) parsedDouble = -Infinity;
  else return false;
  return true;
}

/** `powers` holds the top 64 bits of each power of ten, and `words` a field each for NaN, Infinity and -Infinity. */
export function readDoubles(values: usize, powers: usize, words: usize, isDeclared: bool): i32 {
  for (let row = 0; row < rows; row++) {
    const field = fieldAt(row);
    const start = startOf(field);
    const end = start + lengthOf(field);
    if (inline.always(parseDouble(start, end, powers, isDeclared))) {
      inline.always(noteValue(row, field));
      if (F64.isNaN(parsedDouble)) {
        store<u8>(nulls + row, UNROUNDED);
        note(SAW_UNROUNDED);
      }
    } else if (end > start && (parseOwnWord(field, words) || parseNonFinite(start, end))) {
      // Words alone, such as the name Nan, do not make a column one of numbers.
      store<u8>(nulls + row, 0);
    } else if (isMissing(field)) {
      noteNull(row, field);
      parsedDouble = 0;
    } else return row;
    store<f64>(values + 8 * row, parsedDouble);
  }
  return rows;
}

/** Turns 8-byte integers into doubles in place, unless one of them is not a safe integer. */
export function narrowToDoubles(values: usize): bool {
  const end = values + 8 * rows;
  for (let at = values; at < end; at += 8) if (u64(abs(load<i64>(at))) > MAX_SAFE_INTEGER) return false;
  for (let at = values; at < end; at += 8) store<f64>(at, f64(load<i64>(at)));
  return true;
}

/** Turns 8-byte integers into 16-byte ones in place. */
export function widenToInt128(values: usize): void {
  for (let row = rows - 1; row >= 0; row--) {
    const value = load<i64>(values + 8 * row);
    store<i64>(values + 16 * row, value);
    store<i64>(values + 16 * row, value >> 63, 8);
  }
}
