import {
  dayOf,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  timeOfDay,
  timestampOf,
  weekdayOf,
} from "../../columns/calendar.ts";
import { scratch } from "../../columns/memory.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import {
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  INTERVAL,
  isDatetime,
  STRING,
  TIMESTAMPTZ,
  TINYINT,
} from "../../columns/types.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { float64Vector, numberVector, type Vector } from "../../columns/vector.ts";
import { type Call, type CallContext, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { addExact, divideExact, exactToDouble, multiplyExact, remainderExact, scaleOf } from "../exact.ts";
import { constantArgument, overloads } from "../overloads.ts";
import { isTimeLike, onWallClock, readableType, wallClockOf } from "./clock.ts";
import { DayCache } from "./day-cache.ts";
import {
  DAY_NAMES,
  dayOfMonth,
  dayOfYear,
  eraNumber,
  fieldNamed,
  isoWeek,
  isoWeekday,
  isoYear,
  JULIAN_DAY_OF_1970,
  MONTH_NAMES,
  monthOf,
  quarterOf,
  unknownField,
  yearOf,
} from "./fields.ts";

/** How to get one field from values of one type. */
interface Extractor {
  readonly input: DataType;
  /** An integer type or a DECIMAL. */
  readonly result: DataType;
  of(value: never): Exact;
  /** The same for a whole vector, unless it declines with null. */
  ofEach?(vector: Vector): Int32Array | Float64Array | null;
}

const OF_DAY = new Map(
  Object.entries({
    millennium: (days: number) => eraNumber(days, 1000),
    century: (days: number) => eraNumber(days, 100),
    decade: (days: number) => Math.floor(yearOf(days) / 10),
    year: yearOf,
    isoyear: isoYear,
    quarter: quarterOf,
    month: monthOf,
    week: isoWeek,
    day: dayOfMonth,
    dow: weekdayOf,
    dayofweek: (days: number) => weekdayOf(days) + 1,
    weekday: (days: number) => isoWeekday(days) - 1,
    isodow: isoWeekday,
    doy: dayOfYear,
  }).map(([name, compute]) => [name, new DayCache(compute)]),
);

/** A field of the time of day: how many of `unit` have passed since the last whole `period`. */
interface ClockField {
  period: number;
  unit: number;
  result: DataType;
}

const OF_CLOCK = new Map<string, ClockField>([
  ["hour", { period: MICROS_PER_DAY, unit: MICROS_PER_HOUR, result: INT }],
  ["minute", { period: MICROS_PER_HOUR, unit: MICROS_PER_MINUTE, result: INT }],
  ["second", { period: MICROS_PER_MINUTE, unit: 1, result: decimalOf(8, 6) }],
  ["millisecond", { period: MICROS_PER_MINUTE, unit: 1, result: decimalOf(8, 3) }],
  ["microsecond", { period: MICROS_PER_MINUTE, unit: 1, result: INT }],
]);
const WHOLE_SECOND: ClockField = { period: MICROS_PER_MINUTE, unit: MICROS_PER_SECOND, result: INT };

const OF_OFFSET = new Map([
  ["timezone", (seconds: number) => seconds],
  ["timezone_hour", (seconds: number) => (seconds / 3600) | 0],
  ["timezone_minute", (seconds: number) => ((seconds % 3600) / 60) | 0],
]);

const OF_MONTHS = new Map([
  ["millennium", (months: number) => (months / 12000) | 0],
  ["century", (months: number) => (months / 1200) | 0],
  ["decade", (months: number) => (months / 120) | 0],
  ["year", (months: number) => (months / 12) | 0],
  ["quarter", (months: number) => (((months % 12) / 3) | 0) + 1],
  ["month", (months: number) => (months % 12) | 0],
]);

const EPOCH = decimalOf(24, 6);

function dayExtractor(cache: DayCache, type: DataType, context: CallContext): Extractor {
  const input = isDatetime(type) ? type : DATE;
  const { zone, read } = wallClockOf(input, context);
  const of = input.kind === "date" ? (days: number) => cache.at(days) : (at: Exact) => cache.at(dayOf(read(at)));
  return { input, result: INT, of, ofEach: (vector) => cache.atEach(onWallClock(vector, zone)) };
}

function readClocks(vector: Vector | null, { period, unit }: ClockField): Int32Array | null {
  if (vector?.encoding !== "float64") return null;
  const { values } = vector;
  const answers = scratch(Int32Array, values.length);
  const unitsPerPeriod = period / unit;
  // The remainder of doubles is slow, and a division of safe integers never rounds up to a whole number.
  for (let i = 0; i < answers.length; i++) {
    answers[i] = Math.floor(values[i] / unit) - Math.floor(values[i] / period) * unitsPerPeriod;
  }
  return answers;
}

function clockExtractor(field: ClockField, type: DataType, context: CallContext): Extractor {
  const input = readableType(type);
  const { zone, read } = wallClockOf(input, context);
  const of = (at: Exact): number => Math.floor((timeOfDay(read(at)) % field.period) / field.unit);
  return { input, result: field.result, of, ofEach: (vector) => readClocks(onWallClock(vector, zone), field) };
}

function timeExtractor(field: string, type: DataType, context: CallContext): Extractor | undefined {
  const ofDay = OF_DAY.get(field === "dow" && context.dialect === "hive" ? "dayofweek" : field);
  if (ofDay) return dayExtractor(ofDay, type, context);
  const ofClock = OF_CLOCK.get(field);
  if (ofClock) return clockExtractor(ofClock, type, context);
  const input = readableType(type);
  const ofOffset = OF_OFFSET.get(field);
  if (ofOffset && input.kind === "timestamptz") {
    const zone = timeZoneNamed(context.timeZone);
    return { input: TIMESTAMPTZ, result: INT, of: (at: Exact) => ofOffset(zone.offsetAt(at)) };
  }
  if (field === "epoch") {
    if (input.kind === "date") return { input, result: decimalOf(18, 0), of: (days: number) => days * 86_400 };
    const ofEach = (vector: Vector): Float64Array | null => (vector.encoding === "float64" ? vector.values : null);
    return { input, result: EPOCH, of: (at: Exact) => at, ofEach };
  }
  if (field !== "julian") return undefined;
  if (input.kind === "date")
    return { input, result: decimalOf(10, 0), of: (days: number) => days + JULIAN_DAY_OF_1970 };
  const { read } = wallClockOf(input, context);
  const sinceStart = (at: Exact): Exact => addExact(read(at), timestampOf(JULIAN_DAY_OF_1970, 0));
  const of = (at: Exact): Exact => divideExact(multiplyExact(sinceStart(at), 1e12), MICROS_PER_DAY, "halfUp");
  return { input, result: decimalOf(22, 12), of };
}

/** A year has 365.25 days here, and a month 30. */
function intervalEpoch([months, micros]: Interval): Exact {
  const hours = Math.trunc(months / 12) * 8766 + (months % 12) * 720;
  return addExact(multiplyExact(hours, MICROS_PER_HOUR), micros);
}

function intervalExtractor(field: string): Extractor | undefined {
  const input = INTERVAL;
  const small = ["month", "hour", "minute"].includes(field) ? TINYINT : undefined;
  const ofMonths = OF_MONTHS.get(field);
  if (ofMonths) return { input, result: small ?? INT, of: ([months]: Interval) => ofMonths(months) };
  const ofClock = OF_CLOCK.get(field);
  if (ofClock) {
    const of = ([, micros]: Interval): Exact =>
      divideExact(remainderExact(micros, ofClock.period), ofClock.unit, "down");
    return { input, result: small ?? ofClock.result, of };
  }
  if (field === "epoch") return { input, result: EPOCH, of: intervalEpoch };
  const days = ([, micros]: Interval): Exact => divideExact(micros, MICROS_PER_DAY, "down");
  return field === "day" ? { input, result: INT, of: days } : undefined;
}

/** `leading` are the parameters before the value. `result` is the extractor's own type, a wider one, or DOUBLE. */
function overloadOf(extractor: Extractor, leading: DataType[], result = extractor.result): ScalarOverload {
  const { input, of, ofEach } = extractor;
  const scale = result.kind === "double" ? scaleOf(extractor.result) : 0;
  const read = result.kind === "double" ? (value: never) => exactToDouble(of(value), scale) : of;
  const vectorized = (args: readonly (Vector | null)[]): Vector | null => {
    const vector = args[leading.length];
    const answers = vector && ofEach?.(vector);
    if (!vector || !answers) return null;
    if (result.kind === "int") return numberVector(answers, vector.nulls);
    const widened = scratch(Float64Array, answers.length);
    widened.set(answers);
    const divisor = 10 ** scale;
    if (scale > 0) for (let i = 0; i < widened.length; i++) widened[i] /= divisor;
    return float64Vector(widened, vector.nulls);
  };
  return {
    parameters: [...leading, input],
    result,
    apply: leading.length === 0 ? read : (_: string, value: never) => read(value),
    vectorized: ofEach && vectorized,
  };
}

const INTERVAL_FIELDS = [...OF_MONTHS.keys(), "day", ...OF_CLOCK.keys(), "epoch"];
const TIME_FIELDS = [...INTERVAL_FIELDS, "week", "isoyear", "dow", "isodow", "doy", "julian"];

function resolveExtract(call: Call, postgresType: (own: DataType) => DataType): ScalarOverload | null {
  const { types, context } = call;
  const [name, type] = types;
  const isInterval = type?.kind === "interval";
  if (types.length !== 2 || !(isInterval || isTimeLike(types[1]))) return null;
  if (name.kind !== "string" && name.kind !== "null") return null;
  const spelling = constantArgument(call, 0, "the field") as string | null;
  if (spelling === null) return { parameters: types, result: DOUBLE, apply: () => null };
  const field = fieldNamed(spelling);
  const extractor = isInterval ? intervalExtractor(field) : timeExtractor(field, type, context);
  if (!extractor) {
    throw unknownField(spelling, `of ${type.kind.toUpperCase()}`, isInterval ? INTERVAL_FIELDS : TIME_FIELDS);
  }
  return overloadOf(extractor, [STRING], context.dialect === "postgres" ? postgresType(extractor.result) : undefined);
}

const extract = scalar({
  name: "extract",
  syntax: "extract(field FROM value)",
  description:
    "A field of a date, timestamp or interval: millennium, century, decade, year, quarter, month, day, hour, minute, " +
    "second (with its fraction), millisecond, microsecond or epoch. Dates and timestamps also have week, isoyear, " +
    "dow (Sunday is 1), isodow (Monday is 1), doy and julian, and instants have timezone, timezone_hour and " +
    "timezone_minute. In an interval, every 24 hours count as a day.",
  postgres: "Gives a DECIMAL, and the dow of a Sunday is 0.",
  example: ["extract(doy FROM DATE '2024-03-25')", "85"],
  resolve: (call) => resolveExtract(call, (own) => (own.kind === "decimal" ? own : decimalOf(10, 0))),
});

const datePart = scalar({
  name: "date_part",
  aliases: ["datepart"],
  syntax: "date_part('field', value)",
  description: "The same as extract.",
  postgres: "Gives a DOUBLE, and the dow of a Sunday is 0.",
  example: ["date_part('hour', INTERVAL '2 days 5 hours')", "5"],
  resolve: (call) => resolveExtract(call, () => DOUBLE),
});

const FIELD_FUNCTIONS: [names: string, field: string, description: string, example: string][] = [
  ["year", "year", "The year.", "2024"],
  ["quarter", "quarter", "The quarter of the year, from 1 to 4.", "1"],
  ["month", "month", "The month, from 1 to 12.", "3"],
  ["weekofyear", "week", "The ISO week. Weeks start on Monday, and week 1 has the year's first Thursday.", "13"],
  ["day dayofmonth", "day", "The day of the month.", "25"],
  ["dayofyear", "doy", "The day of the year, from 1.", "85"],
  ["dayofweek", "dayofweek", "The day of the week, from 1 for Sunday to 7 for Saturday.", "2"],
  ["weekday", "weekday", "The day of the week, from 0 for Monday to 6 for Sunday.", "0"],
  ["hour", "hour", "The hour, from 0 to 23.", "14"],
  ["minute", "minute", "The minute of the hour.", "30"],
  ["second", "second", "The whole seconds of the minute.", "45"],
];

const fieldFunctions = FIELD_FUNCTIONS.map(([names, field, description, result]) => {
  const [name, ...aliases] = names.split(" ");
  return scalar({
    name,
    aliases,
    syntax: `${name}(time)`,
    description,
    example: [`${name}(TIMESTAMP '2024-03-25 14:30:45')`, result],
    resolve: ({ types, context }) => {
      const [type] = types;
      if (types.length !== 1 || !isTimeLike(type)) return null;
      const extractor =
        field === "second" ? clockExtractor(WHOLE_SECOND, type, context) : timeExtractor(field, type, context);
      return extractor ? overloadOf(extractor, []) : null;
    },
  });
});

function nameFunction(name: string, nameOf: (days: number) => string, part: string, result: string): SqlFunction {
  return scalar({
    name,
    syntax: `${name}(date)`,
    description: `The first three letters of the ${part}'s English name.`,
    example: [`${name}(DATE '2024-03-25')`, result],
    resolve: overloads<ScalarOverload>({
      parameters: [DATE],
      result: STRING,
      apply: (days: number) => nameOf(days).slice(0, 3),
    }),
  });
}

export const extraction: SqlFunction[] = [
  extract,
  datePart,
  ...fieldFunctions,
  nameFunction("dayname", (days) => DAY_NAMES[weekdayOf(days)], "day", "Mon"),
  nameFunction("monthname", (days) => MONTH_NAMES[monthOf(days) - 1], "month", "Mar"),
];
