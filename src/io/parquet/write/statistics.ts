import { vectorOf } from "../../../columns/build.ts";
import { flattenText } from "../../../columns/concat.ts";
import { allocateLocal } from "../../../columns/memory.ts";
import { isFloat } from "../../../columns/types.ts";
import { compareValues, type Value } from "../../../columns/value.ts";
import { type BytesVector, isNumberVector, type Vector, valueAt, valuesOf } from "../../../columns/vector.ts";
import type { Statistics } from "../metadata.ts";
import type { ShreddedLeaf } from "./shred.ts";
import { toStored } from "./store.ts";

/** Longer bounds would swell the footer. */
const LONGEST_BOUND_BYTES = 256;

function isBefore({ bytes, offsets }: BytesVector, a: number, b: number): boolean {
  let [i, j] = [offsets[a], offsets[b]];
  for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) if (bytes[i] !== bytes[j]) return bytes[i] < bytes[j];
  return j < offsets[b + 1];
}

/** The least and the greatest of one or more values. */
function extremesOf(vector: Vector): Value[] {
  if (isNumberVector(vector)) {
    const { values } = vector;
    let [least, most] = [0, 0];
    for (let i = 1; i < values.length; i++) {
      if (values[i] < values[least]) least = i;
      if (values[i] > values[most]) most = i;
    }
    return [valueAt(vector, least), valueAt(vector, most)];
  }
  if (vector.encoding === "utf8" || vector.encoding === "binary" || vector.encoding === "dictionary") {
    const flat = flattenText(vector);
    let [least, most] = [0, 0];
    for (let i = 1; i < flat.length; i++) {
      if (isBefore(flat, i, least)) least = i;
      else if (isBefore(flat, most, i)) most = i;
    }
    return [valueAt(flat, least), valueAt(flat, most)];
  }
  const values = valuesOf(vector);
  return [-1, 1].map((sign) => values.reduce((best, value) => (sign * compareValues(value, best) > 0 ? value : best)));
}

function countNaNs(vector: Vector): number {
  let count = 0;
  if (vector.encoding === "float64")
    for (let i = 0; i < vector.length; i++) if (Number.isNaN(vector.values[i])) count++;
  return count;
}

/** `distinct` has each of `values` at least once. */
export function statisticsOf(
  { type, values, definitions }: ShreddedLeaf,
  distinct: Vector,
  physical: number,
): Statistics {
  const counts = {
    nullCount: definitions.length - values.length,
    nanCount: isFloat(type) ? countNaNs(values) : undefined,
  };
  // Readers that rank NaN above all numbers would skip it, if there were bounds that leave it out.
  if (values.length === 0 || counts.nanCount) return counts;
  const [least, most] = extremesOf(distinct);
  const bounds = isFloat(type) ? [least === 0 ? -0 : least, most === 0 ? 0 : most] : [least, most];
  const [minValue, maxValue] = bounds.map((bound) => toStored(vectorOf(type, [bound], allocateLocal), physical).bytes);
  return Math.max(minValue.length, maxValue.length) > LONGEST_BOUND_BYTES ? counts : { ...counts, minValue, maxValue };
}
