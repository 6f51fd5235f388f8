import {
  civilFromDays,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  weekdayOf,
} from "../../columns/calendar.ts";
import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { didYouMean } from "../../columns/suggest.ts";

// The parts of a date or a time, and the names that they go by.

/** The usual name of each field, then its other spellings. */
const SPELLINGS = [
  "millennium millennia mil mils",
  "century centuries c cent",
  "decade decades dec decs",
  "year years y yr yrs yy yyyy",
  "isoyear yearofweek",
  "quarter quarters qtr",
  "month months mon mons mm",
  "week weeks w",
  "day days d dd",
  "dow dayofweek",
  "isodow dow_iso dayofweek_iso",
  "doy dayofyear",
  "hour hours h hr hrs",
  "minute minutes m min mins",
  "second seconds s sec secs",
  "millisecond milliseconds ms msec msecs",
  "microsecond microseconds us usec usecs",
  "epoch",
  "julian",
  "timezone",
  "timezone_hour",
  "timezone_minute",
].map((line) => line.split(" "));

const FIELD_NAMES = new Map(SPELLINGS.flatMap((names) => names.map((name) => [name, names[0]] as const)));

/** The usual name of a field or a unit; empty for an unknown one. */
export function fieldNamed(spelling: string): string {
  return FIELD_NAMES.get(spelling.toLowerCase()) ?? "";
}

export function unknownField(spelling: string, use: string, known: Iterable<string>): SqlError {
  return new SqlError(SqlState.invalidParameterValue, `${quoteForMessage(spelling)} is not a unit ${use}`, {
    hint: didYouMean(spelling, known, "units"),
  });
}

export const MONTHS_PER_UNIT = new Map([
  ["millennium", 12000],
  ["century", 1200],
  ["decade", 120],
  ["year", 12],
  ["quarter", 3],
  ["month", 1],
]);

export const MICROS_PER_UNIT = new Map([
  ["week", 7 * MICROS_PER_DAY],
  ["day", MICROS_PER_DAY],
  ["hour", MICROS_PER_HOUR],
  ["minute", MICROS_PER_MINUTE],
  ["second", MICROS_PER_SECOND],
  ["millisecond", 1000],
  ["microsecond", 1],
]);

export const JULIAN_DAY_OF_1970 = 2_440_588;

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");
/** In the order of `weekdayOf`. */
export const DAY_NAMES = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

export const yearOf = (days: number): number => civilFromDays(days).year;
export const monthOf = (days: number): number => civilFromDays(days).month;
export const dayOfMonth = (days: number): number => civilFromDays(days).day;
export const quarterOf = (days: number): number => Math.ceil(monthOf(days) / 3);
export const dayOfYear = (days: number): number => days - daysFromCivil(yearOf(days), 1, 1) + 1;
/** 1 for Monday to 7 for Sunday. */
export const isoWeekday = (days: number): number => weekdayOf(days) || 7;
export const mondayOf = (days: number): number => days - isoWeekday(days) + 1;

// A week belongs to the year that its Thursday is in.
export const isoYear = (days: number): number => yearOf(mondayOf(days) + 3);
export const isoWeek = (days: number): number => Math.ceil(dayOfYear(mondayOf(days) + 3) / 7);

/** Centuries and millennia start with year 1, and there is no century 0. */
export function eraNumber(days: number, years: number): number {
  const number = Math.ceil(yearOf(days) / years);
  return number > 0 ? number : number - 1;
}
