// One run of integers at a time, in either run-length encoding. A 64-bit value is kept as two 32-bit halves, so that
// every value is exact, sums wrap round as they did in the writer, and no BigInt is made.
import { check } from "./damage.ts";
import type { InputStream } from "./input-stream.ts";

export const LONGEST_RUN = 512;
/** A patched run of 64-bit values, with its header, base and patches. */
export const LONGEST_RUN_BYTES = 4 + 8 + 8 * LONGEST_RUN + 8 * 31;

/** In bits, by the five-bit codes that stand for them. */
export const WIDTHS = [...Array.from({ length: 24 }, (_, i) => i + 1), 26, 28, 30, 32, 40, 48, 56, 64];

export const RunKind = { shortRepeat: 0, direct: 1, patchedBase: 2, delta: 3 } as const;

export class Run {
  readonly low = new Int32Array(LONGEST_RUN);
  readonly high = new Int32Array(LONGEST_RUN);
  length = 0;
  /** Then `low` holds each whole value, and `high` has not been filled. */
  isNarrow = false;
}

/** For the patches of a run, or its first value and step. */
const extra = new Run();

/** Values of up to 32 bits. */
function unpackNarrow({ bytes, view, at }: InputStream, width: number, out: Int32Array, count: number): void {
  const drop = 32 - width;
  if (width === 8) for (let i = 0; i < count; i++) out[i] = bytes[at + i];
  else if (width <= 26 || width % 4 === 0) {
    // At these widths, no value reaches past the fourth byte from its first.
    for (let i = 0, bit = 0; i < count; i++, bit += width)
      out[i] = (view.getInt32(at + (bit >> 3)) << (bit & 7)) >>> drop;
  } else {
    for (let i = 0, bit = 0; i < count; i++, bit += width) {
      const first = at + (bit >> 3);
      out[i] = ((view.getInt32(first) << (bit & 7)) | (bytes[first + 4] >> (8 - (bit & 7)))) >>> drop;
    }
  }
}

/** Values of `width` bits each, the highest bit first. It fills `high` only for more than 32 bits. */
function unpack(input: InputStream, width: number, { low, high }: Run, count: number): void {
  if (width <= 32) unpackNarrow(input, width, low, count);
  else {
    const { view } = input;
    const size = width >> 3;
    for (let i = 0, at = input.at; i < count; i++, at += size) {
      high[i] = view.getInt32(at) >>> (64 - width);
      low[i] = view.getInt32(at + size - 4);
    }
  }
  input.at += (count * width + 7) >> 3;
}

function unpackBothHalves(input: InputStream, width: number, run: Run, count: number): void {
  unpack(input, width, run, count);
  if (width <= 32) run.high.fill(0, 0, count);
}

function readVarint(input: InputStream, run: Run, index: number): void {
  const { bytes } = input;
  let { at } = input;
  let low = 0;
  let high = 0;
  for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
    check(shift < 70, "an integer has more than 64 bits");
    byte = bytes[at++];
    if (shift < 32) low |= (byte & 127) << shift;
    if (shift >= 28) high |= shift === 28 ? (byte & 127) >> 4 : (byte & 127) << (shift - 32);
  }
  input.at = at;
  run.low[index] = low;
  run.high[index] = high;
}

function unzigzag({ low, high }: Run, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    const sign = -(low[i] & 1);
    low[i] = ((low[i] >>> 1) | (high[i] << 31)) ^ sign;
    high[i] = (high[i] >>> 1) ^ sign;
  }
}

/** What the sum of two low halves, `sum`, carries over to the high ones. */
const carryOf = (a: number, b: number, sum: number): number => ((a & b) | ((a | b) & ~sum)) >>> 31;

function negate({ low, high }: Run, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    high[i] = ~high[i] + (low[i] === 0 ? 1 : 0);
    low[i] = -low[i] | 0;
  }
}

/** The value of `extra` at 0, and then those that follow it by steps of the value at 1. */
function fillSteps(run: Run, count: number): void {
  const { low, high } = run;
  const stepLow = extra.low[1];
  const stepHigh = extra.high[1];
  let valueLow = extra.low[0];
  let valueHigh = extra.high[0];
  run.isNarrow =
    valueHigh === valueLow >> 31 &&
    stepHigh === stepLow >> 31 &&
    Math.abs(valueLow) + count * Math.abs(stepLow) < 2 ** 31;
  if (run.isNarrow) {
    for (let i = 0; i < count; i++, valueLow = (valueLow + stepLow) | 0) low[i] = valueLow;
    return;
  }
  for (let i = 0; i < count; i++) {
    low[i] = valueLow;
    high[i] = valueHigh;
    const sum = (valueLow + stepLow) | 0;
    valueHigh = (valueHigh + stepHigh + carryOf(valueLow, stepLow, sum)) | 0;
    valueLow = sum;
  }
}

/** Version 1: a header below 128 gives 3 to 130 values by a step and a first value, and any other 1 to 128 varints. */
export function decodeRunV1(input: InputStream, isSigned: boolean, run: Run): void {
  const header = input.bytes[input.at++];
  if (header < 128) {
    extra.low[1] = input.view.getInt8(input.at++);
    extra.high[1] = extra.low[1] >> 31;
    readVarint(input, extra, 0);
    if (isSigned) unzigzag(extra, 0, 1);
    run.length = header + 3;
    fillSteps(run, run.length);
  } else {
    run.length = 256 - header;
    run.isNarrow = false;
    for (let i = 0; i < run.length; i++) readVarint(input, run, i);
    if (isSigned) unzigzag(run, 0, run.length);
  }
}

function decodeDirect(input: InputStream, isSigned: boolean, width: number, run: Run, count: number): void {
  run.isNarrow = width < 32 || (width === 32 && isSigned);
  if (run.isNarrow) {
    const { low } = run;
    unpack(input, width, run, count);
    if (isSigned) for (let i = 0; i < count; i++) low[i] = (low[i] >>> 1) ^ -(low[i] & 1);
  } else {
    unpackBothHalves(input, width, run, count);
    if (isSigned) unzigzag(run, 0, count);
  }
}

function decodeShortRepeat(input: InputStream, isSigned: boolean, size: number, run: Run): void {
  const { low, high, length } = run;
  decodeDirect(input, isSigned, 8 * size, run, 1);
  for (let i = 1; i < length; i++) low[i] = low[0];
  if (!run.isNarrow) for (let i = 1; i < length; i++) high[i] = high[0];
}

/** A first value, a first step, and then the sizes of the other steps, all of which go the same way. */
function decodeDelta(input: InputStream, isSigned: boolean, width: number, run: Run): void {
  const { low, high, length } = run;
  readVarint(input, extra, 0);
  readVarint(input, extra, 1);
  unzigzag(extra, isSigned ? 0 : 1, 2);
  if (width === 0) {
    fillSteps(run, length);
    return;
  }
  check(length >= 2, "a run of differences is too short");
  unpackBothHalves(input, width, run, length - 2);
  if (extra.high[1] < 0) negate(run, 0, length - 2);
  low.copyWithin(2, 0, length - 2);
  high.copyWithin(2, 0, length - 2);
  for (let i = 0; i < 2; i++) {
    low[i] = extra.low[i];
    high[i] = extra.high[i];
  }
  for (let i = 1, sumLow = low[0], sumHigh = high[0]; i < length; i++) {
    const sum = (sumLow + low[i]) | 0;
    sumHigh = (sumHigh + high[i] + carryOf(sumLow, low[i], sum)) | 0;
    sumLow = sum;
    low[i] = sumLow;
    high[i] = sumHigh;
  }
  run.isNarrow = false;
}

/** Each patch is a gap from the last one, above `patchWidth` bits that belong above a value's own `width`. */
function applyPatches(run: Run, width: number, patchWidth: number, count: number): void {
  for (let i = 0, index = 0; i < count; i++) {
    let low = extra.low[i];
    let high = extra.high[i];
    if (patchWidth < 32) {
      index += (low >>> patchWidth) | (high << (32 - patchWidth));
      low &= -1 >>> (32 - patchWidth);
      high = 0;
    } else {
      index += high >>> (patchWidth - 32);
      high &= (1 << (patchWidth - 32)) - 1;
    }
    check(index >= 0 && index < run.length, "a patch lies outside its run");
    if (width < 32) run.low[index] |= low << width;
    run.high[index] |= width < 32 ? (high << width) | (low >>> (32 - width)) : low << (width - 32);
  }
}

/** Distances above a base, in so few bits that some need a patch for their upper ones. */
function decodePatchedBase(input: InputStream, width: number, run: Run): void {
  const { low, high, length } = run;
  const sizes = input.bytes[input.at++];
  const patches = input.bytes[input.at++];
  const baseWidth = 8 * ((sizes >> 5) + 1);
  const patchWidth = WIDTHS[sizes & 31];
  const entryBits = patchWidth + (patches >> 5) + 1;
  check(entryBits <= 64 && width < 64, "a patch has more than 64 bits");

  // The base is a sign and a magnitude.
  const isNegative = input.bytes[input.at] >= 128;
  unpackBothHalves(input, baseWidth, extra, 1);
  (baseWidth > 32 ? extra.high : extra.low)[0] &= ~(1 << ((baseWidth - 1) & 31));
  if (isNegative) negate(extra, 0, 1);
  const baseLow = extra.low[0];
  const baseHigh = extra.high[0];

  unpackBothHalves(input, width, run, length);
  unpackBothHalves(input, WIDTHS.find((each) => each >= entryBits) as number, extra, patches & 31);
  applyPatches(run, width, patchWidth, patches & 31);
  run.isNarrow = width + patchWidth <= 30 && baseWidth <= 24;
  if (run.isNarrow) for (let i = 0; i < length; i++) low[i] += baseLow;
  else {
    for (let i = 0; i < length; i++) {
      const sum = (low[i] + baseLow) | 0;
      high[i] += baseHigh + carryOf(low[i], baseLow, sum);
      low[i] = sum;
    }
  }
}

/** Version 2: the header's top two bits choose among four kinds of run. */
export function decodeRunV2(input: InputStream, isSigned: boolean, run: Run): void {
  const header = input.bytes[input.at++];
  const kind = header >> 6;
  if (kind === RunKind.shortRepeat) {
    run.length = (header & 7) + 3;
    decodeShortRepeat(input, isSigned, (header >> 3) + 1, run);
    return;
  }
  const widthCode = (header >> 1) & 31;
  run.length = (((header & 1) << 8) | input.bytes[input.at++]) + 1;
  if (kind === RunKind.direct) decodeDirect(input, isSigned, WIDTHS[widthCode], run, run.length);
  else if (kind === RunKind.patchedBase) decodePatchedBase(input, WIDTHS[widthCode], run);
  else decodeDelta(input, isSigned, widthCode === 0 ? 0 : WIDTHS[widthCode], run);
}
