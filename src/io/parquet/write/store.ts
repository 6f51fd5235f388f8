// From a vector with no NULLs to stored values: the reverse of read/convert.ts.
import { flattenText } from "../../../columns/concat.ts";
import type { NumberVector, TextVector, Vector } from "../../../columns/vector.ts";
import { bytesOf } from "../bytes.ts";
import { Physical } from "../metadata.ts";
import type { Stored } from "../stored.ts";

/** The lowest `size` words of each integer, lowest first. */
function wordsOf(vector: Vector, size: 1 | 2 | 4): Int32Array {
  const words = new Int32Array(size * vector.length);
  if (vector.encoding === "int128") {
    const wide = new Int32Array(vector.values.buffer, vector.values.byteOffset, 4 * vector.length);
    for (let i = 0; i < vector.length; i++) for (let k = 0; k < size; k++) words[size * i + k] = wide[4 * i + k];
    return words;
  }
  const { values } = vector as NumberVector;
  if (size === 1) words.set(values);
  else {
    for (let i = 0; i < values.length; i++) {
      words[size * i] = values[i];
      words[size * i + 1] = Math.floor(values[i] / 2 ** 32);
      if (size === 4 && values[i] < 0) words[4 * i + 2] = words[4 * i + 3] = -1;
    }
  }
  return words;
}

function bigEndian(vector: Vector): Uint8Array {
  const bytes = bytesOf(wordsOf(vector, 4));
  for (let at = 0; at < bytes.length; at += 16) {
    for (let low = at, high = at + 15; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
  return bytes;
}

function byteArrays(vector: TextVector): Stored {
  const { length: count, offsets, bytes } = flattenText(vector);
  const first = offsets[0];
  const fromZero = first === 0 ? offsets : offsets.map((offset) => offset - first);
  return { count, bytes: bytes.subarray(first, offsets[count]), offsets: fromZero };
}

export function toStored(vector: Vector, physical: number): Stored {
  const count = vector.length;
  switch (physical) {
    case Physical.bytes:
      return byteArrays(vector as TextVector);
    case Physical.fixed:
      return { count, bytes: bigEndian(vector) };
    case Physical.int32:
      return { count, bytes: bytesOf(wordsOf(vector, 1)) };
    case Physical.int64:
      return { count, bytes: bytesOf(wordsOf(vector, 2)) };
    case Physical.float:
      return { count, bytes: bytesOf(new Float32Array((vector as NumberVector).values)) };
    default:
      return { count, bytes: bytesOf((vector as NumberVector).values) };
  }
}
