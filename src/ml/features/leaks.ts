import { rowsWhere } from "../../columns/gather.ts";
import { randomBelow } from "../random.ts";
import type { TrainingSet } from "../training-set.ts";

/** A feature leaks when it leaves less than this share of the error of a constant guess. */
const LEAK_ERROR_SHARE = 0.01;
const FEWEST_ROWS_FOR_LEAK = 100;

type Labelled = Pick<TrainingSet, "outcome" | "targets">;

/** The best guess for each bin: the mean, or the class that wins a majority vote. NaN for no rows. */
function guessByBin(
  { outcome, targets }: Labelled,
  rows: Int32Array,
  bins: Float64Array,
  binCount: number,
): Float64Array {
  const guesses = new Float64Array(binCount).fill(Number.NaN);
  const votes = new Float64Array(binCount);
  const isRegression = outcome.task === "regression";
  for (let i = 0; i < rows.length; i++) {
    const bin = bins[rows[i]];
    const target = targets[rows[i]];
    if (votes[bin] === 0) guesses[bin] = target;
    if (isRegression) guesses[bin] += (target - guesses[bin]) / ++votes[bin];
    else votes[bin] += guesses[bin] === target ? 1 : -1;
  }
  return guesses;
}

function sumErrors(
  { outcome, targets }: Labelled,
  rows: Int32Array,
  bins: Float64Array,
  guesses: Float64Array,
): number {
  const isRegression = outcome.task === "regression";
  let error = 0;
  for (let i = 0; i < rows.length; i++) {
    const miss = targets[rows[i]] - guesses[bins[rows[i]]];
    error += isRegression ? miss * miss : +(miss !== 0);
  }
  return error;
}

/** Gives a test of whether a bin for each row all but gives the label away: half of the rows fit, and half judge. */
export function createLeakTest(set: Labelled) {
  const { length } = set.targets;
  const halves = new Uint8Array(length).map((_, row) => randomBelow(2, 1, row));
  const [fitting, judging] = [rowsWhere(halves, 0), rowsWhere(halves, 1)];
  const errorOf = (bins: Float64Array, binCount: number): number => {
    const guesses = guessByBin(set, fitting, bins, binCount);
    // A bin with no rows borrows from the one before it, which suits numbers and does categories no harm.
    let guess = guesses.find((value) => !Number.isNaN(value)) ?? 0;
    for (let bin = 0; bin < binCount; bin++) {
      if (Number.isNaN(guesses[bin])) guesses[bin] = guess;
      guess = guesses[bin];
    }
    return sumErrors(set, judging, bins, guesses);
  };
  const leakingError = length < FEWEST_ROWS_FOR_LEAK ? 0 : LEAK_ERROR_SHARE * errorOf(new Float64Array(length), 1);
  return (bins: Float64Array, binCount: number): boolean => errorOf(bins, binCount) < leakingError;
}
