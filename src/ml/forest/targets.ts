// What a tree predicts: the mean of a number, or the share of each class.
import { gradientUnit } from "../gbt/objective.ts";
import type { TrainingSet } from "../training-set.ts";
import { BIN, type Criterion, GradientCriterion, type SideLimits } from "../trees/criterion.ts";
import { pointerTo, type TreeKernels } from "../trees/kernels.ts";
import type { SearchedNode } from "../trees/split.ts";
import type { TreeWriter } from "../trees/writer.ts";
import { ClassCriterion } from "./class-criterion.ts";
import type { Impurity } from "./options.ts";
import type { ThreadSpace } from "./workspace.ts";

/** What the labels of a node's rows come to. The noise is 0 if they are all the same. */
export interface Tally extends Pick<SearchedNode, "total" | "noise" | "perfectMerit"> {
  /** Its number in the tree. */
  readonly node: number;
}

export interface Target {
  readonly criterion: Criterion;
  /** What a gain is multiplied by to be a fall in impurity times the node's weight. */
  readonly gainUnit: number;
  /** Takes the listed rows from `start` to `end` in hand, and writes their node. */
  open(start: number, end: number, writer: TreeWriter): Tally;
  /** Comes before the rows in hand are summed by the bins of a column, for whatever else the criterion needs. */
  prepare(rows: number, count: number, column: number, step: number, width: number, lastFilled: number): void;
}

/** The Gini index of two classes is twice the variance of a label of 0 and 1, which is quicker to work with. */
export function judgesByClass({ outcome }: TrainingSet, impurity: Impurity): boolean {
  return impurity === "entropy" || outcome.classes.length > 2;
}

/** A row's label as the targets take it: its quantity, its class, or of two classes 1 for the positive one. */
export function labelOf({ outcome, targets }: TrainingSet, row: number): number {
  return outcome.positiveClass === 0 ? 1 - targets[row] : targets[row];
}

class MeanTarget implements Target {
  readonly criterion: Criterion;
  readonly gainUnit: number;
  private readonly local: ThreadSpace;
  private readonly unit: number;
  private readonly gather: (start: number, count: number) => void;

  constructor(set: TrainingSet, local: ThreadSpace, kernels: TreeKernels, limits: SideLimits) {
    this.local = local;
    this.unit = gradientUnit(set);
    this.gainUnit = set.outcome.task === "regression" ? this.unit ** 2 : 2;
    this.criterion = new GradientCriterion(limits, 0);
    const [rows, examples, pairs, totals] = [local.rowList, local.examples, local.pairs, local.totals].map((array) =>
      pointerTo(array),
    );
    this.gather = (start, count) =>
      kernels.gatherOffsets(rows + Int32Array.BYTES_PER_ELEMENT * start, count, examples, this.unit, pairs, totals);
  }

  open(start: number, end: number, writer: TreeWriter): Tally {
    const { rowList, examples, totals } = this.local;
    this.gather(start, end - start);
    const centre = examples[2 * rowList[start]];
    const gradient = totals[0];
    const hessian = totals[1];
    const squares = totals[2];
    const squaredWeights = totals[3];
    const mean = gradient / hessian;
    return {
      node: writer.addNode(centre + mean * this.unit, end - start),
      perfectMerit: squares,
      total: { gradient, hessian, rows: end - start },
      noise: (Math.max(0, squares / hessian - mean * mean) * squaredWeights) / hessian,
    };
  }

  prepare(): void {}
}

/** A node numbers the classes that it has from 0, so that deep nodes do not pay for the many that they lack. */
class ClassTarget implements Target {
  readonly criterion: ClassCriterion;
  readonly gainUnit = 1;
  private readonly local: ThreadSpace;
  private readonly kernels: TreeKernels;
  /** For each class, its number in the node plus 1, or 0 outside `open`. */
  private readonly places: Uint16Array;
  /** For each number in the node, its class. */
  private readonly labels: Uint16Array;
  /** The classes for which the cells were last filled. */
  private lastClasses = 0;

  constructor(classes: number, local: ThreadSpace, kernels: TreeKernels, criterion: ClassCriterion) {
    this.local = local;
    this.kernels = kernels;
    this.criterion = criterion;
    this.places = new Uint16Array(classes);
    this.labels = new Uint16Array(classes);
  }

  open(start: number, end: number, writer: TreeWriter): Tally {
    const { criterion, places, labels } = this;
    const { totals } = criterion;
    const squaredWeights = this.gather(start, end);
    const { classes } = criterion;
    let hessian = 0;
    for (let place = 0; place < classes; place++) hessian += totals[place];
    const total = { gradient: 0, hessian, rows: end - start };
    const isBinary = places.length === 2;
    const node = writer.addNode(isBinary && places[1] > 0 ? totals[places[1] - 1] / hessian : 0, total.rows);
    for (let place = 0; place < classes; place++) {
      if (!isBinary) writer.addShare(labels[place], totals[place] / hessian);
      places[labels[place]] = 0;
    }
    const noise = classes === 1 ? 0 : (criterion.noiseOf(total) * squaredWeights) / hessian;
    return { node, perfectMerit: criterion.perfectMeritOf(total), total, noise };
  }

  /** Numbers and weighs the classes of some listed rows, and gives the sum of their squared weights. */
  private gather(start: number, end: number): number {
    const { criterion, places, labels } = this;
    const { totals } = criterion;
    const { rowList, examples, pairs, classOfRows } = this.local;
    let squaredWeights = 0;
    criterion.classes = 0;
    for (let listed = start; listed < end; listed++) {
      const label = examples[2 * rowList[listed]] | 0;
      const weight = examples[2 * rowList[listed] + 1];
      if (places[label] === 0) {
        labels[criterion.classes] = label;
        totals[criterion.classes] = 0;
        places[label] = ++criterion.classes;
      }
      classOfRows[listed - start] = places[label] - 1;
      pairs[2 * (listed - start) + 1] = weight;
      totals[places[label] - 1] += weight;
      squaredWeights += weight * weight;
    }
    return squaredWeights;
  }

  prepare(rows: number, count: number, column: number, step: number, width: number, lastFilled: number): void {
    const { sums, classCells, pairs, classOfRows } = this.local;
    const { lastClasses } = this;
    for (let index = 0; index < lastFilled; index++) {
      const first = (sums[4 * index + BIN] | 0) * lastClasses;
      for (let at = first; at < first + lastClasses; at++) classCells[at] = 0;
    }
    const { classes } = this.criterion;
    this.lastClasses = classes;
    const [weights, labels, cells] = [pointerTo(pairs), pointerTo(classOfRows), pointerTo(classCells)];
    this.kernels.sumClassesByBin(rows, count, column, step, width, weights, labels, classes, cells);
  }
}

export function createTarget(
  set: TrainingSet,
  impurity: Impurity,
  limits: SideLimits,
  { local, kernels }: { local: ThreadSpace; kernels: TreeKernels },
): Target {
  if (impurity === "variance" || !judgesByClass(set, impurity)) return new MeanTarget(set, local, kernels, limits);
  const classes = set.outcome.classes.length;
  // Another target may have used the cells.
  local.classCells.fill(0);
  return new ClassTarget(classes, local, kernels, new ClassCriterion(limits, impurity, local.classCells, classes));
}
