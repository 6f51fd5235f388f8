// The search for a node's best split, which serves every tree learner: which inputs are tried, how their bins are
// lined up, and where NULL and the values that the node has not seen go. A `Criterion` judges the cuts.
import { randomBelow } from "../random.ts";
import { type Binning, NULL_BIN } from "./binning.ts";
import { BIN, type Criterion, HESSIAN, type Lineup, ROWS, type SideLimits, type Sums } from "./criterion.ts";

export interface SplitRules extends SideLimits {
  /** How many inputs, drawn at random, each node may choose from. */
  readonly inputsPerNode: number;
}

export interface SearchedNode {
  readonly total: Sums;
  readonly seed: number;
  /** The gain that splitting its rows in two at random is expected to show. */
  readonly noise: number;
  /** What a split must gain more than. */
  readonly leastGain: number;
  /** No split has a higher merit, so one that has this ends the search. */
  readonly perfectMerit: number;
  /** Writes the sums of each of an input's bins that has rows, and gives their number. */
  unpack(input: number): number;
}

export interface Split {
  /** -1 if no split is worth making. */
  input: number;
  /** For a number, the last bin that goes left. */
  bin: number;
  gain: number;
  left: Sums;
}

/** Gains below this share of the node's merit are rounding errors. */
const GAIN_TOLERANCE = 1e-9;
/** Pulls the mean gradient of a rare category towards the node's, as this many typical rows would. */
const CATEGORY_PRIOR_ROWS = 10;
/** A split on m categories pays this times the noise for each beyond two, or for one alone the next times log m. */
const CATEGORY_PENALTY = 0.7;
const OUTLIER_PENALTY = 0.5;
/** With fewer categories, every cut sets one apart. */
const FEWEST_FOR_OUTLIER = 4;

const justAbove = (merit: number): number => merit + Math.abs(merit) * GAIN_TOLERANCE;

export function sumBins(sums: Float64Array, filled: number): Sums {
  const total = { gradient: 0, hessian: 0, rows: 0 };
  for (let at = 0; at < 4 * filled; at += 4) addBin(total, sums, at);
  return total;
}

function addBin(total: Sums, sums: Float64Array, at: number): void {
  total.gradient += sums[at];
  total.hessian += sums[at + HESSIAN];
  total.rows += sums[at + ROWS];
}

/** One thread's search. */
export class SplitFinder {
  private readonly binnings: readonly Binning[];
  private readonly rules: SplitRules;
  private readonly criterion: Criterion;
  private readonly lineup: Lineup;
  private readonly keys: Float64Array;
  private readonly keyWords: Uint16Array;
  private readonly candidates: Int32Array;
  /** The merit that the next split has to beat. */
  private bar = 0;
  /** The bins with rows in the best split so far, in their order, of which the first `bestCut` go left. */
  private readonly bestBins: Int32Array;
  private bestFilled = 0;
  private bestCut = 0;

  /** `sums` is where nodes unpack their bins, with room for the input that has the most. */
  constructor(binnings: readonly Binning[], sums: Float64Array, rules: SplitRules, criterion: Criterion) {
    const mostBins = sums.length / 4;
    this.binnings = binnings;
    this.rules = rules;
    this.criterion = criterion;
    this.lineup = { sums, filled: 0, order: new Int32Array(mostBins), total: sumBins(sums, 0) };
    this.keys = new Float64Array(mostBins);
    this.keyWords = new Uint16Array(this.keys.buffer);
    this.candidates = new Int32Array(binnings.length);
    this.bestBins = new Int32Array(mostBins);
  }

  /** If there is a split, `sides` gets a byte for each bin of its input, from `first` on: 1 if it goes right. */
  search(node: SearchedNode, sides: Uint8Array, first: number): Split {
    const { rules, candidates, lineup, criterion } = this;
    const { total } = node;
    lineup.total = total;
    const split: Split = { input: -1, bin: 0, gain: 0, left: total };
    const ownMerit = criterion.meritOfNode(total);
    this.bar = justAbove(ownMerit) + node.leastGain;
    for (let input = 0; input < candidates.length; input++) candidates[input] = input;
    for (let tried = 0; tried < candidates.length && total.rows >= 2 * rules.minRows; tried++) {
      // A node whose draw of inputs allows no split keeps drawing.
      if (split.input >= 0 && (tried >= rules.inputsPerNode || this.bar >= node.perfectMerit)) break;
      const input = this.draw(tried, node.seed);
      lineup.filled = node.unpack(input);
      if (lineup.filled < 2) continue;
      if (this.binnings[input].edges) {
        this.arrangeNumbers(false);
        this.consider(split, input, 0);
        if (lineup.sums[BIN] !== NULL_BIN) continue;
        this.arrangeNumbers(true);
        this.consider(split, input, 0);
        continue;
      }
      for (let ranking = 0; ranking < criterion.rankings; ranking++) {
        const outlier = this.arrangeCategories(criterion.rank(lineup, ranking));
        // Sorting by the gradient finds a gain even in pure noise, and the more so the more categories there are.
        this.consider(split, input, CATEGORY_PENALTY * node.noise * (lineup.filled - 2));
        if (lineup.filled < FEWEST_FOR_OUTLIER) continue;
        // Picking one category finds far less in noise, so it can win where few of them matter.
        this.putFirst(outlier);
        this.consider(split, input, OUTLIER_PENALTY * node.noise * Math.log(lineup.filled), 1);
      }
    }
    if (split.input < 0) return split;
    split.gain = Math.max(0, split.gain - ownMerit);
    this.assignSides(split, sides, first);
    return split;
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
    const { order, filled } = this.lineup;
    const first = Number(nullLast);
    for (let rank = 0; rank < filled; rank++) order[rank] = 4 * (rank + first);
    if (nullLast) order[filled - 1] = 0;
  }

  /**
   * The best way to part categories in two is a cut in the order of their mean gradients. Gives the offset of the one
   * that stands out most from the rest.
   */
  private arrangeCategories(gradient: number): number {
    let outlier = 0;
    let farthest = 0;
    const { keys, keyWords } = this;
    const { sums, order, total, filled } = this.lineup;
    const { minHessian } = this.rules;
    const prior = (CATEGORY_PRIOR_ROWS * total.hessian) / total.rows + minHessian;
    const mean = gradient / (total.hessian + minHessian);
    for (let index = 0; index < filled; index++) {
      const hessian = sums[4 * index + HESSIAN];
      const excess = sums[4 * index] - mean * hessian;
      keys[index] = excess / (hessian + prior);
      const distance = (excess * keys[index]) / (total.hessian - hessian + prior);
      if (distance > farthest) {
        farthest = distance;
        outlier = 4 * index;
      }
      // The index rides in the key's lowest bits, so that the sort needs no comparison function.
      keyWords[4 * index] = index;
    }
    keys.subarray(0, filled).sort();
    for (let rank = 0; rank < filled; rank++) order[rank] = 4 * keyWords[4 * rank];
    return outlier;
  }

  private putFirst(offset: number): void {
    const { order } = this.lineup;
    order[order.indexOf(offset)] = order[0];
    order[0] = offset;
  }

  /** Makes the best cut of the lineup the node's split, if it beats the best so far by more than `penalty`. */
  private consider(split: Split, input: number, penalty: number, cuts = this.lineup.filled - 1): void {
    const { lineup, criterion, bestBins } = this;
    const cut = criterion.bestCut(lineup, cuts, this.bar + penalty);
    if (cut === 0) return;
    const { sums, order, filled } = lineup;
    split.input = input;
    split.gain = criterion.merit;
    split.left = sumBins(sums, 0);
    for (let rank = 0; rank < cut; rank++) addBin(split.left, sums, order[rank]);
    for (let rank = 0; rank < filled; rank++) bestBins[rank] = sums[order[rank] + BIN];
    this.bestFilled = filled;
    this.bestCut = cut;
    this.bar = justAbove(split.gain) - penalty;
  }

  private assignSides(split: Split, sides: Uint8Array, first: number): void {
    const { bestBins, bestFilled, bestCut } = this;
    const { bins, edges } = this.binnings[split.input];
    // Categories and NULLs that the node has not seen follow the majority of its rows.
    const majority = Number(2 * split.left.rows < this.lineup.total.rows);
    if (!edges) {
      sides.fill(majority, first, first + bins);
      for (let rank = 0; rank < bestFilled; rank++) sides[first + bestBins[rank]] = Number(rank >= bestCut);
      return;
    }
    const lastLeft = bestBins[bestCut - 1];
    const firstRight = bestBins[bestCut];
    // A cut between numbers lies in the middle of the empty bins. One between NULL and numbers leaves them together.
    if (firstRight === NULL_BIN) split.bin = bins - 1;
    else split.bin = lastLeft === NULL_BIN ? NULL_BIN : (lastLeft + firstRight - 1) >> 1;
    sides.fill(0, first, first + split.bin + 1).fill(1, first + split.bin + 1, first + bins);
    if (bestBins[0] !== NULL_BIN) sides[first] = bestBins[bestFilled - 1] === NULL_BIN ? 1 : majority;
  }
}
