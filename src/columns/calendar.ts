import { type Exact, toExact } from "./value.ts";

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24 * MICROS_PER_HOUR;

/** A day of the proleptic Gregorian calendar. Months and days count from 1. */
export interface CivilDate {
  year: number;
  month: number;
  day: number;
}

// Years are counted from March, which puts the leap day last, in cycles of 400 years.
const DAYS_PER_CYCLE = 146097;
const DAYS_FROM_YEAR_0_TO_1970 = 719468;

const daysBeforeYear = (year: number): number => year * 365 + Math.floor(year / 4) - Math.floor(year / 100);
const daysBeforeMonth = (monthFromMarch: number): number => Math.floor((153 * monthFromMarch + 2) / 5);

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const cycle = Math.floor(marchYear / 400);
  const dayOfCycle = daysBeforeYear(marchYear - cycle * 400) + daysBeforeMonth((month + 9) % 12) + day - 1;
  return cycle * DAYS_PER_CYCLE + dayOfCycle - DAYS_FROM_YEAR_0_TO_1970;
}

export function civilFromDays(days: number): CivilDate {
  const cycle = Math.floor((days + DAYS_FROM_YEAR_0_TO_1970) / DAYS_PER_CYCLE);
  const dayOfCycle = days + DAYS_FROM_YEAR_0_TO_1970 - cycle * DAYS_PER_CYCLE;
  let yearOfCycle = Math.min(399, Math.floor(dayOfCycle / 365));
  if (daysBeforeYear(yearOfCycle) > dayOfCycle) yearOfCycle--;
  const dayOfYear = dayOfCycle - daysBeforeYear(yearOfCycle);
  const monthFromMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const month = ((monthFromMarch + 2) % 12) + 1;
  const year = cycle * 400 + yearOfCycle + (month <= 2 ? 1 : 0);
  return { year, month, day: dayOfYear - daysBeforeMonth(monthFromMarch) + 1 };
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

/** 0 for Sunday to 6 for Saturday. */
export function weekdayOf(days: number): number {
  return (((days + 4) % 7) + 7) % 7;
}

/** A quotient of safe integers never rounds up to the next whole number, and a division is far quicker than `%`. */
const daysOfSafe = (micros: number): number => Math.floor(micros / MICROS_PER_DAY);
const LARGEST_DIVIDED = Number.MAX_SAFE_INTEGER - MICROS_PER_DAY;

/** Microseconds since the timestamp's midnight. */
export function timeOfDay(micros: Exact): number {
  if (typeof micros === "number" && Math.abs(micros) < LARGEST_DIVIDED)
    return micros - daysOfSafe(micros) * MICROS_PER_DAY + 0;
  const rest = typeof micros === "number" ? micros % MICROS_PER_DAY : Number(micros % BigInt(MICROS_PER_DAY));
  return rest < 0 ? rest + MICROS_PER_DAY : rest + 0;
}

export function dayOf(micros: Exact): number {
  if (typeof micros === "number" && Math.abs(micros) < LARGEST_DIVIDED) return daysOfSafe(micros) + 0;
  return Math.round((Number(micros) - timeOfDay(micros)) / MICROS_PER_DAY) + 0;
}

/** The timestamp `micros` after the start of a day. */
export function timestampOf(days: number, micros: number): Exact {
  const sum = days * MICROS_PER_DAY + micros;
  const isExact = Math.abs(days) < 100_000 && Number.isSafeInteger(sum);
  return isExact ? sum : toExact(BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(micros));
}
