// How splits are judged. Rows with gradient sum G and hessian sum H are best served by the value -G / (H + l2), which
// lowers the loss in proportion to their merit G² / (H + l2). A split's gain is the merit of its two sides less that of
// the node: with l2 = 0, bins of (G, H) = (-4, 2) (-2, 2) (6, 2) have the merit 0 together, and the cut after the
// second gains 36/4 + 36/2 = 27, against 16/2 + 16/4 = 12 after the first. With weighted labels for gradients and
// weights for hessians, the gain is the fall in variance.

export interface Sums {
  gradient: number;
  hessian: number;
  rows: number;
}

// A bin's sums are four doubles: its gradient, and then these.
export const HESSIAN = 1;
export const ROWS = 2;
export const BIN = 3;

/** One input's bins in a node, lined up to be cut in two. */
export interface Lineup {
  /** The sums of each bin that has rows, by ascending bin. */
  readonly sums: Float64Array;
  filled: number;
  /** Offsets into `sums`, in the order in which bins join the left side. */
  readonly order: Int32Array;
  total: Sums;
}

/** What each side of a split must have. */
export interface SideLimits {
  readonly minRows: number;
  readonly minHessian: number;
}

export interface Criterion {
  /** That of the cut that `bestCut` last found. */
  readonly merit: number;
  /** How many orders of categories are worth trying. */
  readonly rankings: number;
  /** Sets the gradients by which categories are put in one of those orders, and gives their sum. */
  rank(lineup: Lineup, ranking: number): number;
  meritOfNode(total: Sums): number;
  /** How many bins go left in the best of the first `cuts` cuts, or 0 if none has a merit above `bar`. */
  bestCut(lineup: Lineup, cuts: number, bar: number): number;
}

export class GradientCriterion implements Criterion {
  merit = 0;
  readonly rankings = 1;
  private readonly limits: SideLimits;
  private readonly l2: number;

  constructor(limits: SideLimits, l2: number) {
    this.limits = limits;
    this.l2 = l2;
  }

  rank({ total }: Lineup): number {
    return total.gradient;
  }

  meritOfNode({ gradient, hessian }: Sums): number {
    return (gradient * gradient) / (hessian + this.l2);
  }

  bestCut({ sums, order, total }: Lineup, cuts: number, bar: number): number {
    const { l2 } = this;
    const { minRows, minHessian } = this.limits;
    const { gradient: allGradient, hessian: allHessian, rows: allRows } = total;
    let gradient = 0;
    let hessian = 0;
    let rows = 0;
    let best = bar;
    let cut = 0;
    for (let rank = 0; rank < cuts; rank++) {
      const at = order[rank];
      gradient += sums[at];
      hessian += sums[at + HESSIAN];
      rows += sums[at + ROWS];
      if (rows < minRows || hessian < minHessian) continue;
      if (allRows - rows < minRows || allHessian - hessian < minHessian) break;
      const rest = allGradient - gradient;
      const leftWeight = hessian + l2;
      const rightWeight = allHessian - hessian + l2;
      const merit = (gradient * gradient * rightWeight + rest * rest * leftWeight) / (leftWeight * rightWeight);
      if (merit > best) {
        best = merit;
        cut = rank + 1;
      }
    }
    this.merit = best;
    return cut;
  }
}
