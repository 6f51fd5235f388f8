import { civilFromDays, dayOf, MICROS_PER_DAY, MICROS_PER_HOUR, timeOfDay, weekdayOf } from "../../columns/calendar.ts";
import { Interner } from "../../columns/interner.ts";
import type { DataType } from "../../columns/types.ts";
import {
  type BytesVector,
  type Int128Vector,
  type NumberVector,
  readInt128,
  type TextVector,
  type Vector,
} from "../../columns/vector.ts";
import { type DatePart, type Input, OTHER_CATEGORY } from "./inputs.ts";

/** Writes a double per row of the vector to the start of `out`, NaN for NULL. */
export type Encoder = (vector: Vector, out: Float64Array) => void;

function markNulls({ nulls, length }: Vector, out: Float64Array): void {
  if (nulls) for (let row = 0; row < length; row++) if (nulls[row]) out[row] = Number.NaN;
}

export function numberEncoder(type: DataType): Encoder {
  const divisor = type.kind === "decimal" ? Number(`1e${type.scale}`) : 1;
  return (vector, out) => {
    const { length, encoding, values } = vector as NumberVector | Int128Vector;
    if (encoding === "int128") for (let row = 0; row < length; row++) out[row] = Number(readInt128(values, row));
    else out.set(values);
    if (divisor !== 1) for (let row = 0; row < length; row++) out[row] /= divisor;
    markNulls(vector, out);
  };
}

const PART_READERS: Record<DatePart, (days: number, micros: number) => number> = {
  time: (days, micros) => days + micros / MICROS_PER_DAY,
  year: (days) => civilFromDays(days).year,
  month: (days) => civilFromDays(days).month,
  day: (days) => civilFromDays(days).day,
  // Monday is 0, so that one split sets the weekend apart.
  weekday: (days) => weekdayOf(days - 1),
  hour: (_, micros) => Math.floor(micros / MICROS_PER_HOUR),
};

function datePartEncoder(part: DatePart, type: DataType): Encoder {
  const read = PART_READERS[part];
  return (vector, out) => {
    const { length, encoding, values } = vector as NumberVector | Int128Vector;
    for (let row = 0; row < length; row++) {
      const value = encoding === "int128" ? readInt128(values, row) : values[row];
      out[row] = type.kind === "date" ? read(Number(value), 0) : read(dayOf(value), timeOfDay(value));
    }
    markNulls(vector, out);
  };
}

/** A dictionary this many times longer than its vector is not worth a table of codes. */
const SPARSEST_DICTIONARY = 64;

/** Encodes text by `codeOf`, which gives codes above 0, and is asked once for each dictionary entry in use. */
export function textEncoder(codeOf: (bytes: Uint8Array, start: number, end: number) => number): Encoder {
  const codeAt = ({ bytes, offsets }: BytesVector, row: number): number =>
    codeOf(bytes, offsets[row], offsets[row + 1]);
  let knownDictionary: BytesVector | null = null;
  let knownCodes = new Int32Array(0);
  return (vector, out) => {
    const text = vector as TextVector;
    const { length, nulls } = text;
    if (text.encoding !== "dictionary") {
      for (let row = 0; row < length; row++) out[row] = nulls?.[row] ? Number.NaN : codeAt(text, row);
      return;
    }
    const { dictionary, codes } = text;
    if (dictionary.length > SPARSEST_DICTIONARY * length) {
      for (let row = 0; row < length; row++) out[row] = nulls?.[row] ? Number.NaN : codeAt(dictionary, codes[row]);
      return;
    }
    if (dictionary !== knownDictionary) [knownDictionary, knownCodes] = [dictionary, new Int32Array(dictionary.length)];
    const known = knownCodes;
    for (let row = 0; row < length; row++) {
      if (nulls?.[row]) {
        out[row] = Number.NaN;
      } else {
        known[codes[row]] ||= codeAt(dictionary, codes[row]);
        out[row] = known[codes[row]];
      }
    }
  };
}

/** `type` is that of the vectors to come, which need not be the one that the model was trained on. */
export function createEncoder(input: Input, type: DataType): Encoder {
  if (type.kind === "null") return (vector, out) => void out.fill(Number.NaN, 0, vector.length);
  if (input.kind === "number") return numberEncoder(type);
  if (input.kind === "datetime") return datePartEncoder(input.part, type);
  const categories = new Interner(input.categories);
  return textEncoder((bytes, start, end) => OTHER_CATEGORY + 1 + categories.find(bytes, start, end));
}

/** Encodes the vectors one after the other into `out`, and gives the part of it that they fill. */
export function encodeAll(encode: Encoder, parts: readonly Vector[], out: Float64Array): Float64Array {
  let filled = 0;
  for (const part of parts) {
    encode(part, filled === 0 ? out : out.subarray(filled));
    filled += part.length;
  }
  // A view of a tiny array costs far more than filling it did.
  return filled === out.length ? out : out.subarray(0, filled);
}
