// Numbers with a decimal comma or grouped digits are copied in their plain spelling, `1.234,5` as `1234.5`, so that the
// kernels for plain numbers need to know nothing of them.
import { digitAt, fieldAt, lengthOf, note, rows, startOf } from "./fields";
import { FIELD_BYTES, QUOTED, SAW_AMOUNT, SAW_DOUBTFUL_DECIMAL, SAW_SURE_DECIMAL } from "./protocol";

const SPACE: u32 = 0x20;
const APOSTROPHE: u32 = 0x27;
const PLUS: u32 = 0x2b;
const MINUS: u32 = 0x2d;
const POINT: u32 = 0x2e;
// In UTF-8, the first byte lowest.
const NO_BREAK_SPACE: u32 = 0xa0c2;
const NARROW_NO_BREAK_SPACE: u32 = 0xaf80e2;
const CURLY_APOSTROPHE: u32 = 0x9980e2;

function skipSign(at: usize): usize {
  return at + usize(load<u8>(at) === MINUS || load<u8>(at) === PLUS);
}

function skipDigits(at: usize, end: usize): usize {
  while (at < end && digitAt(at) <= 9) at++;
  return at;
}

function hasDigit(at: usize, end: usize): bool {
  for (; at < end; at++) if (digitAt(at) <= 9) return true;
  return false;
}

/** The length of the mark at `at`, or 0. Spaces and apostrophes have several forms. */
function markLength(at: usize, mark: u32): usize {
  const three = load<u32>(at) & 0xffffff;
  if (load<u8>(at) === mark) return 1;
  if (mark === SPACE) return load<u16>(at) === NO_BREAK_SPACE ? 2 : three === NARROW_NO_BREAK_SPACE ? 3 : 0;
  return mark === APOSTROPHE && three === CURLY_APOSTROPHE ? 3 : 0;
}

function canLeadGroups(first: usize, end: usize): bool {
  return end > first && end - first <= 3 && digitAt(first) !== 0;
}

function copy(to: usize, from: usize, end: usize): usize {
  for (; from < end; from++) store<u8>(to++, load<u8>(from));
  return to;
}

/** Gives the end of the plain spelling that it writes at `to`, or 0 if the marks are out of place. */
function respell(start: usize, end: usize, to: usize, decimal: u32, thousands: u32): usize {
  const first = skipSign(start);
  let at = skipDigits(first, end);
  const leadEnd = at;
  to = copy(to, start, at);
  let groups = 0;
  for (; at < end && markLength(at, thousands) > 0; groups++) {
    const group = at + markLength(at, thousands);
    at = skipDigits(group, end);
    if (at - group !== 3 || !canLeadGroups(first, leadEnd)) return 0;
    to = copy(to, group, at);
  }
  if (groups < 2 || (groups === 2 && leadEnd - first < 3) || first > start || at < end) note(SAW_AMOUNT);
  if (at === end) return to;
  if (load<u8>(at) !== decimal) return load<u8>(at) === POINT ? 0 : copy(to, at, end);
  // A comma with no digit on one side is more likely punctuation.
  if (decimal !== POINT && (at === first || skipDigits(at + 1, end) === at + 1)) return 0;
  store<u8>(to, POINT);
  return copy(to + 1, at + 1, end);
}

/** Writes a field per row at `fields`, and their text at `text`. Gives the number of rows that fit the notation. */
export function respellNumbers(fields: usize, text: usize, decimal: u32, thousands: u32): i32 {
  for (let row = 0; row < rows; row++, fields += FIELD_BYTES) {
    const field = fieldAt(row);
    const start = startOf(field);
    const end = start + lengthOf(field);
    if (!hasDigit(start, end)) {
      store<u64>(fields, load<u64>(field));
      continue;
    }
    const textEnd = respell(start, end, text, decimal, thousands);
    if (textEnd === 0) return row;
    store<u32>(fields, text);
    store<u32>(fields, u32(textEnd - text) | (load<u32>(field, 4) & QUOTED), 4);
    text = textEnd;
  }
  return rows;
}

/** What the points in a column of plain numbers may mean. As a rule, the first row settles it. */
export function surveyDecimals(): i32 {
  let bits = 0;
  for (let row = 0; row < rows; row++) {
    const start = startOf(fieldAt(row));
    const end = start + lengthOf(fieldAt(row));
    const first = skipSign(start);
    const point = skipDigits(first, end);
    if (point >= end || load<u8>(point) !== POINT) continue;
    if (!canLeadGroups(first, point) || end - point !== 4 || skipDigits(point + 1, end) < end) return SAW_SURE_DECIMAL;
    bits = SAW_DOUBTFUL_DECIMAL;
  }
  return bits;
}
