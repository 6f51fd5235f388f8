import { isAscii } from "node:buffer";
import { utf8VectorOf } from "../../columns/build.ts";
import { flattenText } from "../../columns/concat.ts";
import { grown, scratch } from "../../columns/memory.ts";
import {
  type BytesVector,
  bytesVector,
  type ListVector,
  listVector,
  type TextVector,
  valuesOf,
} from "../../columns/vector.ts";

// White space is what Java's `\s` matches, so that the words are MLlib's.

export function tokenize(text: string): string[] {
  return text.toLowerCase().match(/[^ \t-\r]+/g) ?? [];
}

const WHITE_SPACE = -1;

/** For each byte, the one that a word has in its place: itself, or for an ASCII capital its small letter. */
const WORD_BYTES = Int16Array.from({ length: 256 }, (_, byte) =>
  byte < 128 ? (tokenize(String.fromCharCode(byte))[0]?.charCodeAt(0) ?? WHITE_SPACE) : byte,
);

/** Text in which no letter beyond ASCII is a capital. */
function lowerBeyondAscii(text: BytesVector): BytesVector {
  if (isAscii(text.bytes.subarray(text.offsets[0], text.offsets[text.length]))) return text;
  return utf8VectorOf(
    (valuesOf(text) as (string | null)[]).map((row) => row?.toLowerCase() ?? null),
    scratch,
  );
}

/** `tokenize` for every row, with no string made of any word. The result may be in scratch memory. */
export function tokenizeAll(text: TextVector): ListVector {
  const { offsets, bytes, length, nulls } = lowerBeyondAscii(flattenText(text));
  const letters = scratch(Uint8Array, offsets[length] - offsets[0]);
  const rowEnds = scratch(Int32Array, length + 1);
  let wordEnds = scratch(Int32Array, (letters.length >> 2) + 1);
  let words = 0;
  let filled = 0;
  for (let row = 0; row < length; rowEnds[++row] = words) {
    if (nulls?.[row]) continue;
    const end = offsets[row + 1];
    wordEnds = grown(wordEnds, words + ((end - offsets[row]) >> 1) + 2);
    for (let at = offsets[row]; at < end; at++) {
      const letter = WORD_BYTES[bytes[at]];
      if (letter !== WHITE_SPACE) letters[filled++] = letter;
      else if (filled > wordEnds[words]) wordEnds[++words] = filled;
    }
    if (filled > wordEnds[words]) wordEnds[++words] = filled;
  }
  return listVector(rowEnds, bytesVector("utf8", wordEnds.subarray(0, words + 1), letters.subarray(0, filled)), nulls);
}
