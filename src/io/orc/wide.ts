// 128-bit values are worked on in 32-bit pieces, which is several times quicker than BigInt.
import type { Allocator } from "../../columns/memory.ts";

export const TWO_32 = 2 ** 32;

/** The 32-bit quarters of 128-bit values, the lowest first. */
export const quartersOf = (words: BigInt64Array): Int32Array =>
  new Int32Array(words.buffer, words.byteOffset, 2 * words.length);

/** Sets the value at `index` to a 64-bit one. */
export function putHalves(quarters: Int32Array, index: number, low: number, high: number): void {
  quarters[4 * index] = low;
  quarters[4 * index + 1] = high;
  quarters[4 * index + 2] = high >> 31;
  quarters[4 * index + 3] = high >> 31;
}

/** Room for as many 128-bit values as `values` has, with its first `count` in place. */
export function widen(values: Float64Array, count: number, allocator: Allocator): BigInt64Array {
  const words = allocator(BigInt64Array, 2 * values.length);
  const quarters = quartersOf(words);
  for (let i = 0; i < count; i++) putHalves(quarters, i, values[i] | 0, Math.floor(values[i] / TWO_32) | 0);
  return words;
}
