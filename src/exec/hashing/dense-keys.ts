// Whole numbers that lie close together, as identifiers do, need no hashing: a bit for each possible value says whether
// it is there, and the bits before it give its id. That is small enough to stay in the cache.
import { allocate, dirtyScratch, scratch } from "../../columns/memory.ts";
import { float64Vector, isNumberVector, type NumberVector, readInt128, type Vector } from "../../columns/vector.ts";
import { compileLoop, forEachRow } from "../codegen.ts";
import { offsetSource, rangeOf, shapeOf } from "./whole-numbers.ts";

/** A set of the numbers from `low` up to `low + span`. */
export interface DenseKeys {
  readonly low: number;
  readonly span: number;
  readonly bits: Int32Array;
}

/** Rows whose keys were found, in order, and a number for each. */
export interface Found {
  readonly rows: Int32Array;
  readonly ids: Int32Array;
}

type Loop = (vector: NumberVector, keys: DenseKeys, rows: Int32Array, offsets: Int32Array) => number;

const loops = new Map<string, Loop>();

/** A loop that runs `body` for the rows in range, with the key's `offset` from the lowest. */
function loopFor(name: string, vector: NumberVector, body: string): Loop {
  const key = name + shapeOf(vector);
  if (!loops.has(key)) {
    const { declarations, statements, isWhole } = offsetSource(vector, "");
    const isCandidate = `${isWhole} && offset >>> 0 < span ${vector.nulls ? "&& nulls[i] === 0" : ""}`;
    const source = `function ${name}(vector, range, rows, offsets) {
      ${declarations}
      const { bits } = range, { length } = values;
      let count = 0;
      ${forEachRow(`${statements} if (${isCandidate}) { ${body} }`)}
      return count;
    }`;
    loops.set(key, compileLoop<Loop>(source));
  }
  return loops.get(key) as Loop;
}

const NO_ROWS = new Int32Array(0);

/** The keys that are not NULL; or null unless they are whole numbers within `largestSpan` of each other. */
export function denseKeysOf(vectors: readonly Vector[], largestSpan: number): DenseKeys | null {
  const range = vectors.every(isNumberVector) ? rangeOf(vectors) : null;
  if (!range || range.span > largestSpan) return null;
  const keys = { low: range.low, span: range.span, bits: allocate(Int32Array, (range.span + 31) >>> 5) };
  for (const vector of vectors as readonly NumberVector[])
    loopFor("addKeys", vector, "bits[offset >>> 5] |= 1 << offset;")(vector, keys, NO_ROWS, NO_ROWS);
  return keys;
}

/** No key of a dense set is beyond the safe integers. */
function narrowed(vector: Vector): NumberVector {
  if (vector.encoding !== "int128") return vector as NumberVector;
  const values = scratch(Float64Array, vector.length);
  for (let i = 0; i < values.length; i++) {
    const value = readInt128(vector.values, i);
    values[i] = typeof value === "number" ? value : Number.NaN;
  }
  return float64Vector(values, vector.nulls);
}

/** The rows whose keys are in the set, with the keys' offsets from the lowest. */
export function findDenseKeys(keys: DenseKeys, given: Vector): Found {
  const vector = narrowed(given);
  const [rows, offsets] = [dirtyScratch(Int32Array, vector.length), dirtyScratch(Int32Array, vector.length)];
  const body = "rows[count] = i; offsets[count] = offset; count += (bits[offset >>> 5] >>> offset) & 1;";
  const count = loopFor("findKeys", vector, body)(vector, keys, rows, offsets);
  return { rows: rows.subarray(0, count), ids: offsets.subarray(0, count) };
}

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = ((pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)) | 0;
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** For each word of bits and for their end, how many keys come before it. */
export function ranksOf({ bits }: DenseKeys): Int32Array {
  const ranks = allocate(Int32Array, bits.length + 1);
  for (let word = 0; word < bits.length; word++) ranks[word + 1] = ranks[word] + countBits(bits[word]);
  return ranks;
}

/** The rows whose keys are in the set, with each key's place in it. */
export function rankDenseKeys(keys: DenseKeys, ranks: Int32Array, vector: Vector): Found {
  const found = findDenseKeys(keys, vector);
  if (ranks[ranks.length - 1] < keys.span) offsetsToRanks(found.ids, keys.bits, ranks);
  return found;
}

function offsetsToRanks(offsets: Int32Array, bits: Int32Array, ranks: Int32Array): void {
  for (let i = 0; i < offsets.length; i++) {
    const offset = offsets[i];
    offsets[i] = ranks[offset >>> 5] + countBits(bits[offset >>> 5] & ~(-1 << offset));
  }
}
