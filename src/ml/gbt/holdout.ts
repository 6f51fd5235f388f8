import { randomBelow } from "../random.ts";
import type { TrainingSet } from "../training-set.ts";

/** One row in so many is held out: a fifth of a small table, a tenth of a large one, and 100,000 rows at most. */
function holdoutPeriod(rows: number): number {
  return rows < 20_000 ? 5 : Math.max(10, Math.ceil(rows / 100_000));
}

/**
 * The ascending rows on which early stopping judges. Each class gives one at random out of every run of its rows, so
 * that classes keep their shares. A class's first row is never taken, so that every class is learned from.
 */
export function chooseHoldout({ rows, targets, outcome }: TrainingSet, seed: number): Int32Array {
  const period = holdoutPeriod(rows);
  const isStratified = outcome.task === "classification";
  const seen = new Int32Array(Math.max(1, outcome.classes.length));
  const chosen: number[] = [];
  for (let row = 0; row < rows; row++) {
    const stratum = isStratified ? targets[row] : 0;
    const rank = seen[stratum]++ - 1;
    if (rank >= 0 && rank % period === randomBelow(period, seed + stratum, Math.floor(rank / period))) chosen.push(row);
  }
  return Int32Array.from(chosen);
}
