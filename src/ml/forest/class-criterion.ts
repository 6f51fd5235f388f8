import { BIN, type Criterion, HESSIAN, type Lineup, ROWS, type SideLimits, type Sums } from "../trees/criterion.ts";

/** Categories are put in order by the share of one class at a time, for this many classes at most. */
const MOST_RANKINGS = 8;

/**
 * Judges splits by the weight w of each class on a side that weighs W in all. Its merit is -W times its impurity, but
 * for a term that no split changes: Σ w² / W for the Gini index, and Σ w log w - W log W for entropy.
 */
export class ClassCriterion implements Criterion {
  merit = 0;
  /** The classes that the node in hand has. */
  classes = 0;
  /** The weight of each in the node. */
  readonly totals: Float64Array;
  private readonly limits: SideLimits;
  private readonly isEntropy: boolean;
  private readonly cells: Float64Array;
  private readonly left: Float64Array;
  /** For each class, its term on the left, and then that on the right. */
  private readonly terms: Float64Array;

  /** `cells` has, for each bin of the input in hand, the weight of each of the node's classes. */
  constructor(limits: SideLimits, impurity: "gini" | "entropy", cells: Float64Array, mostClasses: number) {
    this.limits = limits;
    this.isEntropy = impurity === "entropy";
    this.cells = cells;
    this.totals = new Float64Array(mostClasses);
    this.left = new Float64Array(mostClasses);
    this.terms = new Float64Array(2 * mostClasses);
  }

  get rankings(): number {
    return this.classes === 2 ? 1 : Math.min(this.classes, MOST_RANKINGS);
  }

  rank({ sums, filled }: Lineup, ranking: number): number {
    for (let at = 0; at < 4 * filled; at += 4) sums[at] = this.cells[sums[at + BIN] * this.classes + ranking];
    return this.totals[ranking];
  }

  meritOfNode({ hessian }: Sums): number {
    let terms = 0;
    for (let index = 0; index < this.classes; index++) terms += this.termOf(this.totals[index]);
    return this.meritOf(terms, hessian);
  }

  /** That of sides which each have one class. */
  perfectMeritOf({ hessian }: Sums): number {
    return this.isEntropy ? 0 : hessian;
  }

  /** What a random split of rows of weight 1 is expected to gain in the direction of one class. */
  noiseOf(total: Sums): number {
    if (this.isEntropy) return 1 / (2 * Math.LN2);
    return (1 - this.meritOfNode(total) / total.hessian) / (this.classes - 1);
  }

  bestCut({ sums, order, total }: Lineup, cuts: number, bar: number): number {
    const { classes, cells, totals, left, terms } = this;
    const { minRows, minHessian } = this.limits;
    let leftTerms = 0;
    let rightTerms = 0;
    for (let index = 0; index < classes; index++) {
      left[index] = terms[2 * index] = 0;
      rightTerms += terms[2 * index + 1] = this.termOf(totals[index]);
    }
    let weight = 0;
    let rows = 0;
    let best = bar;
    let cut = 0;
    for (let rank = 0; rank < cuts; rank++) {
      const at = order[rank];
      const first = (sums[at + BIN] | 0) * classes;
      for (let index = 0; index < classes; index++) {
        if (cells[first + index] === 0) continue;
        left[index] += cells[first + index];
        const leftTerm = this.termOf(left[index]);
        const rightTerm = this.termOf(totals[index] - left[index]);
        leftTerms += leftTerm - terms[2 * index];
        rightTerms += rightTerm - terms[2 * index + 1];
        terms[2 * index] = leftTerm;
        terms[2 * index + 1] = rightTerm;
      }
      weight += sums[at + HESSIAN];
      rows += sums[at + ROWS];
      if (rows < minRows || weight < minHessian) continue;
      if (total.rows - rows < minRows || total.hessian - weight < minHessian) break;
      const merit = this.meritOf(leftTerms, weight) + this.meritOf(rightTerms, total.hessian - weight);
      if (merit > best) {
        best = merit;
        cut = rank + 1;
      }
    }
    this.merit = best;
    return cut;
  }

  private termOf(weight: number): number {
    if (!this.isEntropy) return weight * weight;
    return weight > 0 ? weight * Math.log2(weight) : 0;
  }

  private meritOf(terms: number, weight: number): number {
    return this.isEntropy ? terms - this.termOf(weight) : terms / weight;
  }
}
