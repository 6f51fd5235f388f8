// Reads dates and timestamps by following a pattern. Each `take` function moves `at` past what it accepts.
import { digitAt, fieldAt, isMissing, lengthOf, note, noteNull, noteValue, rows, spells, startOf } from "./fields";
import {
  DAY,
  END,
  FRACTION,
  HOUR,
  MERIDIEM,
  MINUTE,
  MONTH,
  MONTH_NAME,
  OPTIONAL_END,
  OPTIONAL_START,
  SAW_DAY_ABOVE_12,
  SAW_DAY_UNLIKE_MONTH,
  SECOND,
  SHORT_YEAR,
  WEEKDAY,
  YEAR,
  ZONE,
} from "./protocol";

const SPACE = 0x20;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const COLON = 0x3a;
const LETTER_T = 0x54;
const MICROS_PER_DAY: i64 = 86_400_000_000;
const DAYS_FROM_YEAR_0_TO_1970 = 719468;
const MONTH_LENGTHS = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
const PLAIN_TIMESTAMP_LENGTH: usize = 19;
const MONTH_NAMES = "january february march april may june july august september october november december ";
const WEEKDAY_NAMES = "monday tuesday wednesday thursday friday saturday sunday ";

let at: usize = 0;
let end: usize = 0;
// The parts of the value in hand. One that was misspelled is negative.
let year = 0;
let month = 0;
let day = 0;
let hour = 0;
let minute = 0;
let second = 0;
let micros = 0;
let zoneMinutes = 0;
let dropsDigits = false;

function take(byte: i32): bool {
  if (at >= end || i32(load<u8>(at)) !== byte) return false;
  at++;
  return true;
}

function takeWord(word: string): bool {
  if (at + word.length > end || !spells(at, word.length, word)) return false;
  at += word.length;
  return true;
}

function takeTwoDigits(): i32 {
  const tens = digitAt(at);
  const ones = digitAt(at + 1);
  if (at + 2 > end || tens > 9 || ones > 9) return -1;
  at += 2;
  return 10 * tens + ones;
}

/** One digit is enough only where it does not run on from another number. */
function takeOneOrTwoDigits(): i32 {
  const number = inline.always(takeTwoDigits());
  if (number >= 0 || at >= end || digitAt(at) > 9 || digitAt(at - 1) <= 9) return number;
  return digitAt(at++);
}

function takeYear(): i32 {
  const century = inline.always(takeTwoDigits());
  const rest = inline.always(takeTwoDigits());
  return (century | rest) < 0 ? -1 : 100 * century + rest;
}

function takeShortYear(): i32 {
  const rest = takeTwoDigits();
  return rest < 0 ? -1 : rest + (rest < 69 ? 2000 : 1900);
}

/** The number, from 1, of one of the names, which may be cut to three letters or more. */
function takeName(names: string): i32 {
  let length = 0;
  while (at + length < end && u32((load<u8>(at + length) | 0x20) - 0x61) < 26) length++;
  if (length < 3) return -1;
  for (let number = 1, name = 0; name < names.length; number++, name = names.indexOf(" ", name) + 1) {
    let same = 0;
    while (same < length && (load<u8>(at + same) | 0x20) === names.charCodeAt(name + same)) same++;
    if (same < length) continue;
    at += length;
    return number;
  }
  return -1;
}

function takeFraction(): i32 {
  const start = at;
  let sum = 0;
  for (let unit = 100_000; at < end && digitAt(at) <= 9; at++, unit /= 10) {
    sum += unit * digitAt(at);
    if (unit === 0 && digitAt(at) !== 0) dropsDigits = true;
  }
  return at > start ? sum : -1;
}

function takeMeridiem(): bool {
  const isAfternoon = takeWord("pm");
  if (!isAfternoon && !takeWord("am")) return false;
  hour = hour < 1 || hour > 12 ? -1 : (hour % 12) + (isAfternoon ? 12 : 0);
  return true;
}

function takeZone(): bool {
  if (takeWord("z") || takeWord("utc") || takeWord("gmt")) return true;
  const isWest = take(MINUS);
  if (!isWest && !take(PLUS)) return false;
  const hours = takeTwoDigits();
  const minutes = take(COLON) || at < end ? takeTwoDigits() : 0;
  zoneMinutes = (isWest ? -1 : 1) * (60 * hours + minutes);
  return u32(hours) <= 18 && u32(minutes) < 60;
}

/** The time of day that may follow any date: `14:05`, `T14:05:09.25Z`, `2:05:09 PM`. */
function takeTime(): bool {
  if (!inline.always(take(SPACE)) && !take(LETTER_T) && !(take(COMMA) && take(SPACE))) return false;
  hour = inline.always(takeOneOrTwoDigits());
  if (!inline.always(take(COLON))) return false;
  minute = inline.always(takeTwoDigits());
  if (inline.always(take(COLON))) {
    second = inline.always(takeTwoDigits());
    if (inline.always(take(POINT))) micros = takeFraction();
  }
  if (at === end) return true;
  take(SPACE);
  return takeMeridiem() || takeZone();
}

function takeStep(step: i32): bool {
  if (step >= SPACE) return inline.always(take(step));
  if (step === YEAR) year = takeYear();
  else if (step === MONTH) month = inline.always(takeOneOrTwoDigits());
  else if (step === DAY) day = inline.always(takeOneOrTwoDigits());
  else if (step === MONTH_NAME) month = takeName(MONTH_NAMES);
  else if (step === SHORT_YEAR) year = takeShortYear();
  else if (step === HOUR) hour = takeOneOrTwoDigits();
  else if (step === MINUTE) minute = takeOneOrTwoDigits();
  else if (step === SECOND) second = takeOneOrTwoDigits();
  else if (step === FRACTION) micros = takeFraction();
  else if (step === MERIDIEM) return takeMeridiem();
  else if (step === ZONE) return takeZone();
  else if (step === WEEKDAY) return takeName(WEEKDAY_NAMES) > 0;
  return true;
}

function partsAreValid(): bool {
  if (year < 1 || month < 1 || month > 12 || day < 1) return false;
  if (u32(hour) > 23 || u32(minute) > 59 || u32(second) > 59 || micros < 0) return false;
  if (day <= i32(load<u8>(MONTH_LENGTHS + month))) return true;
  return month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

function isIsoPattern(pattern: usize): bool {
  return load<u32>(pattern) === (YEAR | (MINUS << 8) | (MONTH << 16) | (MINUS << 24)) && load<u16>(pattern, 4) === DAY;
}

function twoDigitsAt(address: usize): i32 {
  return 10 * digitAt(address) + digitAt(address + 1);
}

/** A short cut for by far the commonest form, `2024-01-31 14:05:09`, whose first 16 bytes one comparison checks. */
function takePlainTimestamp(): bool {
  if (end - at !== PLAIN_TIMESTAMP_LENGTH) return false;
  const lowest = i8x16(48, 48, 48, 48, 45, 48, 48, 45, 48, 48, 32, 48, 48, 58, 48, 48); // 0000-00-00 00:00
  const ranges = i8x16(9, 9, 9, 9, 0, 9, 9, 0, 9, 9, 0, 9, 9, 0, 9, 9);
  if (!i8x16.all_true(i8x16.le_u(i8x16.sub(v128.load(at), lowest), ranges))) return false;
  if (load<u8>(at + 16) !== COLON || digitAt(at + 17) > 9 || digitAt(at + 18) > 9) return false;
  year = 100 * twoDigitsAt(at) + twoDigitsAt(at + 2);
  month = twoDigitsAt(at + 5);
  day = twoDigitsAt(at + 8);
  hour = twoDigitsAt(at + 11);
  minute = twoDigitsAt(at + 14);
  second = twoDigitsAt(at + 17);
  return true;
}

/** Takes all the steps from `pattern` to the end of their optional section, or none. Gives the address of that end. */
function takeOptional(pattern: usize): usize {
  const start = at;
  let fits = true;
  for (; load<u8>(pattern) !== OPTIONAL_END; pattern++) fits = fits && takeStep(load<u8>(pattern));
  if (!fits) at = start;
  return pattern;
}

function parse(field: usize, pattern: usize, allowsTime: bool): bool {
  at = startOf(field);
  end = at + lengthOf(field);
  day = 1;
  hour = minute = second = micros = zoneMinutes = 0;
  dropsDigits = false;
  if (allowsTime && isIsoPattern(pattern) && takePlainTimestamp()) return partsAreValid();
  for (; load<u8>(pattern) !== END; pattern++) {
    if (load<u8>(pattern) === OPTIONAL_START) pattern = takeOptional(pattern + 1);
    else if (!takeStep(load<u8>(pattern))) return false;
  }
  if (at < end && !(allowsTime && takeTime())) return false;
  return at === end && partsAreValid();
}

function microsOfParts(): i64 {
  // Counting years from March puts the leap day last.
  const years = u32(month <= 2 ? year - 1 : year);
  const months = u32(month <= 2 ? month + 9 : month - 3);
  const days = i32(years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5) + day - 1;
  const seconds = (hour * 60 + minute - zoneMinutes) * 60 + second;
  return i64(days - DAYS_FROM_YEAR_0_TO_1970) * MICROS_PER_DAY + i64(seconds) * 1_000_000 + micros;
}

/** Writes microseconds since 1970, 8 bytes each. Only a declared column may lose an offset or nanoseconds. */
export function readTimestamps(values: usize, pattern: usize, allowsTime: bool, isDeclared: bool): i32 {
  for (let row = 0; row < rows; row++) {
    const field = fieldAt(row);
    if (parse(field, pattern, allowsTime) && (isDeclared || (zoneMinutes === 0 && !dropsDigits))) {
      inline.always(noteValue(row, field));
      note(select(SAW_DAY_ABOVE_12, 0, day > 12) | select(SAW_DAY_UNLIKE_MONTH, 0, day !== month));
      store<i64>(values + 8 * row, microsOfParts());
    } else if (isMissing(field)) {
      noteNull(row, field);
      store<i64>(values + 8 * row, 0);
    } else return row;
  }
  return rows;
}

/** Turns midnights into 4-byte days in place. */
export function microsToDays(values: usize): void {
  for (let row = 0; row < rows; row++) store<i32>(values + 4 * row, i32(load<i64>(values + 8 * row) / MICROS_PER_DAY));
}
