// The steps of src/ml/trees/explainer.ts along one edge of a tree, for `count` rows. A polynomial is its values at the
// points of a quadrature: an even number of doubles, `pointBytes` in all. An edge's `table` has six of them: a factor
// for each state that a row can be in, and then a credit for each.

/** The row went another way at an earlier split on the edge's feature. */
const STRAYED: usize = 0;
/** It goes another way for the first time here. */
const STRAYS: usize = 1;
const FOLLOWS: usize = 2;

/**
 * `points` has the points, and then their weights. The shares are those of the training rows that the splits on the
 * edge's feature let through, before the edge and with it.
 */
export function tabulateEdge(points: usize, pointBytes: usize, earlierShare: f64, share: f64, table: usize): void {
  for (let at: usize = 0; at < pointBytes; at += 8) {
    const t = load<f64>(points + at);
    const weight = load<f64>(points + pointBytes + at);
    const before = earlierShare + (1 - earlierShare) * t;
    const after = share + (1 - share) * t;
    const earlierCredit = (1 - earlierShare) / before;
    const factors = table + at;
    const credits = factors + 3 * pointBytes;
    store<f64>(factors + STRAYED * pointBytes, share / earlierShare);
    store<f64>(factors + STRAYS * pointBytes, (share * (1 - t)) / before);
    store<f64>(factors + FOLLOWS * pointBytes, after / before);
    store<f64>(credits + STRAYED * pointBytes, 0);
    store<f64>(credits + STRAYS * pointBytes, weight * (-1 / (1 - t) - earlierCredit));
    store<f64>(credits + FOLLOWS * pointBytes, weight * ((1 - share) / after - earlierCredit));
  }
}

/** The rows' states on the edge to `side`, from those on the last edge of its feature. It writes sixteen at a time. */
export function markFollowers(count: usize, rowSides: usize, side: i32, earlierStates: usize, states: usize): void {
  for (let row: usize = 0; row < count; row += 16) {
    const hasFollowed = i8x16.eq(v128.load(earlierStates + row), i8x16.splat(<i8>FOLLOWS));
    const agrees = i8x16.eq(v128.load(rowSides + row), i8x16.splat(<i8>side));
    v128.store(states + row, v128.and(hasFollowed, i8x16.sub(i8x16.splat(<i8>STRAYS), agrees)));
  }
}

export function descendEdge(
  count: usize,
  pointBytes: usize,
  table: usize,
  states: usize,
  parentProducts: usize,
  products: usize,
): void {
  let at: usize = 0;
  for (let row: usize = 0; row < count; row++) {
    let factor = table + pointBytes * <usize>load<u8>(states + row);
    const end = at + pointBytes;
    do {
      v128.store(products + at, f64x2.mul(v128.load(parentProducts + at), v128.load(factor)));
      factor += 16;
      at += 16;
    } while (at < end);
  }
}

/** Credits the edge's feature for `sums` times `scale`, and adds that to the parent's sums, or else starts them. */
export function ascendEdge(
  count: usize,
  pointBytes: usize,
  table: usize,
  states: usize,
  sums: usize,
  scale: f64,
  parentSums: usize,
  keeps: bool,
  credits: usize,
): void {
  const scales = f64x2.splat(scale);
  const kept = i32x4.splat(keeps ? -1 : 0);
  let at: usize = 0;
  let row: usize = 0;
  do {
    let credit = table + pointBytes * (3 + <usize>load<u8>(states + row));
    let total = v128.load64_zero(credits + 8 * row);
    const end = at + pointBytes;
    do {
      const sum = f64x2.mul(v128.load(sums + at), scales);
      v128.store(parentSums + at, f64x2.add(v128.and(v128.load(parentSums + at), kept), sum));
      total = f64x2.add(total, f64x2.mul(sum, v128.load(credit)));
      credit += 16;
      at += 16;
    } while (at < end);
    store<f64>(credits + 8 * row, f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1));
  } while (++row < count);
}
