// Eigenvectors of a symmetric matrix, in two stages. Householder reflections make it tridiagonal, and QR steps with
// Wilkinson's shift then rotate the entries beside the diagonal away. Each is also applied to the rows of what starts
// as the identity, and those end as the eigenvectors.

export interface Eigensystem {
  /** In descending order. */
  readonly values: Float64Array;
  /** Row by row, a unit vector for each value. Its first entry of the greatest magnitude is positive. */
  readonly vectors: Float64Array;
}

/** The matrix is `basisᵀ T basis`, where T has this diagonal, and `beside[i]` joins its rows i and i + 1. */
interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly beside: Float64Array;
  readonly basis: readonly Float64Array[];
}

/** Entries this close in magnitude count as equal, so that rounding does not choose a vector's sign. */
const SIGN_TOLERANCE = 1e-9;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

const largestMagnitude = (values: Float64Array): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

function rowsOf(matrix: Float64Array, size: number): Float64Array[] {
  return Array.from({ length: size }, (_, row) => matrix.subarray(row * size, (row + 1) * size));
}

/** Overwrites `rows`, whose entries are at most 1 in magnitude. */
function tridiagonalize(rows: readonly Float64Array[], checkCancelled: () => void): Tridiagonal {
  const size = rows.length;
  const basis = rowsOf(new Float64Array(size * size), size);
  for (let row = 0; row < size; row++) basis[row][row] = 1;
  const beside = new Float64Array(size);
  for (let next = 1; next < size; next++) {
    checkCancelled();
    // The reflection I − v vᵀ leaves only the first entry of what lies right of the diagonal.
    const v = rows[next - 1].subarray(next);
    const norm = Math.sqrt(dot(v, v));
    if (norm < Number.EPSILON ** 2) continue;
    beside[next - 1] = v[0] > 0 ? -norm : norm;
    v[0] -= beside[next - 1];
    const scale = Math.sqrt(2 / dot(v, v));
    for (let i = 0; i < v.length; i++) v[i] *= scale;
    const rest = rows.slice(next).map((row) => row.subarray(next));
    const w = Float64Array.from(rest, (row) => dot(row, v));
    addMultiple(w, -dot(w, v) / 2, v);
    const mixed = new Float64Array(size);
    for (let i = 0; i < v.length; i++) {
      addMultiple(rest[i], -v[i], w);
      addMultiple(rest[i], -w[i], v);
      addMultiple(mixed, v[i], basis[next + i]);
    }
    for (let i = 0; i < v.length; i++) addMultiple(basis[next + i], -v[i], mixed);
  }
  return { diagonal: Float64Array.from(rows, (row, index) => row[index]), beside, basis };
}

function rotate(a: Float64Array, b: Float64Array, cos: number, sin: number): void {
  for (let i = 0; i < a.length; i++) {
    const first = a[i];
    a[i] = cos * first + sin * b[i];
    b[i] = cos * b[i] - sin * first;
  }
}

/** One implicit step on rows `first` to `last`: each rotation pushes a stray entry a row down, until it is out. */
function stepQr({ diagonal, beside, basis }: Tridiagonal, first: number, last: number): void {
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const shift =
    diagonal[last] - beside[last - 1] ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, beside[last - 1]));
  let kept = diagonal[first] - shift;
  let stray = beside[first];
  for (let row = first; row < last; row++) {
    const length = Math.hypot(kept, stray);
    const [cos, sin] = length === 0 ? [1, 0] : [kept / length, stray / length];
    if (row > first) beside[row - 1] = length;
    const turned = sin * (diagonal[row + 1] - diagonal[row]) + 2 * cos * beside[row];
    diagonal[row] += sin * turned;
    diagonal[row + 1] -= sin * turned;
    kept = beside[row] = cos * turned - beside[row];
    if (row + 1 < last) {
      stray = sin * beside[row + 1];
      beside[row + 1] *= cos;
    }
    rotate(basis[row], basis[row + 1], cos, sin);
  }
}

function diagonalize(matrix: Tridiagonal, checkCancelled: () => void): void {
  const { diagonal, beside } = matrix;
  const isJoined = (row: number): boolean =>
    Math.abs(beside[row]) > Number.EPSILON * (Math.abs(diagonal[row]) + Math.abs(diagonal[row + 1]) + Number.EPSILON);
  for (let last = diagonal.length - 1; last > 0; last--) {
    while (isJoined(last - 1)) {
      checkCancelled();
      let first = last - 1;
      while (first > 0 && isJoined(first - 1)) first--;
      stepQr(matrix, first, last);
    }
  }
}

/** `matrix` has `size` rows of as many finite numbers. */
export function symmetricEigen(matrix: Float64Array, size: number, checkCancelled: () => void): Eigensystem {
  const unit = largestMagnitude(matrix) || 1;
  const reduced = tridiagonalize(
    rowsOf(
      matrix.map((entry) => entry / unit),
      size,
    ),
    checkCancelled,
  );
  diagonalize(reduced, checkCancelled);
  const { diagonal, basis } = reduced;
  const order = [...diagonal.keys()].sort((a, b) => diagonal[b] - diagonal[a]);
  const vectors = new Float64Array(size * size);
  rowsOf(vectors, size).forEach((vector, rank) => {
    const found = basis[order[rank]];
    const bar = largestMagnitude(found) - SIGN_TOLERANCE;
    addMultiple(vector, Math.sign(found.find((entry) => Math.abs(entry) >= bar) as number), found);
  });
  return { values: Float64Array.from(order, (index) => diagonal[index] * unit), vectors };
}
