// Kernels over columns of word arrays that make no string of any word. Their results may be in scratch memory.

import { flattenText } from "../../columns/concat.ts";
import { copyBytes, gather } from "../../columns/gather.ts";
import { Interner } from "../../columns/interner.ts";
import { scratch } from "../../columns/memory.ts";
import {
  type BytesVector,
  bytesVector,
  type ListVector,
  listVector,
  slice,
  stringAt,
  type TextVector,
} from "../../columns/vector.ts";

const SPACE = 0x20;
const MOST_JOINED_BYTES = 1 << 26;

/** The words of all rows. Row r's begin at `rows.offsets[r] - rows.offsets[0]`. */
export function wordsIn({ items, offsets, length }: ListVector): BytesVector {
  return flattenText(slice(items, offsets[0], offsets[length]) as TextVector);
}

/** Whether a word is all ASCII, with no capital. */
function isPlainlySmall({ bytes, offsets }: BytesVector, word: number): boolean {
  for (let at = offsets[word], end = offsets[word + 1]; at < end; at++) {
    if (bytes[at] >= 0x80 || (bytes[at] >= 0x41 && bytes[at] <= 0x5a)) return false;
  }
  return true;
}

/** Gives a kernel that drops each word which, in small letters, is one of `unwanted`. */
export function wordRemover(unwanted: ReadonlySet<string>): (rows: ListVector) => ListVector {
  const known = new Interner();
  for (const word of unwanted) known.intern(Buffer.from(word), 0, Buffer.byteLength(word));
  return (rows) => {
    const words = wordsIn(rows);
    const isUnwanted = (word: number): boolean =>
      isPlainlySmall(words, word)
        ? known.find(words.bytes, words.offsets[word], words.offsets[word + 1]) >= 0
        : unwanted.has(stringAt(words, word).toLowerCase());
    const ends = scratch(Int32Array, rows.length + 1);
    const kept = scratch(Int32Array, words.length);
    let count = 0;
    for (let row = 0, word = 0; row < rows.length; ends[++row] = count) {
      for (const end = rows.offsets[row + 1] - rows.offsets[0]; word < end; word++) {
        if (words.nulls?.[word] || !isUnwanted(word)) kept[count++] = word;
      }
    }
    return listVector(ends, gather(words, kept.subarray(0, count)), rows.nulls);
  };
}

/** Every run of `n` words in each row, joined by spaces. It declines NULL words, and results that may be very large. */
export function joinRuns(rows: ListVector, n: number): ListVector | null {
  const { offsets, bytes, length, nulls } = wordsIn(rows);
  const mostBytes = n * (offsets[length] - offsets[0] + length);
  if (nulls?.includes(1) || mostBytes > MOST_JOINED_BYTES) return null;
  const joined = scratch(Uint8Array, mostBytes);
  const [rowEnds, runEnds] = [scratch(Int32Array, rows.length + 1), scratch(Int32Array, length + 1)];
  let runs = 0;
  let filled = 0;
  for (let row = 0; row < rows.length; rowEnds[++row] = runs) {
    const end = rows.offsets[row + 1] - rows.offsets[0];
    for (let start = rows.offsets[row] - rows.offsets[0]; start + n <= end; start++) {
      for (let word = start; word < start + n; word++) {
        if (word > start) joined[filled++] = SPACE;
        copyBytes(bytes, offsets[word], offsets[word + 1], joined, filled);
        filled += offsets[word + 1] - offsets[word];
      }
      runEnds[++runs] = filled;
    }
  }
  return listVector(
    rowEnds,
    bytesVector("utf8", runEnds.subarray(0, runs + 1), joined.subarray(0, filled)),
    rows.nulls,
  );
}
