import {
  civilFromDays,
  dayOf,
  daysFromCivil,
  daysInMonth,
  MICROS_PER_DAY,
  timeOfDay,
  timestampOf,
} from "../columns/calendar.ts";
import type { Dialect } from "../columns/dialect.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import type { TimeZone } from "../columns/time-zone.ts";
import { DATE, TIMESTAMP } from "../columns/types.ts";
import { type Exact, type Interval, toExact } from "../columns/value.ts";
import { addExact, rangeChecker, remainderExact, subtractExact } from "./exact.ts";

export const checkDate = rangeChecker(DATE) as (days: number) => number;
export const checkTimestamp = rangeChecker(TIMESTAMP);

/** The 31st of January plus a month is the last day of February. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilFromDays(days);
  const total = year * 12 + month - 1 + months;
  const newYear = Math.floor(total / 12);
  const newMonth = total - newYear * 12 + 1;
  return checkDate(daysFromCivil(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth))));
}

export function addInterval(timestamp: Exact, [months, micros]: Interval): Exact {
  const moved = months === 0 ? timestamp : timestampOf(addMonths(dayOf(timestamp), months), timeOfDay(timestamp));
  return checkTimestamp(addExact(moved, micros));
}

/** Months and whole days move the wall clock, so that a day later is the same time tomorrow; the rest is elapsed time. */
export function addIntervalInZone(instant: Exact, [months, micros]: Interval, zone: TimeZone, dialect: Dialect): Exact {
  const rest = remainderExact(micros, MICROS_PER_DAY);
  if (months === 0 && rest === micros) return checkTimestamp(addExact(instant, rest));
  const local = addInterval(zone.toLocal(instant), [months, subtractExact(micros, rest)]);
  return checkTimestamp(addExact(zone.toInstant(local, dialect), rest));
}

/** Checks the range, and rounds a fraction of a microsecond away. A fraction of a month becomes days, at 30 a month. */
export function makeInterval(months: number, micros: Exact): Interval {
  const wholeMonths = Math.trunc(months) + 0;
  if (!(Math.abs(months) <= 2147483648 && wholeMonths < 2147483648 && Math.abs(Number(micros)) < 2 ** 63)) {
    throw new SqlError(SqlState.datetimeFieldOverflow, "INTERVAL is out of range");
  }
  const wholeMicros = typeof micros === "number" ? toExact(BigInt(Math.round(micros))) : micros;
  return [wholeMonths, addExact(wholeMicros, Math.round((months - wholeMonths) * 30 * MICROS_PER_DAY) + 0)];
}

/** What intervals are compared by: their length in microseconds, at 30 days a month. */
export function intervalLength([months, micros]: Interval): Exact {
  return addExact(timestampOf(months * 30, 0), micros);
}
