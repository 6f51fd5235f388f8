function sumLanes(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

export function subtractFromRows(count: usize, values: usize, amount: f64): void {
  const amounts = f64x2.splat(amount);
  const end = values + 8 * count;
  do {
    v128.store(values, f64x2.sub(v128.load(values), amounts));
    values += 16;
  } while (values < end);
}

export function multiplyRows(count: usize, left: usize, right: usize, products: usize): void {
  let at: usize = 0;
  do {
    v128.store(products + at, f64x2.mul(v128.load(left + at), v128.load(right + at)));
    at += 16;
  } while (at < 8 * count);
}

/** `sums += Σ factors[j] × column j`, for four columns that start at `columns` and lie `stride` bytes apart. */
export function addFourColumns(count: usize, columns: usize, stride: usize, factors: usize, sums: usize): void {
  const factorA = v128.load64_splat(factors);
  const factorB = v128.load64_splat(factors, 8);
  const factorC = v128.load64_splat(factors, 16);
  const factorD = v128.load64_splat(factors, 24);
  const end = sums + 8 * count;
  do {
    const a = f64x2.mul(factorA, v128.load(columns));
    const b = f64x2.mul(factorB, v128.load(columns + stride));
    const c = f64x2.mul(factorC, v128.load(columns + 2 * stride));
    const d = f64x2.mul(factorD, v128.load(columns + 3 * stride));
    v128.store(sums, f64x2.add(v128.load(sums), f64x2.add(f64x2.add(a, b), f64x2.add(c, d))));
    columns += 16;
    sums += 16;
  } while (sums < end);
}

/** `products[j] = column j · vector`, for four such columns. */
export function dotFourColumns(count: usize, columns: usize, stride: usize, vector: usize, products: usize): void {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  const end = vector + 8 * count;
  do {
    const values = v128.load(vector);
    a = f64x2.add(a, f64x2.mul(values, v128.load(columns)));
    b = f64x2.add(b, f64x2.mul(values, v128.load(columns + stride)));
    c = f64x2.add(c, f64x2.mul(values, v128.load(columns + 2 * stride)));
    d = f64x2.add(d, f64x2.mul(values, v128.load(columns + 3 * stride)));
    columns += 16;
    vector += 16;
  } while (vector < end);
  store<f64>(products, sumLanes(a));
  store<f64>(products, sumLanes(b), 8);
  store<f64>(products, sumLanes(c), 16);
  store<f64>(products, sumLanes(d), 24);
}
