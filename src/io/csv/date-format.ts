import {
  type CivilDate,
  civilFromDays,
  dayOf,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  timeOfDay,
} from "../../columns/calendar.ts";
import type { Exact } from "../../columns/value.ts";
import * as Step from "../../kernels/assembly/csv/protocol.ts";
import { literalOf, stepsOf, tokensOf } from "./date-pattern.ts";

interface Moment extends CivilDate {
  readonly days: number;
  readonly micros: number;
  /** Seconds east of Greenwich. */
  readonly offset: number;
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
/** From that of 1970-01-01 on. */
const WEEKDAYS = "Thursday Friday Saturday Sunday Monday Tuesday Wednesday".split(" ");

const pad = (number: number, width: number): string =>
  (number < 0 ? "-" : "") + String(Math.floor(Math.abs(number))).padStart(width, "0");

function formatOffset(offset: number, token: string): string {
  if (offset === 0 && token.startsWith("X")) return "Z";
  const [hours, minutes] = [pad(Math.abs(offset) / 3600, 2), pad((Math.abs(offset) / 60) % 60, 2)];
  return `${offset < 0 ? "-" : "+"}${hours}${/^(xxx|Z{5})/i.test(token) ? ":" : ""}${minutes}`;
}

function partOf(token: string): (moment: Moment) => string {
  const width = token.length;
  const named = (name: string): string => (width > 3 || /%[AB]/.test(token) ? name : name.slice(0, 3));
  switch (stepsOf(token)[0]) {
    case Step.YEAR:
      return ({ year }) => pad(year, 4);
    case Step.SHORT_YEAR:
      return ({ year }) => pad(year % 100, 2);
    case Step.MONTH:
      return ({ month }) => pad(month, width);
    case Step.MONTH_NAME:
      return ({ month }) => named(MONTHS[month - 1]);
    case Step.DAY:
      return ({ day }) => pad(day, width);
    case Step.WEEKDAY:
      return ({ days }) => named(WEEKDAYS.at(days % 7) as string);
    case Step.HOUR:
      if (token.includes("H")) return ({ micros }) => pad(micros / MICROS_PER_HOUR, width);
      return ({ micros }) => pad(Math.floor(micros / MICROS_PER_HOUR) % 12 || 12, width);
    case Step.MINUTE:
      return ({ micros }) => pad((micros / MICROS_PER_MINUTE) % 60, width);
    case Step.SECOND:
      return ({ micros }) => pad((micros / MICROS_PER_SECOND) % 60, width);
    case Step.FRACTION: {
      const digits = token === "%f" ? 6 : width;
      return ({ micros }) =>
        pad(micros % MICROS_PER_SECOND, 6)
          .padEnd(digits, "0")
          .slice(0, digits);
    }
    case Step.MERIDIEM:
      return ({ micros }) => (micros < 12 * MICROS_PER_HOUR ? "AM" : "PM");
    case Step.ZONE:
      return ({ offset }) => formatOffset(offset, token);
    case Step.OPTIONAL_START:
    case Step.OPTIONAL_END:
      return () => "";
    default:
      return () => literalOf(token);
  }
}

/** Writes a time of the wall clock, in microseconds, by a pattern that `compileDatePattern` takes. */
export function patternFormatter(pattern: string): (local: Exact, offset: number) => string {
  const parts = tokensOf(pattern).map(partOf);
  return (local, offset) => {
    const days = dayOf(local);
    const { year, month, day } = civilFromDays(days);
    const moment = { year, month, day, days, micros: timeOfDay(local), offset };
    return parts.reduce((text, part) => text + part(moment), "");
  };
}
