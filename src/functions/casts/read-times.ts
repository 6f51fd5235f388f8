import {
  daysFromCivil,
  isValidDate,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  timestampOf,
} from "../../columns/calendar.ts";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { addExact, multiplyExact, negateExact, rescale } from "../exact.ts";
import { makeInterval } from "../time-arithmetic.ts";
import { readDecimal } from "./read-numbers.ts";

const DATE = /^([+-]?\d{4,7})(?:-(\d{1,2})(?:-(\d{1,2})(?:(?:[ T]\s*|(?=[Z+]))(.*))?)?)?$/;
const CLOCK = /^(\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:\.(\d*))?)?)?\s*(.*)$/;

function splitDate(text: string): { days: number; rest: string } | undefined {
  const match = DATE.exec(text.trim());
  if (!match) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1)];
  return isValidDate(year, month, day) ? { days: daysFromCivil(year, month, day), rest: match[4] ?? "" } : undefined;
}

/** ISO 8601. Month and day may be left out, and a time that follows is ignored. */
export function readDate(text: string): number | undefined {
  const date = splitDate(text);
  return date && Math.abs(date.days) < 2 ** 31 && /^(\d|$)/.test(date.rest) ? date.days : undefined;
}

function readZone(name: string): TimeZone | undefined {
  try {
    return timeZoneNamed(name);
  } catch {
    return undefined;
  }
}

/** The wall-clock time that the text gives, and its zone if it names one. */
export function readTimestamp(text: string): { local: Exact; zone?: TimeZone } | undefined {
  const date = splitDate(text);
  const clock = date && CLOCK.exec(/^\d/.test(date.rest) ? date.rest : `0 ${date.rest}`);
  if (!date || !clock || Math.abs(date.days) >= 2 ** 63 / MICROS_PER_DAY - 1) return undefined;
  const [hour, minute, second] = [Number(clock[1]), Number(clock[2] ?? 0), Number(clock[3] ?? 0)];
  const zone = clock[5] ? readZone(clock[5]) : undefined;
  if (hour > 23 || minute > 59 || second > 59 || (clock[5] && !zone)) return undefined;
  const fraction = Number((clock[4] ?? "").slice(0, 6).padEnd(6, "0"));
  return { local: timestampOf(date.days, ((hour * 60 + minute) * 60 + second) * MICROS_PER_SECOND + fraction), zone };
}

const UNITS: [spellings: RegExp, size: Interval][] = [
  [/^(millenni(um|a))$/, [12000, 0]],
  [/^(centur(y|ies))$/, [1200, 0]],
  [/^decades?$/, [120, 0]],
  [/^(y|yrs?|years?)$/, [12, 0]],
  [/^(quarters?|qtr)$/, [3, 0]],
  [/^(mons?|months?)$/, [1, 0]],
  [/^(w|weeks?)$/, [0, 7 * MICROS_PER_DAY]],
  [/^(d|days?)$/, [0, MICROS_PER_DAY]],
  [/^(h|hrs?|hours?)$/, [0, MICROS_PER_HOUR]],
  [/^(m|mins?|minutes?)$/, [0, MICROS_PER_MINUTE]],
  [/^(s|secs?|seconds?)$/, [0, MICROS_PER_SECOND]],
  [/^(ms|msecs?|milliseconds?)$/, [0, 1000]],
  [/^(us|usecs?|microseconds?)$/, [0, 1]],
];

/** One of a unit such as `day` or `mins`. */
export function intervalUnit(name: string): Interval | undefined {
  return UNITS.find(([spellings]) => spellings.test(name))?.[1];
}

const AMOUNT_SCALE = 9;

/** Adds up amounts of units, each given as decimal text. */
function sumOfUnits(amounts: readonly [amount: string, unit: string][], negated: boolean): Interval | undefined {
  let months = 0;
  let micros: Exact = 0;
  for (const [amount, name] of amounts) {
    const unit = intervalUnit(name);
    const scaled = readDecimal(amount, AMOUNT_SCALE);
    if (!unit || scaled === undefined) return undefined;
    months += Number(amount) * unit[0];
    micros = addExact(micros, rescale(multiplyExact(scaled, unit[1]), AMOUNT_SCALE, 0, "down"));
  }
  return negated ? makeInterval(-months, negateExact(micros)) : makeInterval(months, micros);
}

const FIELDS = ["year", "month", "day", "hour", "minute", "second"];

/** The SQL standard's form, such as `'1 02:03' DAY TO MINUTE`, where one sign covers every field. */
export function readIntervalFields(text: string, first: string, last: string): Interval | undefined {
  const units = FIELDS.slice(FIELDS.indexOf(first), FIELDS.indexOf(last) + 1);
  const [, sign, body] = /^([+-]?)(.*)$/s.exec(text.trim()) as string[];
  const amounts = body.split(first === "year" ? "-" : /\s+|:/);
  const isWellFormed = amounts.length === units.length && amounts.every((amount) => /^\d+(\.\d*)?$/.test(amount));
  if (!isWellFormed || (units.includes("month") && units.includes("day"))) return undefined;
  return sumOfUnits(
    amounts.map((amount, i) => [amount, units[i]]),
    sign === "-",
  );
}

const ISO_DURATION =
  /^p(?:([-\d.]+)y)?(?:([-\d.]+)m)?(?:([-\d.]+)w)?(?:([-\d.]+)d)?(?:t(?:([-\d.]+)h)?(?:([-\d.]+)m)?(?:([-\d.]+)s)?)?$/;
const ISO_UNITS = ["year", "month", "week", "day", "hour", "minute", "second"];
const PIECE = /\s*([+-]?)\s*(?:(\d+):(\d+)(?::(\d+(?:\.\d*)?))?|(\d+)-(\d+)|(\d+(?:\.\d*)?|\.\d+)\s*([a-z]*))\s*,?/y;

function piecesOf(text: string): [amount: string, unit: string][] | undefined {
  const iso = text.length > 1 && ISO_DURATION.exec(text);
  if (iso) return ISO_UNITS.map((unit, i) => [iso[i + 1] ?? "0", unit]);
  const pieces: [string, string][] = [];
  for (PIECE.lastIndex = 0; PIECE.lastIndex < text.length; ) {
    const match = PIECE.exec(text);
    if (!match) return undefined;
    const [, sign, hours, minutes, seconds = "0", years, months, amount, unit] = match;
    if (hours) pieces.push([sign + hours, "hour"], [sign + minutes, "minute"], [sign + seconds, "second"]);
    else if (years) pieces.push([sign + years, "year"], [sign + months, "month"]);
    else pieces.push([sign + amount, unit || (PIECE.lastIndex < text.length ? "day" : "second")]);
  }
  return pieces.length > 0 ? pieces : undefined;
}

const LONGEST_INTERVAL_TEXT = 500;

/** `1 year 2 days 03:00`, `3 hours ago`, `P1DT2H`, or a whole literal such as `INTERVAL '1-2' YEAR TO MONTH`. */
export function readInterval(text: string): Interval | undefined {
  if (text.length > LONGEST_INTERVAL_TEXT) return undefined;
  const body = text
    .trim()
    .toLowerCase()
    .replace(/^(interval|@)\s*/, "");
  const literal = /^'([^']*)'\s+(\w+)(?:\s+to\s+(\w+))?$/.exec(body);
  if (literal) return readIntervalFields(literal[1], literal[2], literal[3] ?? literal[2]);
  const pieces = piecesOf(body.replace(/ ago$/, ""));
  return pieces && sumOfUnits(pieces, body.endsWith(" ago"));
}
