import type { DataType } from "../../columns/types.ts";
import { type Interval, type Value, valueKey } from "../../columns/value.ts";
import { isNumberVector, type Vector, valuesOf } from "../../columns/vector.ts";
import { intervalLength } from "../time-arithmetic.ts";

/** For each row, a primitive that a Map takes for the same key exactly when the rows are not distinct. */
export function distinctKeys(type: DataType, vector: Vector): ArrayLike<Value> {
  if (isNumberVector(vector)) return vector.values;
  const values = valuesOf(vector);
  if (type.kind === "interval") return values.map((value) => intervalLength(value as Interval));
  return values.map((value) => (typeof value === "object" ? valueKey(value) : value));
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/** A bijection on 32 bits in which each input bit flips about half of the output. */
function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

function hashNumber(value: number): number {
  if (Number.isNaN(value)) return scramble(1);
  double[0] = value + 0;
  return scramble(scramble(doubleWords[1] + 0x9e3779b9) ^ doubleWords[0]);
}

function hashText(text: string): number {
  let hash = text.length + 0x9e3779b9;
  for (let i = 0; i < text.length; i++) {
    hash = Math.imul(hash ^ text.charCodeAt(i), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return scramble(hash);
}

/** 32 well-mixed bits for one of `distinctKeys`. */
export function hashKey(key: Value): number {
  return typeof key === "number" ? hashNumber(key) : hashText(String(key));
}
