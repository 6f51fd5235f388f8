// Sums one input over the rows of one node, in time that goes by the rows rather than by the bins. A row's bin is at
// `column + row * step`, and takes `width` bytes. `pairs` has two doubles for each listed row: gradient and weight.

function binOfRow(rows: usize, column: usize, step: usize, mask: usize): usize {
  return <usize>load<u16>(column + step * <usize>load<u32>(rows)) & mask;
}

function maskFor(width: usize): usize {
  return width === 1 ? 0xff : 0xffff;
}

/** A bit for each of 64 marks, which it clears. */
function takeMarks(marks: usize): u64 {
  let bits: u64 = 0;
  for (let at: usize = 0; at < 64; at += 16) {
    bits |= (<u64>i8x16.bitmask(v128.load(marks + at))) << (<u64>at);
    v128.store(marks + at, i8x16.splat(0));
  }
  return bits;
}

/**
 * Writes (gradient, weight, rows, bin) as four doubles for each bin that has rows, and says how many there are.
 * `cells` has 32 bytes for each bin, and `marks` one, up to a multiple of 64. Both are zeros before and after.
 */
export function sumByBin(
  rows: usize,
  count: usize,
  column: usize,
  step: usize,
  width: usize,
  pairs: usize,
  bins: usize,
  cells: usize,
  marks: usize,
  sums: usize,
): i32 {
  const mask = inline.always(maskFor(width));
  let i: usize = 0;
  do {
    const bin = inline.always(binOfRow(rows + 4 * i, column, step, mask));
    const cell = cells + 32 * bin;
    v128.store(cell, f64x2.add(v128.load(cell), v128.load(pairs + 16 * i)));
    store<i32>(cell, load<i32>(cell, 16) + 1, 16);
    store<u8>(marks + bin, 0xff);
  } while (++i < count);
  let next = sums;
  for (let first: usize = 0; first < bins; first += 64) {
    for (let bits = inline.always(takeMarks(marks + first)); bits !== 0; bits &= bits - 1, next += 32) {
      const bin = first + <usize>ctz(bits);
      const cell = cells + 32 * bin;
      v128.store(next, v128.load(cell));
      v128.store(next, f64x2.convert_low_i32x4_s(i32x4(load<i32>(cell, 16), <i32>bin, 0, 0)), 16);
      v128.store(cell, i32x4.splat(0));
      store<i32>(cell, 0, 16);
    }
  }
  return <i32>((next - sums) >> 5);
}

/** Adds each row's weight to `cells`, which has a double for each class of each bin. A row's class takes two bytes. */
export function sumClassesByBin(
  rows: usize,
  count: usize,
  column: usize,
  step: usize,
  width: usize,
  pairs: usize,
  classOfRows: usize,
  classes: usize,
  cells: usize,
): void {
  const mask = inline.always(maskFor(width));
  let i: usize = 0;
  do {
    const bin = inline.always(binOfRow(rows + 4 * i, column, step, mask));
    const cell = cells + 8 * (bin * classes + <usize>load<u16>(classOfRows + 2 * i));
    store<f64>(cell, load<f64>(cell) + load<f64>(pairs + 16 * i, 8));
  } while (++i < count);
}

/**
 * Makes the `pairs` of `rows` from `examples`, which has each row's label and weight. A gradient is the weighted offset
 * of a label from the first, in `unit`s, so that no digits are lost to what labels have in common. `totals` gets the
 * sums of gradients, weights, weighted squared offsets, and squared weights.
 */
export function gatherOffsets(
  rows: usize,
  count: usize,
  examples: usize,
  unit: f64,
  pairs: usize,
  totals: usize,
): void {
  const centre = load<f64>(examples + 16 * <usize>load<u32>(rows));
  const scale = 1 / unit;
  let sums = f64x2.splat(0);
  let squares = sums;
  let i: usize = 0;
  do {
    const example = v128.load(examples + 16 * <usize>load<u32>(rows + 4 * i));
    const offset = (f64x2.extract_lane(example, 0) - centre) * scale;
    const pair = f64x2.replace_lane(example, 0, offset * f64x2.extract_lane(example, 1));
    v128.store(pairs + 16 * i, pair);
    sums = f64x2.add(sums, pair);
    squares = f64x2.add(squares, f64x2.mul(pair, f64x2.replace_lane(example, 0, offset)));
  } while (++i < count);
  v128.store(totals, sums);
  v128.store(totals, squares, 16);
}
