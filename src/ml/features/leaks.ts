import { randomBelow } from "../random.ts";
import type { TrainingSet } from "../training-set.ts";

/** A feature leaks when it leaves less than this share of the error of a constant guess. */
const LEAK_ERROR_SHARE = 0.01;
const FEWEST_ROWS_FOR_LEAK = 100;

type Labelled = Pick<TrainingSet, "outcome" | "targets">;

/** The best guess for each group of rows: the mean, or the class that wins a majority vote. NaN for no rows. */
function guessByGroup(set: Labelled, rows: Int32Array, groupOf: (row: number) => number, groups: number) {
  const guesses = new Float64Array(groups).fill(Number.NaN);
  const votes = new Float64Array(groups);
  for (const row of rows) {
    const group = groupOf(row);
    const target = set.targets[row];
    if (votes[group] === 0) guesses[group] = target;
    if (set.outcome.task === "regression") guesses[group] += (target - guesses[group]) / ++votes[group];
    else votes[group] += guesses[group] === target ? 1 : -1;
  }
  return guesses;
}

/** Gives a test of whether a bin for each row all but gives the label away: half of the rows fit, and half judge. */
export function createLeakTest(set: Labelled) {
  const sample = Int32Array.from(set.targets.keys());
  const fitting = sample.filter((row) => randomBelow(2, 1, row) === 0);
  const judging = sample.filter((row) => randomBelow(2, 1, row) === 1);
  const errorOf = (groupOf: (row: number) => number, groups: number): number => {
    const guesses = guessByGroup(set, fitting, groupOf, groups);
    // A bin with no rows borrows from the one before it, which suits numbers and does categories no harm.
    let guess = guesses.find((value) => !Number.isNaN(value)) ?? 0;
    for (let group = 0; group < groups; group++) {
      if (Number.isNaN(guesses[group])) guesses[group] = guess;
      guess = guesses[group];
    }
    let error = 0;
    for (const row of judging) {
      const miss = set.targets[row] - guesses[groupOf(row)];
      error += set.outcome.task === "regression" ? miss * miss : Number(miss !== 0);
    }
    return error;
  };
  const leakingError = sample.length < FEWEST_ROWS_FOR_LEAK ? 0 : LEAK_ERROR_SHARE * errorOf(() => 0, 1);
  return (bins: Float64Array, binCount: number): boolean => errorOf((row) => bins[row], binCount) < leakingError;
}
