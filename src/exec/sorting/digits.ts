import { flattenText } from "../../columns/concat.ts";
import { gatherInt32 } from "../../columns/gather.ts";
import { compareValues } from "../../columns/value.ts";
import { type BytesVector, type Vector, valuesOf } from "../../columns/vector.ts";

/** A key as a string of unsigned 32-bit digits, most significant first, which order as the key's values do. */
export interface Digits {
  /** Writes digit `depth` of `rows[i]` to `out[i]`, for i from `start` to `end`. */
  read(depth: number, rows: Int32Array, start: number, end: number, out: Uint32Array): void;
  /** Whether rows that agree up to this digit may still differ. */
  continues(depth: number, digit: number): boolean;
}

export function integerDigits(values: Int32Array | Uint8Array): Digits {
  return {
    read(_, rows, start, end, out) {
      for (let i = start; i < end; i++) out[i] = values[rows[i]] ^ 0x80000000;
    },
    continues: () => false,
  };
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** A double's bits order as it does, once the sign bit is set for positive ones and all are flipped for negative ones. */
function floatDigits(values: Float64Array): Digits {
  return {
    read(depth, rows, start, end, out) {
      for (let i = start; i < end; i++) {
        const value = values[rows[i]];
        double[0] = value + 0;
        const flip = halves[1] >> 31;
        out[i] = Number.isNaN(value) ? -1 : depth === 0 ? halves[1] ^ (flip | 0x80000000) : halves[0] ^ flip;
      }
    },
    continues: (depth) => depth === 0,
  };
}

const BYTES_PER_DIGIT = 3;

/** Three bytes, and then how many bytes were left, up to four: so a prefix comes first, and 4 means that more follow. */
function byteDigits({ bytes, offsets }: BytesVector): Digits {
  return {
    read(depth, rows, start, end, out) {
      for (let i = start; i < end; i++) {
        const at = offsets[rows[i]] + depth * BYTES_PER_DIGIT;
        const left = Math.min(offsets[rows[i] + 1] - at, BYTES_PER_DIGIT + 1);
        out[i] =
          (left > 0 ? bytes[at] << 24 : 0) |
          (left > 1 ? bytes[at + 1] << 16 : 0) |
          (left > 2 ? bytes[at + 2] << 8 : 0) |
          left;
      }
    },
    continues: (_, digit) => (digit & 0xff) > BYTES_PER_DIGIT,
  };
}

/** For the types that are too rare as keys to deserve digits of their own. */
function ranksByComparing(vector: Vector): Int32Array {
  const values = valuesOf(vector);
  const order = values.map((_, row) => row).sort((a, b) => compareValues(values[a], values[b]));
  const ranks = new Int32Array(values.length);
  for (let i = 1; i < order.length; i++)
    ranks[order[i]] = ranks[order[i - 1]] + Number(compareValues(values[order[i - 1]], values[order[i]]) !== 0);
  return ranks;
}

/** The digits of the values that are not NULL. `rank` gives each row's place among the distinct values of a vector. */
export function digitsOf(vector: Vector, rank: (vector: Vector) => Int32Array): Digits {
  switch (vector.encoding) {
    case "bool":
    case "int32":
      return integerDigits(vector.values);
    case "float64":
      return floatDigits(vector.values);
    case "utf8":
    case "binary":
      return byteDigits(vector);
    case "dictionary":
      if (vector.dictionary.length > vector.length) return byteDigits(flattenText(vector));
      return integerDigits(gatherInt32(rank(vector.dictionary), vector.codes));
    default:
      return integerDigits(ranksByComparing(vector));
  }
}
