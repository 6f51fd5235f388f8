import { allocateLocal } from "../../columns/memory.ts";
import { type ByteSink, LARGEST_PLAIN, zigzag } from "./byte-sink.ts";
import { LONGEST_RUN, RunKind, WIDTHS } from "./integer-runs.ts";
import { quartersOf, TWO_32, widen } from "./wide.ts";

const SHORTEST_REPEAT = 3;
const LONGEST_SHORT_REPEAT = 10;
/** About what it costs to leave a direct run for a repeat, and to start another. */
const INTERRUPTION_BITS = 48;

/** Where the values that equal the one at `start` end, or `limit` if that comes first. */
function endOfRepeat(values: Uint8Array | Float64Array, start: number, limit: number): number {
  let end = start + 1;
  while (end < limit && values[end] === values[start]) end++;
  return end;
}

/** Where the first repeat of `length` values starts, or else `limit`. */
function startOfRepeat(values: Uint8Array | Float64Array, start: number, limit: number, length: number): number {
  for (let at = start + 1, same = 1; at < limit; at++) {
    same = values[at] === values[at - 1] ? same + 1 : 1;
    if (same === length) return at + 1 - length;
  }
  return limit;
}

export function writeByteRuns(sink: ByteSink, values: Uint8Array): void {
  for (let at = 0, end = 0; at < values.length; at = end) {
    end = endOfRepeat(values, at, Math.min(values.length, at + 130));
    if (end - at >= SHORTEST_REPEAT) {
      sink.byte(end - at - SHORTEST_REPEAT);
      sink.byte(values[at]);
    } else {
      end = startOfRepeat(values, at, Math.min(values.length, at + 128), SHORTEST_REPEAT);
      sink.byte(256 - (end - at));
      sink.append(values.subarray(at, end));
    }
  }
}

/** The specification deprecates the widths between these, and whole bytes compress better. */
function widthOf(largest: number): number {
  if (largest < 16) return largest < 2 ? 1 : largest < 4 ? 2 : 4;
  let width = 8;
  for (let limit = 256; largest >= limit; limit *= 256) width += 8;
  return width;
}

/** The values of the run that is being packed, none of them negative. */
const pending = new Float64Array(LONGEST_RUN);

function pack(sink: ByteSink, count: number, width: number): void {
  const at = sink.claim((count * width + 7) >> 3);
  const { bytes } = sink;
  if (width < 8) {
    for (let i = 0, bit = 0; i < count; i++, bit += width)
      bytes[at + (bit >> 3)] |= pending[i] << (8 - width - (bit & 7));
    return;
  }
  const size = width >> 3;
  for (let byte = 0; byte < size; byte++) {
    const scale = 1 / 256 ** (size - 1 - byte);
    for (let i = 0, to = at + byte; i < count; i++, to += size) bytes[to] = pending[i] * scale;
  }
}

function writeHeader(sink: ByteSink, kind: number, width: number, count: number): void {
  sink.byte((kind << 6) | (Math.max(0, WIDTHS.indexOf(width)) << 1) | ((count - 1) >> 8));
  sink.byte(count - 1);
}

function writeShortRepeat(sink: ByteSink, stored: number, count: number): void {
  const width = Math.max(8, widthOf(stored));
  sink.byte((((width >> 3) - 1) << 3) | (count - SHORTEST_REPEAT));
  pending[0] = stored;
  pack(sink, 1, width);
}

/** The bits that each step takes: 0 if all are equal, and Infinity unless all go the way of the first. */
function stepWidthOf(values: Float64Array, start: number, end: number): number {
  if (end - start < SHORTEST_REPEAT) return Infinity;
  const first = values[start + 1] - values[start];
  const direction = Math.sign(first);
  let largest = 0;
  let isEven = true;
  for (let i = start + 2; i < end; i++) {
    const step = values[i] - values[i - 1];
    if (step * direction < 0 || (direction === 0 && step !== 0)) return Infinity;
    if (step !== first) isEven = false;
    largest = Math.max(largest, Math.abs(step));
  }
  // The code of width 1 stands for 0 here.
  return isEven ? 0 : Math.max(2, widthOf(largest));
}

function writeRun(sink: ByteSink, values: Float64Array, start: number, end: number, isSigned: boolean): void {
  const count = end - start;
  let largest = 0;
  for (let i = 0; i < count; i++) {
    pending[i] = isSigned ? zigzag(values[start + i]) : values[start + i];
    if (pending[i] > largest) largest = pending[i];
  }
  const width = widthOf(largest);
  const stepWidth = stepWidthOf(values, start, end);
  if (stepWidth === 0 && values[start] === values[start + 1] && count <= LONGEST_SHORT_REPEAT) {
    writeShortRepeat(sink, pending[0], count);
  } else if (stepWidth < width) {
    writeHeader(sink, RunKind.delta, stepWidth, count);
    sink.varint(pending[0]);
    sink.signedVarint(values[start + 1] - values[start]);
    if (stepWidth === 0) return;
    for (let i = 2; i < count; i++) pending[i - 2] = Math.abs(values[start + i] - values[start + i - 1]);
    pack(sink, count - 2, stepWidth);
  } else {
    writeHeader(sink, RunKind.direct, width, count);
    pack(sink, count, width);
  }
}

/** Two's complement serves for a negative value in an unsigned stream. */
function writeWideRuns(sink: ByteSink, words: BigInt64Array, isSigned: boolean): void {
  const quarters = quartersOf(words);
  for (let start = 0; start < words.length / 2; start += LONGEST_RUN) {
    const count = Math.min(LONGEST_RUN, words.length / 2 - start);
    writeHeader(sink, RunKind.direct, 64, count);
    const at = sink.claim(8 * count);
    const view = new DataView(sink.bytes.buffer, at);
    for (let i = 0; i < count; i++) {
      const low = quarters[4 * (start + i)];
      const high = quarters[4 * (start + i) + 1];
      view.setInt32(8 * i, isSigned ? ((high << 1) | (low >>> 31)) ^ (high >> 31) : high);
      view.setInt32(8 * i + 4, isSigned ? (low << 1) ^ (high >> 31) : low);
    }
  }
}

/** Exact where a value is a safe integer. */
function roughValuesOf(words: BigInt64Array): Float64Array {
  const quarters = quartersOf(words);
  const values = new Float64Array(words.length / 2);
  for (let i = 0; i < values.length; i++) values[i] = quarters[4 * i + 1] * TWO_32 + (quarters[4 * i] >>> 0);
  return values;
}

/** Run-length encoding version 2, without patched runs. It takes safe integers, or 128-bit values that fit 64 bits. */
export function writeIntegerRuns(sink: ByteSink, given: Float64Array | BigInt64Array, isSigned: boolean): void {
  const values = given instanceof Float64Array ? given : roughValuesOf(given);
  let least = 0;
  let greatest = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  const largest = Math.max(greatest, -least);
  if (largest >= LARGEST_PLAIN || (least < 0 && !isSigned)) {
    writeWideRuns(sink, given instanceof Float64Array ? widen(given, given.length, allocateLocal) : given, isSigned);
    return;
  }
  const worthwhile = Math.max(SHORTEST_REPEAT, Math.ceil(INTERRUPTION_BITS / widthOf(largest)));
  for (let at = 0, end = 0; at < values.length; at = end) {
    const limit = Math.min(values.length, at + LONGEST_RUN);
    end = endOfRepeat(values, at, limit);
    if (end - at < worthwhile) end = startOfRepeat(values, at, limit, worthwhile);
    writeRun(sink, values, at, end, isSigned);
  }
}
