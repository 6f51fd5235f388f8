// A histogram cell is two 64-bit integers: the sum of gradients, and the sum of hessians with the row count above its
// `hessianBits`. Integer sums are exact, so the order in which threads add rows cannot show in a result.

/** Bytes between the histograms of byte columns: 256 cells, and a cache line so that they do not share cache sets. */
const COLUMN_BYTES: usize = 260 * 16;
/** Adding this to a double below 2^51 leaves the nearest integer in the low bits. */
const ROUNDER: f64 = 6755399441055744;

/** Subtracting it takes the rounder's bits away, and adds 1 to the row count. */
function biasFor(hessianBits: i32): v128 {
  return i64x2.sub(f64x2.splat(ROUNDER), i64x2(0, (<i64>1) << (<i64>hessianBits)));
}

function toCell(floats: usize, scales: v128, bias: v128): v128 {
  const pair = f64x2.promote_low_f32x4(v128.load64_zero(floats));
  return i64x2.sub(f64x2.add(f64x2.mul(pair, scales), f64x2.splat(ROUNDER)), bias);
}

/** Turns the (gradient, hessian) floats of `rows` into one cell each, at `pairs`. */
export function gatherPairs(
  rows: usize,
  count: usize,
  gradients: usize,
  gradientScale: f64,
  hessianScale: f64,
  hessianBits: i32,
  pairs: usize,
): void {
  const scales = f64x2(gradientScale, hessianScale);
  const bias = inline.always(biasFor(hessianBits));
  let i: usize = 0;
  do {
    v128.store(pairs + 16 * i, inline.always(toCell(gradients + 8 * <usize>load<u32>(rows + 4 * i), scales, bias)));
  } while (++i < count);
}

/** A loop that only copies lets the processor wait for many cache misses at once. It may overrun a row by 31 bytes. */
function gatherBins(rows: usize, count: usize, bins: usize, stride: usize, block: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const source = bins + stride * <usize>load<u32>(rows + 4 * i);
    const target = block + stride * i;
    let at: usize = 0;
    do {
      v128.store(target + at, v128.load(source + at));
      v128.store(target + at, v128.load(source + at, 16), 16);
      at += 32;
    } while (at < stride);
  }
}

function addToFour(bins: usize, cells: usize, pair: v128): void {
  const a = cells + ((<usize>load<u8>(bins)) << 4);
  const b = cells + ((<usize>load<u8>(bins, 1)) << 4);
  const c = cells + ((<usize>load<u8>(bins, 2)) << 4);
  const d = cells + ((<usize>load<u8>(bins, 3)) << 4);
  v128.store(a, i64x2.add(v128.load(a), pair));
  v128.store(b, i64x2.add(v128.load(b, COLUMN_BYTES), pair), COLUMN_BYTES);
  v128.store(c, i64x2.add(v128.load(c, 2 * COLUMN_BYTES), pair), 2 * COLUMN_BYTES);
  v128.store(d, i64x2.add(v128.load(d, 3 * COLUMN_BYTES), pair), 3 * COLUMN_BYTES);
}

/**
 * Adds ascending `rows` to the histograms of all byte columns. `bins` has `stride` bytes a row, a multiple of 4.
 * Columns go eight at a time, so that their cells stay in the first-level cache.
 */
export function addNarrowRows(
  rows: usize,
  count: usize,
  bins: usize,
  stride: usize,
  block: usize,
  pairs: usize,
  histogram: usize,
): void {
  const first = <usize>load<u32>(rows);
  const isRun = <usize>load<u32>(rows + 4 * (count - 1)) - first === count - 1;
  if (!isRun) gatherBins(rows, count, bins, stride, block);
  const source = isRun ? bins + first * stride : block;
  const end = pairs + 16 * count;
  for (let column: usize = 0; column < stride; column += 8) {
    const cells = histogram + column * COLUMN_BYTES;
    const nextCells = cells + 4 * COLUMN_BYTES;
    let row = source + column;
    if (column + 4 === stride) {
      for (let at = pairs; at < end; at += 16, row += stride) inline.always(addToFour(row, cells, v128.load(at)));
      return;
    }
    for (let at = pairs; at < end; at += 16, row += stride) {
      const pair = v128.load(at);
      inline.always(addToFour(row, cells, pair));
      inline.always(addToFour(row + 4, nextCells, pair));
    }
  }
}

/** `gatherPairs` and `addNarrowRows` in one pass, for rows of at most eight bytes, which need no block to stay in the cache. */
export function addShortRows(
  rows: usize,
  count: usize,
  gradients: usize,
  gradientScale: f64,
  hessianScale: f64,
  hessianBits: i32,
  bins: usize,
  stride: usize,
  histogram: usize,
): void {
  const scales = f64x2(gradientScale, hessianScale);
  const bias = inline.always(biasFor(hessianBits));
  for (let at = rows, end = rows + 4 * count; at < end; at += 4) {
    const row = <usize>load<u32>(at);
    const pair = inline.always(toCell(gradients + 8 * row, scales, bias));
    inline.always(addToFour(bins + stride * row, histogram, pair));
    if (stride > 4) inline.always(addToFour(bins + 8 * row + 4, histogram + 4 * COLUMN_BYTES, pair));
  }
}

/** Adds `rows` to the histogram of one column of two-byte bins. */
export function addWideRows(rows: usize, count: usize, column: usize, pairs: usize, cells: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const cell = cells + 16 * <usize>load<u16>(column + 2 * <usize>load<u32>(rows + 4 * i));
    v128.store(cell, i64x2.add(v128.load(cell), v128.load(pairs + 16 * i)));
  }
}

/** Adds `source` to `target`, or replaces `target` if it is stale, and leaves `source` zero. */
export function drainCells(source: usize, target: usize, count: usize, isStale: bool): void {
  const kept = i32x4.splat(isStale ? 0 : -1);
  let at: usize = 0;
  do {
    v128.store(target + at, i64x2.add(v128.and(v128.load(target + at), kept), v128.load(source + at)));
    v128.store(source + at, i32x4.splat(0));
    at += 16;
  } while (at < 16 * count);
}

export function subtractCells(target: usize, source: usize, count: usize): void {
  for (let at: usize = 0; at < 16 * count; at += 16) {
    v128.store(target + at, i64x2.sub(v128.load(target + at), v128.load(source + at)));
  }
}

/** Writes (gradient, hessian, rows, bin) as four doubles for each cell that has rows, and says how many there are. */
export function unpackCells(
  cells: usize,
  count: usize,
  gradientScale: f64,
  hessianScale: f64,
  hessianBits: i32,
  sums: usize,
): i32 {
  const units = f64x2(1 / gradientScale, 1 / hessianScale);
  const rounder = f64x2.splat(ROUNDER);
  const withoutCount = i64x2(-1, ((<i64>1) << (<i64>hessianBits)) - 1);
  let next = sums;
  let bin: usize = 0;
  do {
    const pair = v128.and(v128.load(cells + 16 * bin), withoutCount);
    const rows = <i32>(load<u64>(cells + 16 * bin, 8) >> <u64>hessianBits);
    v128.store(next, f64x2.mul(f64x2.sub(i64x2.add(pair, rounder), rounder), units));
    v128.store(next, f64x2.convert_low_i32x4_s(i32x4(rows, <i32>bin, 0, 0)), 16);
    next += (<usize>(rows !== 0)) << 5;
  } while (++bin < count);
  return <i32>((next - sums) >> 5);
}
