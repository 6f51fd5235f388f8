import { Interner } from "../columns/interner.ts";
import type { Allocator } from "../columns/memory.ts";
import { type BytesVector, dictionaryVector, type Vector } from "../columns/vector.ts";

const SAMPLED_ROWS = 1024;

/** The text with a dictionary, unless its first rows hardly repeat, or over half of all its rows differ. */
export function codedIfRepetitive({ bytes, offsets, length, nulls }: BytesVector, allocator: Allocator): Vector | null {
  const entries = new Interner();
  const codes = allocator(Int32Array, length);
  for (let i = 0, seen = 0; i < length; i++) {
    if (nulls !== null && nulls[i] === 1) continue;
    codes[i] = entries.intern(bytes, offsets[i], offsets[i + 1]);
    if (2 * entries.size > length || (++seen === SAMPLED_ROWS && entries.size > 0.98 * seen)) return null;
  }
  return entries.size > 0 ? dictionaryVector(codes, entries.toVector(), nulls) : null;
}
