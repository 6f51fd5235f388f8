import {
  daysFromCivil,
  isValidDate,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  timestampOf,
} from "../../columns/calendar.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { formatDecimal } from "../../columns/text.ts";
import { DATE, type DataType, decimalOf, INT, INTERVAL, STRING, TIMESTAMP, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { type Call, type CallContext, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { addExact, multiplyExact } from "../exact.ts";
import { choose, overloads } from "../overloads.ts";
import { checkDate, makeInterval } from "../time-arithmetic.ts";
import { timestampMaker } from "./clock.ts";
import { withTryForm } from "./try-form.ts";
import { zoneNamed } from "./zones.ts";

/** Its stored value is in microseconds. */
const SECONDS = decimalOf(18, 6);

function dateOf(year: number, month: number, day: number, { dialect }: CallContext): number {
  const skipsYearZero = dialect === "postgres";
  const counted = skipsYearZero && year < 0 ? year + 1 : year;
  if (isValidDate(counted, month, day) && !(skipsYearZero && year === 0)) {
    return checkDate(daysFromCivil(counted, month, day));
  }
  throw new SqlError(SqlState.datetimeFieldOverflow, `there is no day ${day} in month ${month} of year ${year}`);
}

function clockOf(hour: number, minute: number, micros: Exact, { dialect }: CallContext): number {
  const time = hour * MICROS_PER_HOUR + minute * MICROS_PER_MINUTE + Number(micros);
  const isHourValid = hour < 24 || (dialect === "postgres" && time === MICROS_PER_DAY);
  if (hour >= 0 && isHourValid && minute >= 0 && minute < 60 && micros >= 0 && micros <= MICROS_PER_MINUTE) return time;
  const message = `there is no time ${hour}:${minute}:${formatDecimal(micros, SECONDS.scale)}`;
  throw new SqlError(SqlState.datetimeFieldOverflow, message);
}

const makeDate = scalar({
  name: "make_date",
  syntax: "make_date(year, month, day)",
  description: "The date with these parts. One that does not exist is an error.",
  postgres: "There is no year 0: the year before 1 is -1.",
  example: ["make_date(2024, 3, 25)", "2024-03-25"],
  resolve: (call) => {
    const apply = (year: number, month: number, day: number): number => dateOf(year, month, day, call.context);
    return choose<ScalarOverload>(call, [{ parameters: [INT, INT, INT], result: DATE, apply }]);
  },
});

function resolveTimestamp(call: Call, result: DataType, zoneTypes: DataType[]): ScalarOverload | null {
  const { context } = call;
  const make = timestampMaker(result, context);
  const apply = (
    year: number,
    month: number,
    day: number,
    hour: number,
    minute: number,
    micros: Exact,
    zone?: string,
  ) =>
    make({
      local: timestampOf(dateOf(year, month, day, context), clockOf(hour, minute, micros, context)),
      // Here alone, PostgreSQL counts an offset eastwards.
      zone: zone === undefined ? zone : zoneNamed(zone, /^[+-]/.test(zone) ? { ...context, dialect: "hive" } : context),
    });
  const parameters = [INT, INT, INT, INT, INT, SECONDS, ...zoneTypes];
  return choose<ScalarOverload>(call, [{ parameters, optional: zoneTypes.length, result, apply }]);
}

const PARTS = "year, month, day, hour, minute, seconds";
const IMPOSSIBLE_PARTS = "2023, 2, 29, 0, 0, 0";

const timestamps = [
  ...withTryForm(
    {
      name: "make_timestamp",
      syntax: `make_timestamp(${PARTS} [, zone])`,
      description: "The TIMESTAMP with these parts. With a zone, what the session's clock shows at that time there.",
      example: ["make_timestamp(2024, 3, 25, 14, 30, 7.5)", "2024-03-25 14:30:07.5"],
      resolve: (call) => resolveTimestamp(call, TIMESTAMP, [STRING]),
    },
    IMPOSSIBLE_PARTS,
  ),
  ...withTryForm(
    {
      name: "make_timestamp_ntz",
      syntax: `make_timestamp_ntz(${PARTS})`,
      description: "The TIMESTAMP with these parts.",
      example: ["make_timestamp_ntz(2024, 3, 25, 14, 30, 60)", "2024-03-25 14:31:00"],
      resolve: (call) => resolveTimestamp(call, TIMESTAMP, []),
    },
    IMPOSSIBLE_PARTS,
  ),
  ...withTryForm(
    {
      name: "make_timestamp_ltz",
      aliases: ["make_timestamptz"],
      syntax: `make_timestamp_ltz(${PARTS} [, zone])`,
      description: "The instant with these parts in a zone, by default the session's.",
      example: ["make_timestamp_ltz(2024, 3, 25, 14, 30, 0, 'Asia/Tokyo')", "2024-03-25 05:30:00+00"],
      resolve: (call) => resolveTimestamp(call, TIMESTAMPTZ, [STRING]),
    },
    IMPOSSIBLE_PARTS,
  ),
];

function intervalOf(years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, micros: Exact = 0): Interval {
  const wholeMinutes = ((weeks * 7 + days) * 24 + hours) * 60 + minutes;
  return makeInterval(years * 12 + months, addExact(multiplyExact(wholeMinutes, MICROS_PER_MINUTE), micros));
}

const intervalFrom = (parameters: DataType[], apply: ScalarOverload["apply"]) =>
  overloads<ScalarOverload>({ parameters, optional: parameters.length, result: INTERVAL, apply });

const intervals = [
  ...withTryForm(
    {
      name: "make_interval",
      syntax: "make_interval(years, months, weeks, days, hours, mins, secs)",
      description: "The interval with these parts, which may be named. Those left out are 0.",
      example: ["make_interval(1, 2, days => 3)", "1 year 2 mons 3 days"],
      named: { names: ["years", "months", "weeks", "days", "hours", "mins", "secs"], omitted: 0 },
      resolve: intervalFrom([INT, INT, INT, INT, INT, INT, SECONDS], intervalOf),
    },
    "2000000000",
  ),
  scalar({
    name: "make_dt_interval",
    syntax: "make_dt_interval(days, hours, mins, secs)",
    description: "The interval with these parts. Those left out at the end are 0.",
    example: ["make_dt_interval(2, 6, 30)", "2 days 06:30:00"],
    resolve: intervalFrom([INT, INT, INT, SECONDS], (days?: number, hours?: number, minutes?: number, micros?: Exact) =>
      intervalOf(0, 0, 0, days, hours, minutes, micros),
    ),
  }),
  scalar({
    name: "make_ym_interval",
    syntax: "make_ym_interval(years, months)",
    description: "The interval with these parts. Those left out at the end are 0.",
    example: ["make_ym_interval(1, 14)", "2 years 2 mons"],
    resolve: intervalFrom([INT, INT], intervalOf),
  }),
];

export const constructors: SqlFunction[] = [makeDate, ...timestamps, ...intervals];
