// The search for a node's best split. Rows with gradient sum G and hessian sum H are best served by the value
// -G / (H + l2), which lowers the loss in proportion to their merit G² / (H + l2). A split's gain is the merit of its
// two sides less that of the node: with l2 = 0, bins of (G, H) = (-4, 2) (-2, 2) (6, 2) have the merit 0 together, and
// the cut after the second gains 36/4 + 36/2 = 27, against 16/2 + 16/4 = 12 after the first.
import { randomBelow } from "../random.ts";
import { NULL_BIN } from "./binning.ts";
import type { FixedPoint, Histograms } from "./histogram.ts";
import { SPLIT_DOUBLES, type Workspace } from "./workspace.ts";

export interface SplitRules {
  readonly l2: number;
  readonly minRows: number;
  /** The least gain per row of the node. */
  readonly minGain: number;
  /** How many inputs, drawn at random, each node may choose from. */
  readonly inputsPerNode: number;
}

export interface Sums {
  gradient: number;
  hessian: number;
  rows: number;
}

export interface Split {
  /** -1 if no split is worth making. */
  input: number;
  /** For a number, the last bin that goes left. */
  bin: number;
  gain: number;
  total: Sums;
  left: Sums;
}

// Offsets within the four doubles that `Histograms.unpack` gives for a bin.
const HESSIAN = 1;
const ROWS = 2;
const BIN = 3;

const MIN_HESSIAN = 1e-3;
/** Gains below this share of the node's merit are rounding errors. */
const GAIN_TOLERANCE = 1e-9;
/** Pulls the mean gradient of a rare category towards the node's, as this many typical rows would. */
const CATEGORY_PRIOR_ROWS = 10;
const CATEGORY_PENALTY = 0.7;

export function readSplit({ slots }: Workspace, slot: number): Split {
  const { splits } = slots;
  const at = slot * SPLIT_DOUBLES;
  const sumsAt = (first: number): Sums => ({
    gradient: splits[first],
    hessian: splits[first + 1],
    rows: splits[first + 2],
  });
  return { input: splits[at], bin: splits[at + 1], gain: splits[at + 2], total: sumsAt(at + 3), left: sumsAt(at + 6) };
}

function writeSplit({ slots }: Workspace, slot: number, { input, bin, gain, total, left }: Split): void {
  const doubles = [input, bin, gain, total.gradient, total.hessian, total.rows, left.gradient, left.hessian, left.rows];
  slots.splits.set(doubles, slot * SPLIT_DOUBLES);
}

/** One thread's search. It leaves its result, and the side of each bin, in the node's slot. */
export class SplitFinder {
  private readonly space: Workspace;
  private readonly histograms: Histograms;
  private readonly rules: SplitRules;
  /** The unpacked histogram of the input in hand, which has `filled` bins with rows. */
  private readonly sums: Float64Array;
  private filled = 0;
  /** Offsets into `sums`, in the order in which bins join the left side. */
  private readonly order: Int32Array;
  private readonly keys: Float64Array;
  private readonly keyWords: Uint16Array;
  private readonly candidates: Int32Array;
  private readonly total: Sums = { gradient: 0, hessian: 0, rows: 0 };
  /** The merit that the next split has to beat. */
  private bar = 0;

  constructor(space: Workspace, histograms: Histograms, rules: SplitRules) {
    this.space = space;
    this.histograms = histograms;
    this.rules = rules;
    this.sums = space.local.sums;
    this.order = new Int32Array(space.mostBins);
    this.keys = new Float64Array(space.mostBins);
    this.keyWords = new Uint16Array(this.keys.buffer);
    this.candidates = new Int32Array(space.binnings.length);
  }

  /** `noise` is the gain that splitting rows in two at random is expected to show. */
  search(slot: number, fixedPoint: FixedPoint, noise: number): void {
    const { space, rules, total, candidates } = this;
    this.filled = this.histograms.unpack(slot, 0, fixedPoint);
    this.arrangeNumbers(false);
    Object.assign(total, this.sumOfFirst(this.filled));
    const split: Split = { input: -1, bin: 0, gain: 0, total, left: total };
    const ownMerit = this.meritOf(total.gradient, total.hessian);
    this.bar = ownMerit * (1 + GAIN_TOLERANCE) + rules.minGain * total.rows;
    for (let input = 0; input < candidates.length; input++) candidates[input] = input;
    for (let tried = 0; tried < candidates.length && total.rows >= 2 * rules.minRows; tried++) {
      // A node whose draw of inputs allows no split keeps drawing.
      if (tried >= rules.inputsPerNode && split.input >= 0) break;
      const input = this.draw(tried, space.slots.seeds[slot]);
      this.filled = this.histograms.unpack(slot, input, fixedPoint);
      if (this.filled < 2) continue;
      if (space.binnings[input].edges) {
        this.arrangeNumbers(false);
        this.consider(split, slot, input, 0);
        if (this.sums[BIN] !== NULL_BIN) continue;
        this.arrangeNumbers(true);
        this.consider(split, slot, input, 0);
      } else {
        this.arrangeCategories();
        // Sorting by the gradient finds a gain even in pure noise, and the more so the more categories there are.
        this.consider(split, slot, input, CATEGORY_PENALTY * noise * (this.filled - 2));
      }
    }
    if (split.input >= 0) split.gain -= ownMerit;
    writeSplit(space, slot, split);
  }

  private meritOf(gradient: number, hessian: number): number {
    return (gradient * gradient) / (hessian + this.rules.l2);
  }

  /** The next step of a Fisher-Yates shuffle, or just the next input if all are tried. */
  private draw(index: number, seed: number): number {
    const { candidates } = this;
    if (this.rules.inputsPerNode >= candidates.length) return index;
    const other = index + randomBelow(candidates.length - index, seed, index);
    const input = candidates[other];
    candidates[other] = candidates[index];
    return input;
  }

  private arrangeNumbers(nullLast: boolean): void {
    const { order, filled } = this;
    const first = Number(nullLast);
    for (let rank = 0; rank < filled; rank++) order[rank] = 4 * (rank + first);
    if (nullLast) order[filled - 1] = 0;
  }

  /** The best way to part categories in two is a cut in the order of their mean gradients. */
  private arrangeCategories(): void {
    const { sums, keys, keyWords, order, total, filled } = this;
    const prior = (CATEGORY_PRIOR_ROWS * total.hessian) / total.rows + MIN_HESSIAN;
    const mean = total.gradient / (total.hessian + MIN_HESSIAN);
    for (let index = 0; index < filled; index++) {
      const hessian = sums[4 * index + HESSIAN];
      keys[index] = (sums[4 * index] - mean * hessian) / (hessian + prior);
      // The index rides in the key's lowest bits, so that the sort needs no comparison function.
      keyWords[4 * index] = index;
    }
    keys.subarray(0, filled).sort();
    for (let rank = 0; rank < filled; rank++) order[rank] = 4 * keyWords[4 * rank];
  }

  private sumOfFirst(count: number): Sums {
    const { sums, order } = this;
    let [gradient, hessian, rows] = [0, 0, 0];
    for (let rank = 0; rank < count; rank++) {
      gradient += sums[order[rank]];
      hessian += sums[order[rank] + HESSIAN];
      rows += sums[order[rank] + ROWS];
    }
    return { gradient, hessian, rows };
  }

  /** How many bins of `order` go left in the cut of the highest merit above `bar`, or 0 if there is none. */
  private bestCut(bar: number): number {
    const { sums, order, filled } = this;
    const { l2, minRows } = this.rules;
    const { gradient: allGradient, hessian: allHessian, rows: allRows } = this.total;
    let gradient = 0;
    let hessian = 0;
    let rows = 0;
    let best = bar;
    let cut = 0;
    for (let rank = 0; rank < filled - 1; rank++) {
      const at = order[rank];
      gradient += sums[at];
      hessian += sums[at + HESSIAN];
      rows += sums[at + ROWS];
      if (rows < minRows || hessian < MIN_HESSIAN) continue;
      if (allRows - rows < minRows || allHessian - hessian < MIN_HESSIAN) break;
      const rest = allGradient - gradient;
      const leftWeight = hessian + l2;
      const rightWeight = allHessian - hessian + l2;
      const merit = (gradient * gradient * rightWeight + rest * rest * leftWeight) / (leftWeight * rightWeight);
      if (merit > best) {
        best = merit;
        cut = rank + 1;
      }
    }
    return cut;
  }

  /** Makes the best cut of `order` the node's split, if it beats the best so far by more than `penalty`. */
  private consider(split: Split, slot: number, input: number, penalty: number): void {
    const cut = this.bestCut(this.bar + penalty);
    if (cut === 0) return;
    const { sums, order, total, filled } = this;
    const { slots, mostBins, binnings } = this.space;
    const { bins, edges } = binnings[input];
    const left = this.sumOfFirst(cut);
    split.input = input;
    split.left = left;
    split.gain =
      this.meritOf(left.gradient, left.hessian) +
      this.meritOf(total.gradient - left.gradient, total.hessian - left.hessian);
    this.bar = split.gain * (1 + GAIN_TOLERANCE) - penalty;

    // Categories and NULLs that the node has not seen follow the majority of its rows.
    const first = slot * mostBins;
    const { sides } = slots;
    sides.fill(Number(2 * left.rows < total.rows), first, first + bins);
    if (edges) {
      const lastLeft = sums[order[cut - 1] + BIN];
      const firstRight = sums[order[cut] + BIN];
      // A cut between numbers lies in the middle of the empty bins. One between NULL and numbers leaves them together.
      if (firstRight === NULL_BIN) split.bin = bins - 1;
      else split.bin = lastLeft === NULL_BIN ? NULL_BIN : (lastLeft + firstRight - 1) >> 1;
      sides.fill(0, first + 1, first + split.bin + 1).fill(1, first + split.bin + 1, first + bins);
      if (sums[BIN] === NULL_BIN) sides[first] = Number(order[0] !== 0);
    } else {
      for (let rank = 0; rank < filled; rank++) sides[first + sums[order[rank] + BIN]] = Number(rank >= cut);
    }
  }
}
