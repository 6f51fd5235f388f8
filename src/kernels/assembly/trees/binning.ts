// Values are doubles with NaN for NULL, which gets bin 0. A column of bins takes `width` bytes a row, 1 or 2.

function storeBin(column: usize, row: usize, width: usize, bin: u32): void {
  if (width === 1) store<u8>(column + row, bin);
  else store<u16>(column + 2 * row, bin);
}

export function loadBin(column: usize, row: usize, width: usize): usize {
  return width === 1 ? <usize>load<u8>(column + row) : <usize>load<u16>(column + 2 * row);
}

function stepPast(edge: usize, step: usize, value: f64): usize {
  // A mask, since the compiler would make a branch of a choice.
  return edge + (step & (0 - <usize>(value > load<f64>(edge + step))));
}

function binAt(edge: usize, edges: usize, value: f64): u32 {
  const isPresent = value <= Infinity;
  return select<u32>(<u32>((edge - edges) >> 3) + 1, 0, isPresent);
}

/**
 * Gives each value 1 + the number of edges below it. `edges` has `size` doubles, a power of two: one that is not read,
 * the edges, then infinities. Four searches run abreast to hide their latency, so it may do three rows too many.
 */
export function binNumbers(values: usize, count: usize, edges: usize, size: usize, column: usize, width: usize): void {
  for (let row: usize = 0; row < count; row += 4) {
    const a = load<f64>(values + 8 * row);
    const b = load<f64>(values + 8 * row, 8);
    const c = load<f64>(values + 8 * row, 16);
    const d = load<f64>(values + 8 * row, 24);
    let belowA = edges;
    let belowB = edges;
    let belowC = edges;
    let belowD = edges;
    for (let step = size * 4; step >= 8; step >>= 1) {
      belowA = inline.always(stepPast(belowA, step, a));
      belowB = inline.always(stepPast(belowB, step, b));
      belowC = inline.always(stepPast(belowC, step, c));
      belowD = inline.always(stepPast(belowD, step, d));
    }
    inline.always(storeBin(column, row, width, binAt(belowA, edges, a)));
    inline.always(storeBin(column, row + 1, width, binAt(belowB, edges, b)));
    inline.always(storeBin(column, row + 2, width, binAt(belowC, edges, c)));
    inline.always(storeBin(column, row + 3, width, binAt(belowD, edges, d)));
  }
}

/** A category's code is its bin. */
export function binCodes(values: usize, count: usize, column: usize, width: usize): void {
  for (let row: usize = 0; row < count; row++) {
    inline.always(storeBin(column, row, width, <u32>(<i32>load<f64>(values + 8 * row))));
  }
}

/** Copies `count` rows of byte columns, which lie `columnBytes` apart, to rows of `stride` bytes. */
export function interleaveColumns(
  first: usize,
  columns: usize,
  columnBytes: usize,
  count: usize,
  rows: usize,
  stride: usize,
): void {
  for (let index: usize = 0; index < columns; index++) {
    const column = first + index * columnBytes;
    for (let row: usize = 0; row < count; row++) store<u8>(rows + row * stride + index, load<u8>(column + row));
  }
}
