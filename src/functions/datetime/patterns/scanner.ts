import { daysFromCivil, isValidDate, MICROS_PER_SECOND, timestampOf } from "../../../columns/calendar.ts";
import type { TimeZone } from "../../../columns/time-zone.ts";
import type { Reading } from "../clock.ts";
import { dayOfMonth, isoWeekday, mondayOf, monthOf, yearOf } from "../fields.ts";

/** What a pattern has read so far. */
export class Parts {
  year?: number = undefined;
  /** 1 before the common era. */
  era?: number = undefined;
  month?: number = undefined;
  day?: number = undefined;
  dayOfYear?: number = undefined;
  isoYear?: number = undefined;
  isoWeek?: number = undefined;
  isoWeekday?: number = undefined;
  /** The whole date, since 1970. */
  days?: number = undefined;
  hour?: number = undefined;
  /** From 0 to 11. */
  hourOfHalf?: number = undefined;
  /** 1 after noon. */
  half?: number = undefined;
  minute?: number = undefined;
  second?: number = undefined;
  secondOfDay?: number = undefined;
  microsecond?: number = undefined;
  offsetSign?: number = undefined;
  offsetHours?: number = undefined;
  offsetMinutes?: number = undefined;
}

export type PartName = keyof Parts;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** Walks through one text, and collects the parts that a pattern finds in it. */
export class Scanner {
  readonly text: string;
  at = 0;
  parts = new Parts();
  zone?: TimeZone = undefined;

  constructor(text: string) {
    this.text = text;
  }

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  digitsAhead(): number {
    let end = this.at;
    while (end < this.text.length && isDigit(this.text.charCodeAt(end))) end++;
    return end - this.at;
  }

  /** Takes `count` characters, which are digits. */
  number(count: number): number {
    let value = 0;
    for (const end = this.at + count; this.at < end; this.at++) value = value * 10 + this.text.charCodeAt(this.at) - 48;
    return value;
  }

  /** Takes a word, in any letter case, if it comes next. */
  accept(word: string): boolean {
    const { text, at } = this;
    const isNext = text.startsWith(word, at) || text.slice(at, at + word.length).toLowerCase() === word.toLowerCase();
    if (isNext) this.at += word.length;
    return isNext;
  }

  /** Takes what a sticky expression matches here. */
  match(expression: RegExp): string | undefined {
    expression.lastIndex = this.at;
    const found = expression.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  /** False if the text has given the part another value already. */
  set(name: PartName, value: number): boolean {
    const known = this.parts[name];
    this.parts[name] = value;
    return known === undefined || known === value;
  }
}

function dateFrom(parts: Parts, defaultYear: number): number | undefined {
  if (parts.days !== undefined) return parts.days;
  if (parts.isoYear !== undefined) {
    const { isoWeek = 1, isoWeekday: weekday = 1 } = parts;
    const days = mondayOf(daysFromCivil(parts.isoYear, 1, 4)) + (isoWeek - 1) * 7 + weekday - 1;
    return isoWeek >= 1 && isoWeek <= 53 && weekday >= 1 && weekday <= 7 ? days : undefined;
  }
  const { year: counted = defaultYear, month, day, dayOfYear } = parts;
  const year = parts.era === 1 ? 1 - counted : counted;
  if (dayOfYear === undefined) {
    return isValidDate(year, month ?? 1, day ?? 1) ? daysFromCivil(year, month ?? 1, day ?? 1) : undefined;
  }
  const days = daysFromCivil(year, 1, dayOfYear);
  const agrees = (month ?? monthOf(days)) === monthOf(days) && (day ?? dayOfMonth(days)) === dayOfMonth(days);
  return yearOf(days) === year && agrees ? days : undefined;
}

function secondOfDayFrom({ hour, hourOfHalf, half, minute = 0, second = 0, secondOfDay }: Parts): number | undefined {
  if (secondOfDay !== undefined) return secondOfDay < 86_400 ? secondOfDay : undefined;
  const hours = hour ?? (hourOfHalf ?? 0) + 12 * (half ?? 0);
  const agrees = (half ?? Number(hours >= 12)) === Number(hours >= 12);
  return agrees && hours < 24 && minute < 60 && second < 60 ? (hours * 60 + minute) * 60 + second : undefined;
}

const FARTHEST_DAY = 2 ** 31;

/** The time that the scanner's parts spell; undefined if there is no such time. */
export function readingOf({ parts, zone }: Scanner, defaultYear: number): Reading | undefined {
  const [days, seconds] = [dateFrom(parts, defaultYear), secondOfDayFrom(parts)];
  if (days === undefined || seconds === undefined || !(Math.abs(days) < FARTHEST_DAY)) return undefined;
  const isDateWhole = parts.year !== undefined && parts.day !== undefined;
  if (isDateWhole && (parts.isoWeekday ?? isoWeekday(days)) !== isoWeekday(days)) return undefined;
  return { local: timestampOf(days, seconds * MICROS_PER_SECOND + (parts.microsecond ?? 0)), zone };
}
