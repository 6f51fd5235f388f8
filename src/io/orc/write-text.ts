import { flattenText } from "../../columns/concat.ts";
import { gather, rowRange } from "../../columns/gather.ts";
import { Interner } from "../../columns/interner.ts";
import { type BytesVector, stringAt, type TextVector } from "../../columns/vector.ts";
import { Encoding, StreamKind } from "./messages.ts";
import { type Cuts, type EncodedValues, eachStretch, integerStream, lengthStream } from "./output-stream.ts";
import { textRange } from "./statistics.ts";

/** Text gets a dictionary if at most this share of its values are distinct. */
const MOST_DISTINCT = 0.5;
/** The search for one is given up if this many first values have hardly a repeat among them. */
const SAMPLE_ROWS = 10_000;
const MOST_DISTINCT_IN_SAMPLE = 0.95 * SAMPLE_ROWS;

function compareRows({ offsets, bytes }: BytesVector, a: number, b: number): number {
  const lengthA = offsets[a + 1] - offsets[a];
  const lengthB = offsets[b + 1] - offsets[b];
  for (let i = 0, fromA = offsets[a], fromB = offsets[b]; i < lengthA && i < lengthB; i++)
    if (bytes[fromA + i] !== bytes[fromB + i]) return bytes[fromA + i] - bytes[fromB + i];
  return lengthA - lengthB;
}

/** The distinct values and each row's place among them, unless there are too many. */
function distinctValues(vector: TextVector): { entries: BytesVector; codes: Float64Array } | null {
  const interner = new Interner();
  const codes = new Float64Array(vector.length);
  const given = vector.encoding === "dictionary" ? vector.codes : null;
  const { bytes, offsets, length } = vector.encoding === "dictionary" ? vector.dictionary : vector;
  const known = new Int32Array(length).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    const entry = given ? given[row] : row;
    if (known[entry] < 0) known[entry] = interner.intern(bytes, offsets[entry], offsets[entry + 1]);
    codes[row] = known[entry];
    if (interner.size > MOST_DISTINCT * codes.length) return null;
    if (row === SAMPLE_ROWS && interner.size > MOST_DISTINCT_IN_SAMPLE) return null;
  }
  return { entries: interner.toVector(), codes };
}

/** The specification has a dictionary sorted, and the codes then tell the least and greatest value too. */
function encodeCoded(unsorted: BytesVector, codes: Float64Array, cuts: Cuts): EncodedValues {
  const order = rowRange(0, unsorted.length).sort((a, b) => compareRows(unsorted, a, b));
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  const entries = gather(unsorted, order) as BytesVector;
  const { offsets, bytes, length } = entries;
  const summaries = eachStretch(cuts, (start, end) => {
    let least = length;
    let greatest = 0;
    let sum = 0;
    for (let row = start; row < end; row++) {
      const rank = ranks[codes[row] | 0];
      codes[row] = rank;
      if (rank < least) least = rank;
      if (rank > greatest) greatest = rank;
      sum += offsets[rank + 1] - offsets[rank];
    }
    return start === end ? {} : { ...textRange(stringAt(entries, least), stringAt(entries, greatest)), sum };
  });
  const streams = [
    integerStream(StreamKind.data, codes, cuts, "unsigned"),
    { ...lengthStream(offsets, [0, length]), marks: undefined },
    { kind: StreamKind.dictionary, bytes },
  ];
  return { streams, encoding: { kind: Encoding.dictionaryV2, dictionarySize: length }, summaries };
}

function encodeDirect(vector: BytesVector, cuts: Cuts): EncodedValues {
  const { offsets, length } = vector;
  const summaries = eachStretch(cuts, (start, end) => {
    const sum = offsets[end] - offsets[start];
    if (start === end || vector.encoding === "binary") return { sum };
    let least = start;
    let greatest = start;
    for (let row = start + 1; row < end; row++) {
      if (compareRows(vector, row, least) < 0) least = row;
      else if (compareRows(vector, row, greatest) > 0) greatest = row;
    }
    return { ...textRange(stringAt(vector, least), stringAt(vector, greatest)), sum };
  });
  const bytes = vector.bytes.subarray(offsets[0], offsets[length]);
  const data = { kind: StreamKind.data, bytes, marks: eachStretch(cuts, (start) => [offsets[start] - offsets[0]]) };
  return { streams: [data, lengthStream(offsets, cuts)], encoding: { kind: Encoding.directV2 }, summaries };
}

/** Text or binary without NULLs. */
export function encodeText(vector: TextVector, cuts: Cuts): EncodedValues {
  const distinct = vector.encoding === "binary" || vector.length === 0 ? null : distinctValues(vector);
  return distinct ? encodeCoded(distinct.entries, distinct.codes, cuts) : encodeDirect(flattenText(vector), cuts);
}
