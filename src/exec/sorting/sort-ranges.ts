// Cuts rows into ranges of their first sort key, so that each range can be sorted by itself, on any thread.
import { dirtyScratch } from "../../columns/memory.ts";
import { countRows, type RowGroup } from "../../columns/table.ts";
import { asFloats, isNumberVector, type NumberVector } from "../../columns/vector.ts";
import { sampleOf } from "../hashing/key-ranges.ts";
import type { ColumnOrdering } from "../operators/sort.ts";

/** There is one range more than borders, and that number is a power of two. A range ends with its border's value. */
export interface SortRanges extends ColumnOrdering {
  readonly borders: Float64Array;
}

const SAMPLES_PER_RANGE = 16;

/** Null unless the key is a plain number. */
export function sortRangesOf(groups: readonly RowGroup[], key: ColumnOrdering, count: number): SortRanges | null {
  const vectors = groups.map(({ columns }) => columns[key.column]);
  if (!vectors.every(isNumberVector)) return null;
  const sample = sampleOf(vectors, Math.ceil(countRows(groups) / count / SAMPLES_PER_RANGE)).values.sort();
  const borders = Float64Array.from(
    { length: count - 1 },
    (_, i) => sample[Math.floor(((i + 1) * sample.length) / count)],
  );
  return { ...key, borders: borders.map((border) => (Number.isNaN(border) ? Infinity : border)) };
}

/** A search by halves with no branch. NaN passes every border, as the greatest number should. */
function findRanges(values: Float64Array, borders: Float64Array, flip: number, ranges: Int32Array): void {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let range = 0;
    for (let step = (borders.length + 1) >> 1; step > 0; step >>= 1)
      range += step & (+(value <= borders[range + step - 1]) - 1);
    ranges[i] = range ^ flip;
  }
}

export function sortRangeOfEachRow(
  { column, borders, descending, nullsFirst }: SortRanges,
  { columns }: RowGroup,
): Int32Array {
  const vector = columns[column] as NumberVector;
  const { nulls, length } = vector;
  const ranges = dirtyScratch(Int32Array, length);
  findRanges(asFloats(vector), borders, descending ? borders.length : 0, ranges);
  if (nulls) for (let i = 0; i < length; i++) if (nulls[i] === 1) ranges[i] = nullsFirst ? 0 : borders.length;
  return ranges;
}
