// Splits bytes into records and fields. The byte after the input must be a line feed, which ends every search.
import { fieldAt, isNull, lengthOf, rows, startOf } from "./fields";
import {
  ALLOWS_EMPTY_SURPLUS,
  CUT_SHORT,
  DROPS_MALFORMED,
  ESCAPED,
  FIELD_BYTES,
  MENDS_MALFORMED,
  OPEN_QUOTE,
  QUOTED,
  RAGGED,
  SKIPS_EMPTY_ROWS,
  STOPS_AT_BACKSLASH,
  TEXT_AFTER_QUOTE,
} from "./protocol";

const TAB: u32 = 0x09;
const LINE_FEED: u32 = 0x0a;
const RETURN: u32 = 0x0d;
const SPACE: u32 = 0x20;
const BACKSLASH: u32 = 0x5c;

let separator: u64 = 0;
let separatorMask: u64 = 0;
let separatorLength: usize = 0;
let quote: u32 = 0;
let quoteEscape: u32 = 0;
let comment: u32 = 0;
let trimsStart = true;
let trimsEnd = true;
let inputEnd: usize = 0;
let endsFile = false;
let hasEscapes = false;
let hasSurplusText = false;
let literalFrom = usize.MAX_VALUE;

/** After a scan: where the next record starts, or where the fault is. */
export let position: usize = 0;
/** After a fault with quotes: which field of its record has it, from 1. */
export let faultyField = 0;
// After `scanRecords`: how many records were malformed or held only separators, and where the first of each starts.
export let malformedRows = 0;
export let firstMalformed: usize = 0;
export let emptyRows = 0;
export let firstEmpty: usize = 0;

/** `separatorBytes` holds up to eight bytes, the first lowest. `NO_BYTE` turns quotes or comments off. */
export function setDialect(
  separatorBytes: u64,
  length: u32,
  quoteByte: u32,
  escapeByte: u32,
  commentByte: u32,
  trimStart: bool,
  trimEnd: bool,
): void {
  separator = separatorBytes;
  separatorLength = length;
  separatorMask = u64.MAX_VALUE >> (64 - 8 * length);
  quote = quoteByte;
  quoteEscape = escapeByte;
  comment = commentByte;
  trimsStart = trimStart;
  trimsEnd = trimEnd;
}

export function setInput(end: usize, isEndOfFile: bool): void {
  inputEnd = end;
  endsFile = isEndOfFile;
  hasEscapes = false;
  store<u8>(end, LINE_FEED);
}

function isSeparator(at: usize): bool {
  return (load<u64>(at) & separatorMask) === separator;
}

function isLineBreak(at: usize): bool {
  return load<u8>(at) === LINE_FEED || load<u8>(at) === RETURN;
}

function isBlank(at: usize): bool {
  const byte = u32(load<u8>(at));
  return byte <= SPACE && (byte === SPACE || byte === TAB) && !isSeparator(at);
}

function skipBlanks(at: usize): usize {
  while (inline.always(isBlank(at))) at++;
  return at;
}

/** The first separator or line break from `at` on. */
function findFieldEnd(at: usize): usize {
  const separators = i8x16.splat(i8(separator));
  while (true) {
    const bytes = v128.load(at);
    const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(i8(LINE_FEED))), i8x16.eq(bytes, i8x16.splat(i8(RETURN))));
    const hits = i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, separators)));
    if (hits === 0) {
      at += 16;
      continue;
    }
    at += ctz(hits);
    if (separatorLength === 1 || isSeparator(at) || isLineBreak(at)) return at;
    at++;
  }
}

function startsEscape(at: usize): bool {
  const next = u32(load<u8>(at, 1));
  return next === quote || (next === quoteEscape && load<u8>(at) === quoteEscape);
}

/** The first quote or escape character from `at` on, or a place past the input. */
function findQuote(at: usize): usize {
  const quotes = i8x16.splat(i8(quote));
  const escapes = i8x16.splat(i8(quoteEscape));
  for (; at < inputEnd; at += 16) {
    const bytes = v128.load(at);
    const hits = i8x16.bitmask(v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, escapes)));
    if (hits !== 0) return at + ctz(hits);
  }
  return at;
}

function stop(fault: i32, at: usize): i32 {
  position = at;
  return fault;
}

function stopAtQuote(fault: i32, at: usize, field: i32): i32 {
  faultyField = field;
  return stop(fault, at);
}

function afterLineBreak(at: usize): usize {
  return min(at + (load<u16>(at) === (RETURN | (LINE_FEED << 8)) ? 2 : 1), inputEnd);
}

function skipComment(at: usize): i32 {
  while (!isLineBreak(at)) at++;
  return at + 1 >= inputEnd && !endsFile ? stop(CUT_SHORT, at) : stop(0, afterLineBreak(at));
}

/** Gives the number of fields in the record at `at`, 0 for a comment, or a fault. It stores `room`, `stride` apart. */
export function scanRecord(at: usize, fields: usize, stride: usize, room: i32): i32 {
  if (load<u8>(at) === comment) return skipComment(at);
  for (let count = 1; ; count++) {
    let start = trimsStart ? inline.always(skipBlanks(at)) : at;
    let lengthAndFlags: u32;
    if (load<u8>(start) === quote && start < literalFrom) {
      let flags = QUOTED;
      for (at = ++start; ; at++) {
        at = inline.always(findQuote(at));
        if (at >= inputEnd) return stopAtQuote(OPEN_QUOTE, start - 1, count);
        if (inline.always(startsEscape(at))) {
          flags |= ESCAPED;
          hasEscapes = true;
          at++;
        } else if (load<u8>(at) === quote) break;
      }
      lengthAndFlags = u32(at - start) | flags;
      at = inline.always(skipBlanks(at + 1));
    } else {
      at = inline.always(findFieldEnd(start));
      let end = at;
      if (trimsEnd) while (end > start && inline.always(isBlank(end - 1))) end--;
      lengthAndFlags = u32(end - start);
    }
    if (at + separatorLength >= inputEnd && !endsFile) return stop(CUT_SHORT, at);
    if (count <= room) {
      store<u32>(fields, start);
      store<u32>(fields, lengthAndFlags, 4);
      fields += stride;
    } else if (lengthAndFlags & ~QUOTED) hasSurplusText = true;
    if (isSeparator(at)) {
      at += separatorLength;
      continue;
    }
    if (!inline.always(isLineBreak(at))) return stopAtQuote(TEXT_AFTER_QUOTE, start - 1, count);
    return stop(count, inline.always(afterLineBreak(at)));
  }
}

function areAllNull(fields: usize, stride: usize, count: i32): bool {
  for (let i = 0; i < count; i++) if (!isNull(fields + usize(i) * stride)) return false;
  return true;
}

/** After a fault with quotes: whether the first one inside the field follows a backslash. */
export function suggestsBackslashes(): bool {
  const next = findQuote(position + 1);
  return next < inputEnd && load<u8>(next - 1) === BACKSLASH;
}

/** Reads a record again, taking its faulty quote and all after it for ordinary characters. */
function rescanLiterally(at: usize, fields: usize, stride: usize, room: i32): i32 {
  literalFrom = position;
  const count = scanRecord(at, fields, stride, room);
  literalFrom = usize.MAX_VALUE;
  return count;
}

/**
 * Stores the records that start before `limit` as columns, `stride` apart. Gives the number of rows, or a fault.
 * A sound record has from `fewest` to `width` fields.
 */
export function scanRecords(
  at: usize,
  limit: usize,
  fields: usize,
  stride: usize,
  width: i32,
  fewest: i32,
  rules: i32,
): i32 {
  const isTolerant = (rules & (DROPS_MALFORMED | MENDS_MALFORMED)) !== 0;
  let row = 0;
  malformedRows = emptyRows = 0;
  for (; at < limit; at = position) {
    const first = fields + row * FIELD_BYTES;
    hasSurplusText = false;
    let count = scanRecord(at, first, stride, width);
    if (count !== width) {
      const hasBadQuote = count === TEXT_AFTER_QUOTE || (count === OPEN_QUOTE && endsFile);
      if (hasBadQuote && (rules & STOPS_AT_BACKSLASH) !== 0 && suggestsBackslashes()) return count;
      if (hasBadQuote && isTolerant) count = rescanLiterally(at, first, stride, width);
      if (count < 0) return count;
      if (count === 0 || (count === 1 && isNull(first))) continue;
      for (let column = count; column < width; column++) store<u64>(first + usize(column) * stride, u64(at));
      const isSound = count > width ? (rules & ALLOWS_EMPTY_SURPLUS) !== 0 && !hasSurplusText : count >= fewest;
      const isSkipped = (rules & SKIPS_EMPTY_ROWS) !== 0 && !hasSurplusText && areAllNull(first, stride, width);
      if (hasBadQuote || !(isSound || isSkipped)) {
        if (!isTolerant) return stop(RAGGED, at);
        if (malformedRows++ === 0) firstMalformed = at;
        if (rules & DROPS_MALFORMED) continue;
      }
    }
    if (inline.always(isNull(first)) && areAllNull(first, stride, width)) {
      if (emptyRows++ === 0) firstEmpty = at;
      if (rules & SKIPS_EMPTY_ROWS) continue;
    }
    row++;
  }
  return stop(row, at);
}

/** No fewer than the records that start in this range. */
export function countLines(at: usize, end: usize): i32 {
  let count = 1;
  for (; at < end; at++) count += i32(inline.always(isLineBreak(at)) && !inline.always(isLineBreak(at + 1)));
  return count;
}

/** Takes the escapes out of the selected column's text, in place, so the input cannot be scanned again afterwards. */
export function unescapeFields(): void {
  if (!hasEscapes) return;
  for (let row = 0; row < rows; row++) {
    const field = fieldAt(row);
    if ((load<u32>(field, 4) & ESCAPED) === 0) continue;
    const start = startOf(field);
    const end = start + lengthOf(field);
    let to = min(inline.always(findQuote(start)), end);
    for (let from = to; from < end; from++) {
      const byte = u32(load<u8>(from));
      if ((byte === quote || byte === quoteEscape) && inline.always(startsEscape(from))) from++;
      store<u8>(to++, load<u8>(from));
    }
    store<u32>(field, u32(to - start) | QUOTED, 4);
  }
}
