import { SqlError, SqlState } from "../../columns/errors.ts";
import { allocate } from "../../columns/memory.ts";
import type { Task } from "../../runtime/task.ts";
import { randomBelow } from "../random.ts";
import { subsetOf, type TrainingSet } from "../training-set.ts";
import { DEFAULT_FOLDS, type TuningOptions } from "./options.ts";

const ALWAYS_TRAINS = 255;

export function foldCount({ folds, train_ratio: ratio }: TuningOptions): number {
  return ratio === null ? (folds ?? DEFAULT_FOLDS) : 1;
}

/** The rows of each class in random order; for regression, all rows as one. */
function shuffledStrata({ rows, targets, outcome }: TrainingSet, seed: number): Int32Array[] {
  const stratumOf = (row: number): number => (outcome.task === "classification" ? targets[row] : 0);
  const sizes = new Int32Array(Math.max(1, outcome.classes.length));
  for (let row = 0; row < rows; row++) sizes[stratumOf(row)]++;
  const strata = Array.from(sizes, (size) => new Int32Array(size));
  sizes.fill(0);
  for (let row = 0; row < rows; row++) {
    const stratum = strata[stratumOf(row)];
    const last = sizes[stratumOf(row)]++;
    const place = randomBelow(last + 1, seed, row);
    stratum[last] = stratum[place];
    stratum[place] = row;
  }
  return strata;
}

/** For each row, the fold in which it validates. Every class keeps a training row in every fold. */
export const assignFoldsTask: Task<{ set: TrainingSet; options: TuningOptions; seed: number }, Uint8Array> = {
  name: "ml.tuning.assignFolds",
  run({ set, options, seed }) {
    const folds = foldCount(options);
    const foldOf = allocate(Uint8Array, set.rows).fill(ALWAYS_TRAINS);
    let dealt = 0;
    for (const stratum of shuffledStrata(set, seed).filter(({ length }) => length > 1)) {
      const share =
        options.train_ratio === null ? stratum.length : Math.round(stratum.length * (1 - options.train_ratio));
      const validating = folds > 1 ? share : Math.max(1, Math.min(share, stratum.length - 1));
      // The deal goes on from class to class, so that folds differ in size by one row at most.
      for (let i = 0; i < validating; i++) foldOf[stratum[i]] = dealt++ % folds;
    }
    if (dealt >= folds) return foldOf;
    throw new SqlError(
      SqlState.dataException,
      `${set.rows} rows are too few to validate${folds > 1 ? ` on ${folds} folds` : ""}`,
    );
  },
};

export interface Split {
  readonly training: TrainingSet;
  readonly validation: TrainingSet;
}

export const splitTask: Task<{ set: TrainingSet; foldOf: Uint8Array; fold: number }, Split> = {
  name: "ml.tuning.split",
  run: ({ set, foldOf, fold }) => ({
    training: subsetOf(set, (row) => foldOf[row] !== fold),
    validation: subsetOf(set, (row) => foldOf[row] === fold),
  }),
};
