// Lists of rows are ascending 32-bit row numbers. `sides` has a byte per bin: 0 for left, 1 for right.
// Each row is written to both sides and only one of them advances, so that there is no branch to mispredict.
import { loadBin } from "./binning";

function scramble(seed: u32, row: u32): u32 {
  let bits = (seed + row) * 0x9e3779b1;
  bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
  return bits ^ (bits >> 16);
}

/**
 * Lists the rows from `first` to `end`: first those that a tree learns from, whose number it returns, then the others.
 * A row that is not held out is drawn with probability `rate`.
 */
export function selectRows(first: u32, end: u32, heldOut: usize, seed: u32, rate: f64, rows: usize, spare: usize): i32 {
  const highestDrawn = <u32>(rate * 4294967295);
  let drawn = rows;
  let passed = spare;
  let row = first;
  for (; rate >= 1 && row + 4 <= end && load<u32>(heldOut + row) === 0; row += 4, drawn += 16)
    v128.store(drawn, i32x4.add(i32x4.splat(row), i32x4(0, 1, 2, 3)));
  for (; row < end; row++) {
    let passes = <usize>load<u8>(heldOut + row);
    if (rate < 1) passes |= <usize>(inline.always(scramble(seed, row)) > highestDrawn);
    store<u32>(drawn, row);
    store<u32>(passed, row);
    drawn += 4 - 4 * passes;
    passed += 4 * passes;
  }
  memory.copy(drawn, spare, passed - spare);
  return <i32>((drawn - rows) >> 2);
}

function partition(rows: usize, count: usize, column: usize, width: usize, sides: usize, spare: usize): i32 {
  let left = rows;
  let right = spare;
  for (let at = rows, end = rows + 4 * count; at < end; at += 4) {
    const row = load<u32>(at);
    const step = <usize>load<u8>(sides + inline.always(loadBin(column, row, width))) * 4;
    store<u32>(left, row);
    store<u32>(right, row);
    left += 4 - step;
    right += step;
  }
  memory.copy(left, spare, right - spare);
  return <i32>((left - rows) >> 2);
}

/** Moves the rows that go left to the front, and returns their number. */
export function partitionRows(rows: usize, count: usize, column: usize, width: usize, sides: usize, spare: usize): i32 {
  if (width === 1) return inline.always(partition(rows, count, column, 1, sides, spare));
  return inline.always(partition(rows, count, column, 2, sides, spare));
}

export function addToScores(rows: usize, count: usize, scores: usize, value: f64): void {
  for (let at = rows, end = rows + 4 * count; at < end; at += 4) {
    const score = scores + 8 * <usize>load<u32>(at);
    store<f64>(score, load<f64>(score) + value);
  }
}

/** Adds to each row's score the one of the two doubles at `values` that its side picks. */
export function addBySide(
  rows: usize,
  count: usize,
  column: usize,
  width: usize,
  sides: usize,
  scores: usize,
  values: usize,
): void {
  for (let at = rows, end = rows + 4 * count; at < end; at += 4) {
    const row = <usize>load<u32>(at);
    const side = <usize>load<u8>(sides + inline.always(loadBin(column, row, width)));
    store<f64>(scores + 8 * row, load<f64>(scores + 8 * row) + load<f64>(values + 8 * side));
  }
}

/** Writes the side of each of `rows`, a byte each. */
export function readSides(rows: usize, count: usize, column: usize, width: usize, sides: usize, rowSides: usize): void {
  for (let i: usize = 0; i < count; i++) {
    store<u8>(rowSides + i, load<u8>(sides + inline.always(loadBin(column, <usize>load<u32>(rows + 4 * i), width))));
  }
}

/** In each lane, the bit whose position is the lane's index modulo 8. */
export function singleBits(): v128 {
  return i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
}

/** The sides of a split on categories, from a bit for each bin. It writes sixteen at a time. */
export function expandSet(set: usize, bins: usize, sides: usize): void {
  for (let bin: usize = 0; bin < bins; bin += 16) {
    const bytes = i8x16.swizzle(v128.load16_splat(set + (bin >> 3)), i32x4(0, 0, 0x01010101, 0x01010101));
    v128.store(sides + bin, i8x16.min_u(v128.and(bytes, singleBits()), i8x16.splat(1)));
  }
}

/** The sides of a split on numbers. It writes sixteen at a time. */
export function fillSides(bins: usize, lastLeftBin: usize, nullGoesRight: i32, sides: usize): void {
  for (let bin: usize = 0; bin <= lastLeftBin; bin += 16) v128.store(sides + bin, i8x16.splat(0));
  for (let bin = lastLeftBin + 1; bin < bins; bin += 16) v128.store(sides + bin, i8x16.splat(1));
  store<u8>(sides, nullGoesRight);
}
