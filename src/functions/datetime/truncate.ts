import {
  civilFromDays,
  dayOf,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  timeOfDay,
  timestampOf,
} from "../../columns/calendar.ts";
import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { scratch } from "../../columns/memory.ts";
import type { TimeZone } from "../../columns/time-zone.ts";
import { DATE, INTERVAL, STRING, TIMESTAMP, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact, Interval, Value } from "../../columns/value.ts";
import { float64Vector, type Vector } from "../../columns/vector.ts";
import { type Call, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { addExact, divideExact, multiplyExact, remainderExact, subtractExact } from "../exact.ts";
import { resolveNumericTrunc } from "../math/truncate.ts";
import { overloads } from "../overloads.ts";
import { memoize } from "../text/memoize.ts";
import { checkDate, checkTimestamp } from "../time-arithmetic.ts";
import { defaultTimestamp, isTimeLike, onWallClock, wallClockOf } from "./clock.ts";
import { DayCache } from "./day-cache.ts";
import { fieldNamed, MICROS_PER_UNIT, MONTHS_PER_UNIT, mondayOf, unknownField } from "./fields.ts";
import { zoneNamed } from "./zones.ts";

function startOfPeriod(days: number, months: number): number {
  const { year, month } = civilFromDays(days);
  // Centuries and millennia start with year 1.
  const firstYear = months >= 1200 ? 1 : 0;
  const start = Math.floor(((year - firstYear) * 12 + month - 1) / months) * months;
  const years = Math.floor(start / 12);
  return daysFromCivil(firstYear + years, start - years * 12 + 1, 1);
}

/** For each unit longer than a day, the first day of the one that holds a day. */
const FIRST_DAYS = new Map([
  ...[...MONTHS_PER_UNIT].map(([unit, months]) => [unit, new DayCache((days) => startOfPeriod(days, months))] as const),
  ["week", new DayCache(mondayOf)],
]);

const UNITS = [...MONTHS_PER_UNIT.keys(), ...MICROS_PER_UNIT.keys()];

type Truncate<T> = (value: T) => T;

function timeTruncator(unit: string, zone: TimeZone | undefined): Truncate<Exact> | undefined {
  const firstDay = FIRST_DAYS.get(unit);
  const size = MICROS_PER_UNIT.get(unit) ?? Infinity;
  const local = (at: Exact): Exact => (zone ? zone.toLocal(at) : at);
  // Going back by elapsed time keeps the two halves of an hour that the clocks repeat apart.
  if (size < MICROS_PER_DAY) return (at) => checkTimestamp(subtractExact(at, timeOfDay(local(at)) % size));
  if (!firstDay && unit !== "day") return undefined;
  return (at) => {
    const day = dayOf(local(at));
    const midnight = timestampOf(firstDay ? firstDay.at(day) : day, 0);
    return checkTimestamp(zone ? zone.toInstant(midnight) : midnight);
  };
}

function intervalTruncator(unit: string): Truncate<Interval> | undefined {
  const [months, micros] = [MONTHS_PER_UNIT.get(unit), MICROS_PER_UNIT.get(unit)];
  if (months) return ([count]) => [count - (count % months), 0];
  if (!micros || unit === "week") return undefined;
  return ([count, rest]) => [count, subtractExact(rest, remainderExact(rest, micros))];
}

function floorEach(vector: Vector | null, size: number): Float64Array | null {
  if (vector?.encoding !== "float64") return null;
  const starts = scratch(Float64Array, vector.length);
  for (let i = 0; i < starts.length; i++) starts[i] = Math.floor(vector.values[i] / size) * size;
  return starts;
}

function midnightsOf(days: Int32Array | null): Float64Array | null {
  if (!days) return null;
  const starts = scratch(Float64Array, days.length);
  for (let i = 0; i < starts.length; i++) starts[i] = days[i] * MICROS_PER_DAY;
  return starts;
}

function startsOf(vector: Vector | null, unit: string): Float64Array | null {
  const [firstDay, size] = [FIRST_DAYS.get(unit), MICROS_PER_UNIT.get(unit)];
  if (firstDay) return midnightsOf(firstDay.atEach(vector));
  if (!size) return null;
  return vector?.encoding === "int32" ? midnightsOf(vector.values) : floorEach(vector, size);
}

/** Gives a function that turns midnights on the zone's clock into instants, in place. */
function midnightPlacer(zone: TimeZone): (midnights: Float64Array) => void {
  const offsets = new DayCache((day) => {
    const midnight = timestampOf(day, 0);
    return Number(subtractExact(midnight, zone.toInstant(midnight))) / MICROS_PER_SECOND;
  });
  return (midnights) => {
    for (let i = 0; i < midnights.length; i++) {
      midnights[i] -= offsets.at((midnights[i] / MICROS_PER_DAY) | 0) * MICROS_PER_SECOND;
    }
  };
}

function truncationKernel(unit: string, zone: TimeZone | undefined): ScalarOverload["vectorized"] {
  if (zone && !FIRST_DAYS.has(unit) && unit !== "day") return undefined;
  const place = zone && midnightPlacer(zone);
  return ([, vector]) => {
    const starts = startsOf(onWallClock(vector, zone), unit);
    if (!vector || !starts) return null;
    place?.(starts);
    for (let i = 0; i < starts.length; i++) if (Math.abs(starts[i]) > Number.MAX_SAFE_INTEGER) return null;
    return float64Vector(starts, vector.nulls);
  };
}

/** Spark gives NULL for a unit that it does not know. */
function byUnit<T extends Value>(call: Call, find: (unit: string) => Truncate<T> | undefined) {
  const truncator = memoize((spelling): ((value: T) => Value) => {
    const truncate = find(fieldNamed(spelling));
    if (truncate || call.context.dialect === "hive") return truncate ?? (() => null);
    throw unknownField(spelling, "that this value can be cut to", UNITS);
  });
  return (spelling: string, value: T): Value => truncator(spelling)(value);
}

function resolveDateTrunc(call: Call): ScalarOverload | null {
  const { types, constants, context } = call;
  const [unit, type] = types;
  if (types.length < 2 || types.length > 3 || (unit.kind !== "string" && unit.kind !== "null")) return null;
  if (type.kind === "interval" && types.length === 2) {
    return { parameters: [STRING, INTERVAL], result: INTERVAL, apply: byUnit(call, intervalTruncator) };
  }
  if (!isTimeLike(types[1])) return null;
  if (types.length === 3) {
    const inZone = memoize((zone) => byUnit(call, (name) => timeTruncator(name, zoneNamed(zone, context))));
    const apply = (spelling: string, at: Exact, zone: string): Value => inZone(zone)(spelling, at);
    return { parameters: [STRING, TIMESTAMPTZ, STRING], result: TIMESTAMPTZ, apply };
  }
  const result = type.kind === "timestamp" || type.kind === "timestamptz" ? type : defaultTimestamp(context);
  const { zone } = wallClockOf(result, context);
  const truncate = byUnit(call, (name) => timeTruncator(name, zone));
  const vectorized = typeof constants[0] === "string" ? truncationKernel(fieldNamed(constants[0]), zone) : undefined;
  if (type.kind !== "date" || zone) return { parameters: [STRING, result], result, apply: truncate, vectorized };
  const apply = (spelling: string, days: number): Value => truncate(spelling, timestampOf(days, 0));
  return { parameters: [STRING, DATE], result, apply, vectorized };
}

const dateTrunc = scalar({
  name: "date_trunc",
  syntax: "date_trunc('unit', time [, zone])",
  description:
    "The start of the millennium, century, decade, year, quarter, month, week (a Monday), day, hour, minute, second " +
    "or millisecond that holds a time. It also cuts intervals. Another unit gives NULL.",
  postgres: "A date gives a TIMESTAMPTZ, and another unit is an error.",
  example: ["date_trunc('quarter', TIMESTAMP '2024-05-17 09:30:00')", "2024-04-01 00:00:00"],
  resolve: resolveDateTrunc,
});

const trunc = scalar({
  name: "trunc",
  syntax: "trunc(date, 'unit'), trunc(number [, digits])",
  description:
    "The first day of the date's year, quarter, month or week; another unit gives NULL. " +
    "Or the number, cut off after so many digits of its fraction.",
  example: ["trunc(DATE '2024-05-17', 'MM')", "2024-05-01"],
  resolve: (call) => {
    const { types } = call;
    const isOfDate = types.length === 2 && isTimeLike(types[0]) && ["string", "null"].includes(types[1].kind);
    if (!isOfDate) return resolveNumericTrunc(call);
    const truncate = byUnit<number>(call, (unit) => {
      const firstDay = FIRST_DAYS.get(unit);
      return firstDay && ((days) => checkDate(firstDay.at(days)));
    });
    return { parameters: [DATE, STRING], result: DATE, apply: (days: number, unit: string) => truncate(unit, days) };
  },
});

function bin([months, stride]: Interval, at: Exact, origin: Exact): Exact {
  if (months !== 0) throw unsupported("a stride of months or years", undefined, "date_trunc cuts to months and years.");
  if (stride <= 0) throw new SqlError(SqlState.datetimeFieldOverflow, "the stride must be greater than zero");
  return checkTimestamp(
    addExact(origin, multiplyExact(divideExact(subtractExact(at, origin), stride, "floor"), stride)),
  );
}

const dateBin = scalar({
  name: "date_bin",
  syntax: "date_bin(stride, time, origin)",
  description: "The start of the bin that holds a time, where bins are as long as the stride and one starts at origin.",
  example: ["date_bin('15 minutes', TIMESTAMP '2024-05-17 09:41:00', '2024-01-01')", "2024-05-17 09:30:00"],
  resolve: overloads<ScalarOverload>(
    { parameters: [INTERVAL, TIMESTAMP, TIMESTAMP], result: TIMESTAMP, apply: bin },
    { parameters: [INTERVAL, TIMESTAMPTZ, TIMESTAMPTZ], result: TIMESTAMPTZ, apply: bin },
  ),
});

export const truncation: SqlFunction[] = [dateTrunc, trunc, dateBin];
