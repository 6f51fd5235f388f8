// What the writer and the reader of a model file agree on. docs/model-files.md describes the format; files of every
// version ever released must stay readable, so numbers here are only ever added.

import { SqlError, SqlState } from "../../columns/errors.ts";

export const Tag = {
  null: 0,
  false: 1,
  true: 2,
  number: 3,
  bigint: 4,
  string: 5,
  array: 6,
  object: 7,
  numbers: 8,
} as const;

/** By the code that follows `Tag.numbers`. Their bytes are stored as they lie in memory, which is little-endian. */
export const ARRAY_KINDS = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  BigUint64Array,
  BigInt64Array,
  Float32Array,
  Float64Array,
] as const;

// A value may take far more memory than its bytes in the file do, so their number is limited. A typed array is one.
export const MOST_VALUES = 1 << 22;
export const DEEPEST_NESTING = 2000;
export const MOST_BIGINT_DIGITS = 100;

export function badFile(message: string, detail?: string, hint?: string): SqlError {
  return new SqlError(SqlState.badFileFormat, message, { detail, hint });
}

/** For a file that is as it was written, but was not written by Hunch. */
export function invalidContents(fault: string): SqlError {
  return badFile(`the model file does not hold a valid model: ${fault}`);
}
