// The training rows as the solver reads them. A block holds one or more of the design's columns, from `column` on.

import type { Notice } from "../../columns/errors.ts";
import { withScratch } from "../../columns/memory.ts";
import type { Vector } from "../../columns/vector.ts";
import type { TaskContext } from "../../runtime/task.ts";
import { featureRange, type TrainingSet } from "../training-set.ts";
import type { Term } from "./predictor.ts";

export interface DenseBlock {
  readonly kind: "dense";
  readonly column: number;
  /** End to end, a finite number for each row. They may be the table's own arrays. */
  readonly parts: readonly Float64Array[];
}

/** Each row has 1 in the column `column + levels[row]`. */
export interface LevelsBlock {
  readonly kind: "levels";
  readonly column: number;
  readonly levels: Uint16Array;
}

/** Row r has `values[k]` in the column `column + indices[k]`, for k from `offsets[r]` to `offsets[r + 1]`. */
export interface SparseBlock {
  readonly kind: "sparse";
  readonly column: number;
  readonly offsets: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export type Block = DenseBlock | LevelsBlock | SparseBlock;

/** What is known of a column. Its values, mean and deviation count in `unit`s of the input. */
export interface ColumnStatistics {
  readonly means: Float64Array;
  /** Of the population. 0 for a column that gets no coefficient. */
  readonly deviations: Float64Array;
  readonly units: Float64Array;
}

/** One term of the training rows, with columns numbered from 0. */
export interface LoadedTerm extends ColumnStatistics {
  readonly term: Term;
  readonly blocks: readonly Block[];
  readonly notice?: Notice;
}

const LOADED_ROWS = 1 << 14;

/** Shows a feature's training rows to `visit` in order, a few at a time. `first` is the number of the first of them. */
export function scanFeature(
  set: TrainingSet,
  feature: number,
  context: TaskContext,
  visit: (vector: Vector, first: number) => void,
): void {
  for (let first = 0; first < set.rows; ) {
    context.checkCancelled();
    withScratch(() => {
      for (const vector of featureRange(set, feature, first, Math.min(first + LOADED_ROWS, set.rows))) {
        visit(vector, first);
        first += vector.length;
      }
    });
  }
}
