// Partitions by ranges of a whole number, where a sample shows it to be dense and evenly spread, as identifiers are. Each
// partition's keys are then few enough to index by, and rows that are in order already need no copy.
import { dirtyScratch } from "../../columns/memory.ts";
import { countRows, type RowGroup } from "../../columns/table.ts";
import { asFloats, float64Vector, isNumberVector, type NumberVector } from "../../columns/vector.ts";
import { bucketRows } from "./buckets.ts";
import { type Range, rangeOf } from "./whole-numbers.ts";

/** `count` equal parts of a range of one column. Values beyond it go to the first and the last, and NULL to the first. */
export interface KeyRanges extends Range {
  readonly column: number;
  readonly count: number;
}

const SAMPLES_PER_PART = 32;
const FEWEST_VALUES_PER_PART = 16;
const MOST_VALUES_PER_ROW = 4;
/** The fullest part may have this many times its share of the sample. */
const MOST_SKEW = 2.5;

function fillParts(values: Float64Array, low: number, scale: number, last: number, parts: Int32Array): void {
  for (let i = 0; i < values.length; i++) {
    const place = (values[i] - low) * scale;
    parts[i] = place > last ? last : Math.max(place, 0);
  }
}

function partsOf({ low, span, count }: KeyRanges, vector: NumberVector): Int32Array {
  const { nulls, length } = vector;
  const parts = dirtyScratch(Int32Array, length);
  fillParts(asFloats(vector), low, count / span, count - 1, parts);
  if (nulls) for (let i = 0; i < length; i++) parts[i] &= nulls[i] - 1;
  return parts;
}

export function rangeOfEachRow(ranges: KeyRanges, { columns }: RowGroup): Int32Array {
  return partsOf(ranges, columns[ranges.column] as NumberVector);
}

/** NULLs count as 0. */
export function sampleOf(vectors: readonly NumberVector[], step: number): NumberVector {
  const sample: number[] = [];
  let row = 0;
  for (const { values, nulls, length } of vectors) {
    for (; row < length; row += step) sample.push(nulls?.[row] ? 0 : values[row]);
    row -= length;
  }
  return float64Vector(Float64Array.from(sample));
}

/** The ranges of the first of the key columns that has such. */
export function evenRanges(groups: readonly RowGroup[], keys: readonly number[], count: number): KeyRanges | null {
  const rows = countRows(groups);
  for (const column of keys) {
    const vectors = groups.map(({ columns }) => columns[column]);
    if (!vectors.every(isNumberVector)) continue;
    const sample = sampleOf(vectors, Math.ceil(rows / count / SAMPLES_PER_PART));
    const range = rangeOf([sample]);
    if (!range || range.span < FEWEST_VALUES_PER_PART * count || range.span > MOST_VALUES_PER_ROW * rows) continue;
    const ranges = { ...range, column, count };
    const { starts } = bucketRows(partsOf(ranges, sample), count);
    if (starts.every((start, part) => part === 0 || start - starts[part - 1] <= (MOST_SKEW * sample.length) / count))
      return ranges;
  }
  return null;
}
