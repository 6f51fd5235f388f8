// From Arrow's buffers to vectors, some rows at a time. Room is taken only for what the buffers are seen to hold.
import { isAscii, isUtf8 } from "node:buffer";
import { repeatValue, utf8VectorOf, vectorOf } from "../../columns/build.ts";
import { unsupported } from "../../columns/errors.ts";
import { checkOffsetRange, copyBytes, gather } from "../../columns/gather.ts";
import { type Allocator, allocateLocal, copyOf } from "../../columns/memory.ts";
import {
  asBuffer,
  type BytesVector,
  boolVector,
  bytesVector,
  dictionaryVector,
  listVector,
  structVector,
  type Vector,
  withNulls,
} from "../../columns/vector.ts";
import { codedIfRepetitive } from "../dictionary-coding.ts";
import { emptyUnderNulls, rebased, unpackBits, viewAs } from "./buffers.ts";
import { ensure } from "./damage.ts";
import { decodeFixedWidth, decodeIntegers } from "./decode-numbers.ts";
import { type ArrowField, type IntType, isUuid, typeOf } from "./schema.ts";

export interface ArrowBuffer {
  /** Throws unless it holds the bytes from `start` to `end`. */
  read(start: number, end: number): Uint8Array;
}

/** A field's values within one batch. */
export interface ArrowArray {
  readonly field: ArrowField;
  readonly length: number;
  readonly nullCount: number;
  /** The first is that of validity, for the types that have one. */
  readonly buffers: readonly ArrowBuffer[];
  readonly children: readonly ArrowArray[];
}

export interface DecodeContext {
  readonly allocator: Allocator;
  /** All the entries of a dictionary-coded field. */
  entriesOf(field: ArrowField): Vector;
}

/** Some rows of an array, and which of them are NULL. */
interface Rows {
  readonly array: ArrowArray;
  readonly start: number;
  readonly length: number;
  readonly nulls: Uint8Array | null;
  readonly context: DecodeContext;
}

/** NULLs and runs take no room in a file, so nothing else bounds how many a list may claim. */
const MOST_UNSTORED_ITEMS = 1 << 24;
const VIEW_BYTES = 16;
const LONGEST_INLINE_VIEW = 12;

function readFlags({ array, start, length, context }: Omit<Rows, "nulls">, buffer: number, flip: 0 | 1): Uint8Array {
  const bits = array.buffers[buffer].read(Math.floor(start / 8), Math.ceil((start + length) / 8));
  return unpackBits(bits, start % 8, flip, context.allocator(Uint8Array, length));
}

function eitherNull(a: Uint8Array | null, b: Uint8Array | null, allocator: Allocator): Uint8Array | null {
  if (!a || !b) return a ?? b;
  const nulls = allocator(Uint8Array, a.length);
  for (let i = 0; i < a.length; i++) nulls[i] = a[i] | b[i];
  return nulls;
}

/** Offsets, sizes or codes, which no valid file has beyond the safe integers. */
function readIndexes(
  { array, start, length, nulls }: Rows,
  buffer: number,
  type: Omit<IntType, "kind">,
): Int32Array | Float64Array {
  const bytes = array.buffers[buffer].read(start * type.width, (start + length) * type.width);
  if (type.width === 4 && type.isSigned && !nulls) return viewAs(Int32Array, bytes);
  const vector = decodeIntegers(type, { bytes, length, nulls, allocator: allocateLocal });
  ensure(vector.encoding === "int32" || vector.encoding === "float64", "an offset is out of range");
  return vector.values;
}

/** The offsets count from `first`, which is where the rows' bytes or items start. */
function readOffsets(rows: Rows, width: number): { first: number; offsets: Int32Array } {
  const { length, context } = rows;
  const stored = readIndexes({ ...rows, length: length + 1, nulls: null }, 1, { width, isSigned: true });
  let isAscending = stored[0] >= 0;
  for (let i = 0; i < length; i++) if (stored[i] > stored[i + 1]) isAscending = false;
  ensure(isAscending, "its offsets are out of order");
  checkOffsetRange(stored[length] - stored[0]);
  return { first: stored[0], offsets: rebased(stored, context.allocator) };
}

function evenOffsets({ length, context }: Rows, size: number): Int32Array {
  checkOffsetRange(length * size);
  const offsets = context.allocator(Int32Array, length + 1);
  for (let i = 0; i <= length; i++) offsets[i] = i * size;
  return offsets;
}

function checkText({ bytes, offsets, length }: BytesVector): void {
  if (isAscii(bytes)) return;
  let isValid = isUtf8(bytes);
  for (let i = 1; i < length; i++) if ((bytes[offsets[i]] & 0xc0) === 0x80) isValid = false;
  ensure(isValid, "its text is not valid UTF-8");
}

/** `bytes` may be the file's own memory, which the result does not keep. */
function bytesOrText({ array, nulls, context: { allocator } }: Rows, offsets: Int32Array, bytes: Uint8Array): Vector {
  const encoding = array.field.type.kind.startsWith("utf8") ? "utf8" : "binary";
  const vector = emptyUnderNulls(bytesVector(encoding, offsets, bytes, nulls), allocator);
  if (encoding === "utf8") checkText(vector);
  const coded = encoding === "utf8" && codedIfRepetitive(vector, allocator);
  return coded || { ...vector, bytes: copyOf(viewAs(Uint8Array, vector.bytes), allocator) };
}

/** A view is a length, and then either the bytes themselves, or their first four, a buffer's number and an offset. */
function decodeViews(rows: Rows): Vector {
  const { array, start, length, nulls, context } = rows;
  const views = array.buffers[1].read(start * VIEW_BYTES, (start + length) * VIEW_BYTES);
  const words = viewAs(Int32Array, views);
  const offsets = context.allocator(Int32Array, length + 1);
  // Of each buffer, only the stretch that these rows point into is read.
  const stretches = array.buffers.slice(2).map((buffer) => ({ buffer, from: Infinity, to: 0 }));
  for (let i = 0; i < length; i++) {
    const size = nulls?.[i] ? 0 : words[4 * i];
    ensure(size >= 0, "a view has a negative length");
    checkOffsetRange(offsets[i] + size);
    offsets[i + 1] = offsets[i] + size;
    if (size <= LONGEST_INLINE_VIEW) continue;
    const stretch = stretches[words[4 * i + 2]];
    ensure(stretch, "a view points to a buffer that is not there");
    stretch.from = Math.min(stretch.from, words[4 * i + 3]);
    stretch.to = Math.max(stretch.to, words[4 * i + 3] + size);
  }
  const sources = stretches.map(({ buffer, from, to }) => (from < Infinity ? buffer.read(from, to) : views));
  const bytes = new Uint8Array(offsets[length]);
  for (let i = 0; i < length; i++) {
    const size = offsets[i + 1] - offsets[i];
    const isInline = size <= LONGEST_INLINE_VIEW;
    const from = isInline ? VIEW_BYTES * i + 4 : words[4 * i + 3] - stretches[words[4 * i + 2]].from;
    copyBytes(isInline ? views : sources[words[4 * i + 2]], from, from + size, bytes, offsets[i]);
  }
  return bytesOrText(rows, offsets, bytes);
}

function decodeFixedBinary(rows: Rows, size: number): Vector {
  const { array, start, length, nulls, context } = rows;
  const bytes = array.buffers[1].read(start * size, (start + length) * size);
  if (!isUuid(array.field)) return bytesOrText(rows, evenOffsets(rows, size), bytes);
  const uuidAt = (_: unknown, row: number): string =>
    asBuffer(bytes)
      .toString("hex", size * row, size * (row + 1))
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  return withNulls(utf8VectorOf(Array.from({ length }, uuidAt), context.allocator), nulls);
}

function decodeList(rows: Rows, width: number): Vector {
  const { array, length, nulls, context } = rows;
  const { first, offsets } = readOffsets(rows, width);
  const items = decodeArray(array.children[0], first, offsets[length], context);
  if (array.field.type.kind === "map" && items.encoding === "struct") {
    const missing = items.fields[0].nulls;
    for (let i = 0; missing && i < length; i++)
      ensure(nulls?.[i] || !missing.subarray(offsets[i], offsets[i + 1]).includes(1), "a key of a map is NULL");
  }
  return listVector(offsets, items, nulls);
}

/** Each row has its own offset and size, so rows may be in any order, and may share items. */
function decodeListViews(rows: Rows, width: number): Vector {
  const { array, length, nulls, context } = rows;
  const [starts, sizes] = [1, 2].map((buffer) => readIndexes(rows, buffer, { width, isSigned: true }));
  const offsets = context.allocator(Int32Array, length + 1);
  let [from, to] = [array.children[0].length, 0];
  for (let i = 0; i < length; i++) {
    ensure(sizes[i] >= 0, "a list has a negative length");
    checkOffsetRange(offsets[i] + sizes[i]);
    offsets[i + 1] = offsets[i] + sizes[i];
    if (sizes[i] > 0) [from, to] = [Math.min(from, starts[i]), Math.max(to, starts[i] + sizes[i])];
  }
  const items = decodeArray(array.children[0], from, Math.max(to - from, 0), context);
  const picks = new Int32Array(offsets[length]);
  for (let i = 0; i < length; i++) for (let k = 0; k < sizes[i]; k++) picks[offsets[i] + k] = starts[i] - from + k;
  return listVector(offsets, gather(items, picks, context.allocator), nulls);
}

/** The rows that `codes` pick from `entries`. Text keeps them as its dictionary. */
function lookUp(entries: Vector, codes: Int32Array, { nulls, context: { allocator } }: Rows): Vector {
  if (entries.encoding !== "utf8") {
    const picked = gather(entries, codes, allocator);
    return withNulls(picked, eitherNull(picked.nulls, nulls, allocator));
  }
  const missing =
    entries.nulls && (gather(boolVector(entries.nulls), codes, allocator) as { values: Uint8Array }).values;
  return dictionaryVector(codes, withNulls(entries, null), eitherNull(missing, nulls, allocator));
}

function decodeCodes(rows: Rows, type: IntType): Vector {
  const { array, length, nulls, context } = rows;
  const stored = readIndexes(rows, 1, type);
  if (nulls && !nulls.includes(0)) return repeatValue(typeOf(array.field), null, length, context.allocator);
  const entries = context.entriesOf(array.field);
  const count = entries.length;
  let areInside = true;
  for (let i = 0; i < length; i++) if (stored[i] < 0 || stored[i] >= count) areInside = false;
  ensure(areInside, "a code is outside its dictionary");
  const codes = context.allocator(Int32Array, length);
  codes.set(stored);
  return lookUp(entries, codes, rows);
}

function decodeRuns(rows: Rows): Vector {
  const { array, start, length, context } = rows;
  const [runs, values] = array.children;
  const ends = readIndexes(
    { array: runs, start: 0, length: runs.length, nulls: null, context },
    1,
    runs.field.type as IntType,
  );
  const first = ends.findIndex((end) => end > start);
  const codes = context.allocator(Int32Array, length);
  let run = first;
  for (let row = 0; row < length; row = ends[run++] - start) {
    ensure(ends[run] - start > row, "its runs are out of order, or end too soon");
    codes.fill(run - first, row, ends[run] - start);
  }
  return lookUp(decodeArray(values, first, run - first, context), codes, rows);
}

function decodeValues(rows: Rows): Vector {
  const { array, start, length, nulls, context } = rows;
  const { type, dictionary } = array.field;
  if (dictionary) return decodeCodes(rows, dictionary.codes);
  switch (type.kind) {
    case "null":
      return repeatValue(typeOf(array.field), null, length, context.allocator);
    case "bool":
      return boolVector(readFlags(rows, 1, 0), nulls);
    case "utf8":
    case "binary": {
      const { first, offsets } = readOffsets(rows, type.width);
      return bytesOrText(rows, offsets, array.buffers[2].read(first, first + offsets[length]));
    }
    case "utf8View":
    case "binaryView":
      return decodeViews(rows);
    case "fixedBinary":
      return decodeFixedBinary(rows, type.size);
    case "list":
    case "map":
      return decodeList(rows, type.width);
    case "listView":
      return decodeListViews(rows, type.width);
    case "fixedList": {
      const items = decodeArray(array.children[0], start * type.size, length * type.size, context);
      return listVector(evenOffsets(rows, type.size), items, nulls);
    }
    case "struct":
      return structVector(
        length,
        array.children.map((child) => decodeArray(child, start, length, context, nulls)),
        nulls,
      );
    case "runs":
      return decodeRuns(rows);
    case "union":
      throw unsupported("Arrow's union type", undefined, "Select the other columns.");
    default: {
      const bytes = array.buffers[1].read(start * type.width, (start + length) * type.width);
      return decodeFixedWidth(type, { bytes, length, nulls, allocator: context.allocator });
    }
  }
}

/** The fields of a struct are NULL where it is, which `outerNulls` says. */
export function decodeArray(
  array: ArrowArray,
  start: number,
  length: number,
  context: DecodeContext,
  outerNulls: Uint8Array | null = null,
): Vector {
  if (length === 0) return vectorOf(typeOf(array.field), []);
  ensure(start >= 0 && start + length <= array.length, "it has fewer values than its rows need");
  const { type, dictionary } = array.field;
  const hasValidity = dictionary || !["null", "runs", "union"].includes(type.kind);
  const isStored = array.buffers.length > 1 || array.children.length > 0;
  ensure((isStored && hasValidity) || length <= MOST_UNSTORED_ITEMS, "it claims too many values");
  const own = hasValidity && array.nullCount !== 0 ? readFlags({ array, start, length, context }, 0, 1) : null;
  const nulls = eitherNull(own?.includes(1) ? own : null, outerNulls, context.allocator);
  return decodeValues({ array, start, length, nulls, context });
}
