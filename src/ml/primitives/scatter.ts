/** Rows are multiplied this many at a time, so that the matrix is passed over once for all of them. */
const BLOCK_ROWS = 64;

/** Sums the products of each two slots' distances from their means: the covariance matrix, times the rows less one. */
export class ScatterMatrix {
  private readonly means: Float64Array;
  private readonly checkCancelled: () => void;
  private readonly sums: Float64Array;
  /** Slot by slot, the distances of the rows that wait to be multiplied. */
  private readonly block: Float64Array;
  private waiting = 0;

  constructor(means: Float64Array, checkCancelled: () => void) {
    this.means = means;
    this.checkCancelled = checkCancelled;
    this.sums = new Float64Array(means.length ** 2);
    this.block = new Float64Array(means.length * BLOCK_ROWS);
  }

  /** An element that is not finite counts as its mean. */
  add(row: Float64Array): void {
    const { means, block, waiting } = this;
    for (let slot = 0; slot < means.length; slot++) {
      block[slot * BLOCK_ROWS + waiting] = Number.isFinite(row[slot]) ? row[slot] - means[slot] : 0;
    }
    if (++this.waiting === BLOCK_ROWS) this.multiplyBlock();
  }

  /** The whole symmetric matrix, row by row. */
  finish(): Float64Array {
    this.multiplyBlock();
    const { sums } = this;
    const size = this.means.length;
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) sums[j * size + i] = sums[i * size + j];
    return sums;
  }

  private multiplyBlock(): void {
    this.checkCancelled();
    const { sums, block, waiting } = this;
    const size = this.means.length;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let row = 0; row < waiting; row++) sum += block[i * BLOCK_ROWS + row] * block[j * BLOCK_ROWS + row];
        sums[i * size + j] += sum;
      }
    }
    this.waiting = 0;
  }
}
