// What reading and writing both do to buffers.
import { copyBytes } from "../../columns/gather.ts";
import type { Allocator } from "../../columns/memory.ts";
import { type BytesVector, bytesVector } from "../../columns/vector.ts";

export const WORD = 2 ** 32;

interface ViewKind<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** The same bytes as another kind of array. They are copied only if they are not aligned for it. */
export function viewAs<T>(kind: ViewKind<T>, array: ArrayBufferView): T {
  const { buffer, byteOffset, byteLength } = array;
  const length = byteLength / kind.BYTES_PER_ELEMENT;
  if (byteOffset % kind.BYTES_PER_ELEMENT === 0) return new kind(buffer, byteOffset, length);
  return new kind(new Uint8Array(buffer, byteOffset, byteLength).slice().buffer, 0, length);
}

/** A bit for each byte of `flags`, lowest first, which is flipped if `flip` is 1. */
export function packBits(flags: Uint8Array, flip: 0 | 1): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) bits[i >>> 3] |= ((flags[i] ^ flip) & 1) << (i & 7);
  return bits;
}

/** Fills `flags` with a byte for each bit from number `first` on. */
export function unpackBits(bits: Uint8Array, first: number, flip: 0 | 1, flags: Uint8Array): Uint8Array {
  for (let i = 0, bit = first; i < flags.length; i++, bit++) flags[i] = ((bits[bit >>> 3] >> (bit & 7)) & 1) ^ flip;
  return flags;
}

/** Offsets that start at 0. */
export function rebased(offsets: Int32Array | Float64Array, allocator: Allocator): Int32Array {
  const out = allocator(Int32Array, offsets.length);
  const first = offsets[0];
  for (let i = 0; i < offsets.length; i++) out[i] = offsets[i] - first;
  return out;
}

/** The bytes under a NULL may be anything, so they must neither be checked as text nor end up in a file. */
export function emptyUnderNulls(vector: BytesVector, allocator: Allocator): BytesVector {
  const { nulls, offsets, bytes, length } = vector;
  if (!nulls) return vector;
  let hidden = 0;
  for (let i = 0; i < length; i++) hidden += nulls[i] * (offsets[i + 1] - offsets[i]);
  if (hidden === 0) return vector;
  const ends = allocator(Int32Array, length + 1);
  const kept = allocator(Uint8Array, offsets[length] - offsets[0] - hidden);
  for (let i = 0; i < length; i++) {
    const end = nulls[i] ? offsets[i] : offsets[i + 1];
    copyBytes(bytes, offsets[i], end, kept, ends[i]);
    ends[i + 1] = ends[i] + end - offsets[i];
  }
  return bytesVector(vector.encoding, ends, kept, nulls);
}
