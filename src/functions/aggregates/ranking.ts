import { SqlError, SqlState } from "../../columns/errors.ts";
import type { DataType } from "../../columns/types.ts";
import type { Exact, Value } from "../../columns/value.ts";
import { type Vector, valuesOf } from "../../columns/vector.ts";
import { comparatorOf } from "../operators/comparison.ts";

/** The values of one group in ascending order. */
export interface Ranking {
  readonly count: number;
  /** `rank` counts from 0. */
  at(rank: number): Value;
}

/** Ranks rows `start` up to `end`. Its answer is good until it is called again. */
export type Ranker = (start: number, end: number) => Ranking;

/**
 * Quickselect: reorders `values[start .. end)`, which has no NaN, so that position `target` holds what a sort would put
 * there, with nothing greater before it and nothing less after it.
 */
function select(values: Float64Array, start: number, end: number, target: number): void {
  let low = start;
  let high = end - 1;
  // An order that defeats the choice of pivot ends in a sort, not in quadratic time.
  for (let rounds = 64; low < high; rounds--) {
    if (rounds === 0) {
      values.subarray(low, high + 1).sort();
      return;
    }
    const [a, b, c] = [values[low], values[(low + high) >>> 1], values[high]];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const value = values[left];
      values[left++] = values[right];
      values[right--] = value;
    }
    if (target <= right) high = right;
    else if (target >= left) low = left;
    else return;
  }
}

/** Finds each rank by selection, among the values that lie between the ranks found before. */
class Selection implements Ranking {
  count = 0;
  private readonly values: Float64Array;
  private start = 0;
  /** Positions that hold their final value, in order, between two that lie just outside the numbers. */
  private settled: number[] = [];

  constructor(values: Float64Array) {
    this.values = values;
  }

  moveTo(start: number, end: number): this {
    const { values } = this;
    // NaNs rank last, so only their number matters.
    let numbersEnd = start;
    for (let i = start; i < end; i++) if (!Number.isNaN(values[i])) values[numbersEnd++] = values[i];
    this.start = start;
    this.count = end - start;
    this.settled = [start - 1, numbersEnd];
    return this;
  }

  at(rank: number): number {
    const { settled } = this;
    const target = this.start + rank;
    if (target >= settled[settled.length - 1]) return Number.NaN;
    let above = 1;
    while (settled[above] < target) above++;
    if (settled[above] !== target) {
      select(this.values, settled[above - 1] + 1, settled[above], target);
      settled.splice(above, 0, target);
    }
    return this.values[target];
  }
}

/** May reorder the vector's values. */
export function rankerOf(type: DataType, vector: Vector): Ranker {
  if (vector.encoding === "float64" || vector.encoding === "int32") {
    const selection = new Selection(vector.encoding === "int32" ? new Float64Array(vector.values) : vector.values);
    return (start, end) => selection.moveTo(start, end);
  }
  const values = valuesOf(vector);
  return (start, end) => {
    const sorted = values.slice(start, end).sort(comparatorOf(type));
    return { count: sorted.length, at: (rank) => sorted[rank] };
  };
}

/** Counts each row as many times as its frequency says. */
export function weightedRankerOf(type: DataType, vector: Vector, frequencyVector: Vector): Ranker {
  const values = valuesOf(vector);
  const frequencies = (valuesOf(frequencyVector) as Exact[]).map(Number);
  if (frequencies.some((frequency) => frequency < 0)) {
    throw new SqlError(SqlState.invalidParameterValue, "a frequency must not be negative");
  }
  const compare = comparatorOf(type);
  return (start, end) => {
    const rows = Array.from({ length: end - start }, (_, i) => start + i).sort((a, b) => compare(values[a], values[b]));
    const at = (rank: number): Value => {
      let position = 0;
      for (let passed = frequencies[rows[0]]; passed <= rank && position < rows.length - 1; ) {
        passed += frequencies[rows[++position]];
      }
      return values[rows[position]];
    };
    return { count: rows.reduce((sum, row) => sum + frequencies[row], 0), at };
  };
}
