import {
  civilFromDays,
  dayOf,
  daysInMonth,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  timeOfDay,
  timestampOf,
  weekdayOf,
} from "../../columns/calendar.ts";
import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  INT,
  INTERVAL,
  isInteger,
  STRING,
  TIMESTAMP,
  TIMESTAMPTZ,
} from "../../columns/types.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { type Call, type Documented, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import {
  addExact,
  divideExact,
  multiplyExact,
  rangeChecker,
  rangeGuard,
  remainderExact,
  subtractExact,
} from "../exact.ts";
import { negateInterval } from "../operators/temporal.ts";
import { choose, constantArgument, overloads } from "../overloads.ts";
import { addInterval, addMonths, checkDate, checkTimestamp, intervalLength, makeInterval } from "../time-arithmetic.ts";
import { isTimeLike, wallClockOf } from "./clock.ts";
import { today } from "./current.ts";
import { DAY_NAMES, fieldNamed, MICROS_PER_UNIT, MONTHS_PER_UNIT, unknownField } from "./fields.ts";

function dayShift(documented: Documented, direction: 1 | -1): SqlFunction {
  const shift: ScalarOverload = {
    parameters: [DATE, INT],
    result: DATE,
    apply: (days: number, count: number) => checkDate(days + direction * count),
    inline: { code: `a + ${direction} * b`, guard: rangeGuard(DATE) },
  };
  const isCount = (type: DataType): boolean => isInteger(type) || type.kind === "string" || type.kind === "null";
  return scalar({
    ...documented,
    resolve: ({ types }) => (types.length === 2 && isTimeLike(types[0]) && isCount(types[1]) ? shift : null),
  });
}

const dateAdd = dayShift(
  {
    name: "date_add",
    aliases: ["dateadd"],
    syntax: "date_add(date, days), date_add(unit, count, time)",
    description: "The date so many days later. With a unit, it is timestampadd.",
    example: ["date_add(DATE '2024-02-27', 3)", "2024-03-01"],
  },
  1,
);

const dateSub = dayShift(
  {
    name: "date_sub",
    syntax: "date_sub(date, days)",
    description: "The date so many days earlier.",
    example: ["date_sub(DATE '2024-03-01', 1)", "2024-02-29"],
  },
  -1,
);

const checkInt = rangeChecker(INT);

const dateDiff = scalar({
  name: "datediff",
  aliases: ["date_diff"],
  syntax: "datediff(end, start), datediff(unit, start, end)",
  description: "The number of days from the date start to the date end. With a unit, it is timestampdiff.",
  example: ["datediff(DATE '2024-03-01', DATE '2024-02-01')", "29"],
  resolve: overloads<ScalarOverload>({
    parameters: [DATE, DATE],
    result: INT,
    apply: (end: number, start: number) => checkInt(end - start),
    inline: { code: "a - b", guard: rangeGuard(INT) },
  }),
});

const addMonthsFunction = scalar({
  name: "add_months",
  syntax: "add_months(date, months)",
  description: "The date so many months later, or the last day of that month if it is too short.",
  example: ["add_months(DATE '2024-01-31', 1)", "2024-02-29"],
  resolve: overloads<ScalarOverload>({ parameters: [DATE, INT], result: DATE, apply: addMonths }),
});

function lastDayOf(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return days - day + daysInMonth(year, month);
}

const lastDay = scalar({
  name: "last_day",
  syntax: "last_day(date)",
  description: "The last day of the date's month.",
  example: ["last_day(DATE '2023-02-10')", "2023-02-28"],
  resolve: overloads<ScalarOverload>({
    parameters: [DATE],
    result: DATE,
    apply: (days: number) => checkDate(lastDayOf(days)),
  }),
});

const WEEKDAYS = new Map(
  DAY_NAMES.flatMap((name, weekday) => [2, 3, 9].map((size) => [name.slice(0, size).toLowerCase(), weekday] as const)),
);

const nextDay = scalar({
  name: "next_day",
  syntax: "next_day(date, 'weekday')",
  description: "The first later date that falls on a weekday, named in English in full or by two or three letters.",
  example: ["next_day(DATE '2024-03-25', 'Fri')", "2024-03-29"],
  resolve: overloads<ScalarOverload>({
    parameters: [DATE, STRING],
    result: DATE,
    apply: (days: number, name: string) => {
      const weekday = WEEKDAYS.get(name.toLowerCase());
      if (weekday !== undefined) return checkDate(days + 1 + ((weekday - weekdayOf(days) + 6) % 7));
      throw new SqlError(SqlState.invalidParameterValue, `${quoteForMessage(name)} is not a day of the week`);
    },
  }),
});

/** Instants stay instants; dates and text are read as timestamps. */
function timestampTypeOf({ types }: Call): DataType {
  return types.some((type) => type.kind === "timestamptz") ? TIMESTAMPTZ : TIMESTAMP;
}

/** One of the unit that the first argument names. */
function unitOf(call: Call): Interval {
  const spelling = String(constantArgument(call, 0, "the unit"));
  const name = fieldNamed(spelling) === "doy" ? "day" : fieldNamed(spelling);
  const [months = 0, micros = 0] = [MONTHS_PER_UNIT.get(name), MICROS_PER_UNIT.get(name)];
  if (months > 0 || micros > 0) return [months, micros];
  throw unknownField(spelling, "of time", [...MONTHS_PER_UNIT.keys(), ...MICROS_PER_UNIT.keys()]);
}

const timestampAdd = scalar({
  name: "timestampadd",
  syntax: "timestampadd(unit, count, time)",
  description: "The timestamp so many units later. Units go from MICROSECOND to YEAR.",
  example: ["timestampadd(HOUR, 30, TIMESTAMP '2024-03-25 08:00:00')", "2024-03-26 14:00:00"],
  resolve: (call) => {
    if (call.types.length !== 3) return null;
    const type = timestampTypeOf(call);
    const { read, write } = wallClockOf(type, call.context);
    const [months, micros] = unitOf(call);
    const apply = (_: string, count: Exact, at: Exact): Exact => {
      const distance = makeInterval(Number(count) * months, multiplyExact(count, micros));
      const isElapsed = months === 0 && micros < MICROS_PER_DAY;
      return isElapsed ? checkTimestamp(addExact(at, distance[1])) : write(addInterval(read(at), distance));
    };
    return choose<ScalarOverload>(call, [{ parameters: [STRING, BIGINT, type], result: type, apply }]);
  },
});

/** How far apart the months of two timestamps are, and how far apart their places in those months, in microseconds. */
function calendarDistance(start: Exact, end: Exact): { months: number; micros: number } {
  const [from, to] = [civilFromDays(dayOf(start)), civilFromDays(dayOf(end))];
  return {
    months: (to.year - from.year) * 12 + to.month - from.month,
    micros: (to.day - from.day) * MICROS_PER_DAY + timeOfDay(end) - timeOfDay(start),
  };
}

function wholeMonthsBetween(start: Exact, end: Exact): number {
  const { months, micros } = calendarDistance(start, end);
  return months * micros < 0 ? months - Math.sign(months) : months;
}

const checkBigint = rangeChecker(BIGINT);

const timestampDiff = scalar({
  name: "timestampdiff",
  syntax: "timestampdiff(unit, start, end)",
  description: "The number of whole units from start to end, by the wall clock. Units go from MICROSECOND to YEAR.",
  example: ["timestampdiff(MONTH, DATE '2024-01-20', DATE '2024-04-19')", "2"],
  resolve: (call) => {
    if (call.types.length !== 3) return null;
    const type = timestampTypeOf(call);
    const { read } = wallClockOf(type, call.context);
    const [months, micros] = unitOf(call);
    const apply = (_: string, start: Exact, end: Exact): Exact =>
      months > 0
        ? divideExact(wholeMonthsBetween(read(start), read(end)), months, "down")
        : checkBigint(divideExact(subtractExact(read(end), read(start)), micros, "down"));
    return choose<ScalarOverload>(call, [{ parameters: [STRING, type, type], result: BIGINT, apply }]);
  },
});

function fractionalMonthsBetween(start: Exact, end: Exact): number {
  const [first, last] = [dayOf(start), dayOf(end)];
  const { months, micros } = calendarDistance(timestampOf(first, 0), timestampOf(last, 0));
  if (micros === 0 || (first === lastDayOf(first) && last === lastDayOf(last))) return months;
  const secondOfDay = (at: Exact): number => Math.floor(timeOfDay(at) / MICROS_PER_SECOND);
  return months + (micros / MICROS_PER_SECOND + secondOfDay(end) - secondOfDay(start)) / (31 * 86_400);
}

const monthsBetween = scalar({
  name: "months_between",
  syntax: "months_between(end, start [, round])",
  description:
    "The months from start to end: whole if both are the same or the last day of their months, and otherwise with " +
    "a fraction at 31 days a month, rounded to 8 digits unless round is false.",
  example: ["months_between(DATE '2024-04-30', DATE '2024-02-29')", "2"],
  resolve: (call) => {
    const type = timestampTypeOf(call);
    const { read } = wallClockOf(type, call.context);
    const apply = (end: Exact, start: Exact, round = true): number => {
      const months = fractionalMonthsBetween(read(start), read(end));
      return round ? Math.round(months * 1e8) / 1e8 + 0 : months;
    };
    return choose<ScalarOverload>(call, [{ parameters: [type, type, BOOLEAN], optional: 1, result: DOUBLE, apply }]);
  },
});

function ageBetween(start: Exact, end: Exact): Interval {
  if (end < start) return negateInterval(ageBetween(end, start));
  const { months, micros } = calendarDistance(start, end);
  const { year, month } = civilFromDays(dayOf(start));
  return micros >= 0 ? [months, micros] : [months - 1, micros + daysInMonth(year, month) * MICROS_PER_DAY];
}

const age = scalar({
  name: "age",
  syntax: "age([end,] start)",
  description: "The years, months, days and time from start to end, which is by default the start of today.",
  example: ["age(DATE '2024-03-25', DATE '1990-01-20')", "34 years 2 mons 5 days"],
  resolve: (call) => {
    const type = timestampTypeOf(call);
    const { read } = wallClockOf(type, call.context);
    const midnight = timestampOf(today(call.context), 0);
    const between = (end: Exact, start: Exact): Interval => ageBetween(read(start), read(end));
    return choose<ScalarOverload>(call, [
      { parameters: [type], result: INTERVAL, apply: (start: Exact) => ageBetween(read(start), midnight) },
      { parameters: [type, type], result: INTERVAL, apply: between },
    ]);
  },
});

function justify(interval: Interval): Interval {
  const [length, month] = [intervalLength(interval), 30 * MICROS_PER_DAY];
  return makeInterval(Number(divideExact(length, month, "down")), remainderExact(length, month));
}

const justifyInterval = scalar({
  name: "justify_interval",
  aliases: ["justify_days"],
  syntax: "justify_interval(interval)",
  description: "The interval with every 30 days as a month, and one sign for all its parts.",
  example: ["justify_interval(INTERVAL 65 DAYS)", "2 mons 5 days"],
  resolve: overloads<ScalarOverload>({ parameters: [INTERVAL], result: INTERVAL, apply: justify }),
});

const justifyHours = scalar({
  name: "justify_hours",
  syntax: "justify_hours(interval)",
  description: "The interval as it is, since every 24 hours of an interval always count as a day.",
  example: ["justify_hours(INTERVAL 27 HOURS)", "1 day 03:00:00"],
  resolve: overloads<ScalarOverload>({ parameters: [INTERVAL], result: INTERVAL, apply: (value: Interval) => value }),
});

export const timeArithmetic: SqlFunction[] = [
  dateAdd,
  dateSub,
  dateDiff,
  addMonthsFunction,
  lastDay,
  nextDay,
  timestampAdd,
  timestampDiff,
  monthsBetween,
  age,
  justifyInterval,
  justifyHours,
];
