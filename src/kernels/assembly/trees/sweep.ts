// Scores sixteen rows at once, without following any of them down the tree. Leaves are numbered from left to right,
// and each row has a byte in `leaves`: the leftmost leaf that it can still reach, at first 0. Splits are applied in
// preorder. A split is reached by exactly the rows whose byte is its own leftmost leaf, and those that go right skip
// the leaves of its left side. In the tree ((A B) C), the root moves rows from 0 to 2, and then its left child moves
// others from 0 to 1. Columns have a byte a row, and `count` is a multiple of 64.
import { singleBits } from "./partition";

function advance(leaves: usize, firstLeaf: v128, skips: v128): void {
  const leaf = v128.load(leaves);
  v128.store(leaves, i8x16.add(leaf, v128.and(i8x16.eq(leaf, firstLeaf), skips)));
}

function skipsAbove(bins: v128, shift: v128, lastLeft: v128, leftLeaves: v128): v128 {
  return v128.and(i8x16.gt_s(i8x16.add(bins, shift), lastLeft), leftLeaves);
}

export function sweepNumbers(
  leaves: usize,
  count: usize,
  column: usize,
  firstLeaf: i32,
  leftLeaves: i32,
  lastLeftBin: i32,
  nullGoesRight: i32,
): void {
  // Adding 128 makes the comparison a signed one. Adding one less also wraps NULL, bin 0, round to the top.
  const shift = i8x16.splat(<i8>(128 - nullGoesRight));
  const bar = i8x16.add(i8x16.splat(<i8>lastLeftBin), shift);
  const first = i8x16.splat(<i8>firstLeaf);
  const skip = i8x16.splat(<i8>leftLeaves);
  let at = leaves;
  let bins = column;
  do {
    inline.always(advance(at, first, skipsAbove(v128.load(bins), shift, bar, skip)));
    inline.always(advance(at + 16, first, skipsAbove(v128.load(bins, 16), shift, bar, skip)));
    inline.always(advance(at + 32, first, skipsAbove(v128.load(bins, 32), shift, bar, skip)));
    inline.always(advance(at + 48, first, skipsAbove(v128.load(bins, 48), shift, bar, skip)));
    at += 64;
    bins += 64;
  } while (at < leaves + count);
}

/** `set` is 32 bytes, with a bit for each bin that goes right. */
export function sweepCategories(
  leaves: usize,
  count: usize,
  column: usize,
  firstLeaf: i32,
  leftLeaves: i32,
  set: usize,
): void {
  const lowSet = v128.load(set);
  const highSet = v128.load(set, 16);
  const first = i8x16.splat(<i8>firstLeaf);
  const skip = i8x16.splat(<i8>leftLeaves);
  let row: usize = 0;
  do {
    const bins = v128.load(column + row);
    const index = i8x16.shr_u(bins, 3);
    const bytes = v128.or(i8x16.swizzle(lowSet, index), i8x16.swizzle(highSet, i8x16.sub(index, i8x16.splat(16))));
    const bit = i8x16.swizzle(singleBits(), v128.and(bins, i8x16.splat(7)));
    inline.always(advance(leaves + row, first, v128.and(i8x16.eq(v128.and(bytes, bit), bit), skip)));
    row += 16;
  } while (row < count);
}

function addTwo(leaves: usize, values: usize, scores: usize): void {
  const low = v128.load64_zero(values + 8 * <usize>load<u8>(leaves));
  const both = v128.load64_lane(values + 8 * <usize>load<u8>(leaves, 1), low, 1);
  v128.store(scores, f64x2.add(v128.load(scores), both));
}

/** Adds the value of each row's leaf to its score, and sets `leaves` back to 0. */
export function addLeaves(leaves: usize, count: usize, values: usize, scores: usize): void {
  for (let row: usize = 0; row < count; row += 4) {
    inline.always(addTwo(leaves + row, values, scores + 8 * row));
    inline.always(addTwo(leaves + row + 2, values, scores + 8 * row + 16));
  }
  memory.fill(leaves, 0, count);
}
