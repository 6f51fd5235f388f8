import { MICROS_PER_DAY, timestampOf } from "../../columns/calendar.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import {
  DATE,
  type DataType,
  DOUBLE,
  INT,
  INTERVAL,
  isDatetime,
  isInteger,
  isNumeric,
  TIMESTAMP,
} from "../../columns/types.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { commonType } from "../coercion.ts";
import type { Call, ScalarOverload } from "../declaration.ts";
import {
  addExact,
  divisionByZero,
  multiplyExact,
  negateExact,
  rangeGuard,
  remainderExact,
  subtractExact,
} from "../exact.ts";
import { addInterval, addIntervalInZone, addMonths, checkDate, makeInterval } from "../time-arithmetic.ts";

// The arithmetic operators on dates, timestamps and intervals.

export const negateInterval = ([months, micros]: Interval): Interval => makeInterval(-months, negateExact(micros));

const isUntyped = (type: DataType): boolean => type.kind === "string" || type.kind === "null";

function swapped(call: Call, resolve: (call: Call) => ScalarOverload | null): ScalarOverload | null {
  const overload = resolve({ ...call, types: call.types.toReversed(), constants: call.constants.toReversed() });
  if (!overload) return null;
  return {
    parameters: overload.parameters.toReversed(),
    result: overload.result,
    apply: (a: never, b: never) => overload.apply(b, a),
  };
}

function moveTime(call: Call, direction: 1 | -1): ScalarOverload | null {
  const [time, amount] = call.types;
  if (time.kind === "date" && (isInteger(amount) || amount.kind === "null")) {
    const inline = { code: `a + ${direction} * b`, guard: rangeGuard(DATE) };
    return {
      parameters: [DATE, INT],
      result: DATE,
      apply: (days: number, n: number) => checkDate(days + direction * n),
      inline,
    };
  }
  // '1' could mean a day or a second.
  if (typeof call.constants[1] === "string" && /^\s*[+-]?\d+\s*$/.test(call.constants[1])) return null;
  const isMove = isDatetime(time)
    ? amount.kind === "interval" || isUntyped(amount)
    : time.kind === "string" && amount.kind === "interval";
  if (!isMove) return null;
  const signed = direction === 1 ? (interval: Interval) => interval : negateInterval;
  const constant = amount.kind === "interval" ? (call.constants[1] as Interval | null | undefined) : undefined;
  if (
    time.kind === "date" &&
    call.context.dialect === "hive" &&
    constant &&
    remainderExact(constant[1], MICROS_PER_DAY) === 0
  ) {
    const [months, micros] = signed(constant);
    const apply = (days: number): number => checkDate(addMonths(days, months) + Number(micros) / MICROS_PER_DAY);
    return { parameters: [DATE, INTERVAL], result: DATE, apply };
  }
  if (time.kind === "timestamptz") {
    const zone = timeZoneNamed(call.context.timeZone);
    return {
      parameters: [time, INTERVAL],
      result: time,
      apply: (at: Exact, by: Interval) => addIntervalInZone(at, signed(by), zone, call.context.dialect),
    };
  }
  return {
    parameters: [TIMESTAMP, INTERVAL],
    result: TIMESTAMP,
    apply: (at: Exact, by: Interval) => addInterval(at, signed(by)),
  };
}

function sumOfIntervals({ types }: Call, direction: 1 | -1): ScalarOverload | null {
  if (commonType(types[0], types[1])?.kind !== "interval") return null;
  const apply = (a: Interval, b: Interval): Interval =>
    makeInterval(a[0] + direction * b[0], addExact(a[1], multiplyExact(b[1], direction)));
  return { parameters: [INTERVAL, INTERVAL], result: INTERVAL, apply };
}

function timeBetween({ types, context }: Call): ScalarOverload | null {
  const type = commonType(types[0], types[1]);
  if (!type || !isDatetime(type)) return null;
  const parameters = [type, type];
  if (type.kind !== "date")
    return { parameters, result: INTERVAL, apply: (a: Exact, b: Exact) => makeInterval(0, subtractExact(a, b)) };
  if (context.dialect === "hive")
    return { parameters, result: INTERVAL, apply: (a: number, b: number) => makeInterval(0, timestampOf(a - b, 0)) };
  return { parameters, result: INT, apply: (a: number, b: number) => checkDate(a - b) };
}

export function resolveTemporalSum(call: Call): ScalarOverload | null {
  return moveTime(call, 1) ?? sumOfIntervals(call, 1) ?? swapped(call, (reversed) => moveTime(reversed, 1));
}

export function resolveTemporalDifference(call: Call): ScalarOverload | null {
  return timeBetween(call) ?? moveTime(call, -1) ?? sumOfIntervals(call, -1);
}

function scaleInterval({ types }: Call, apply: (interval: Interval, by: number) => Interval): ScalarOverload | null {
  const fits = types[0].kind === "interval" && (isNumeric(types[1]) || isUntyped(types[1]));
  return fits ? { parameters: [INTERVAL, DOUBLE], result: INTERVAL, apply } : null;
}

export function resolveIntervalProduct(call: Call): ScalarOverload | null {
  const multiply = ([months, micros]: Interval, by: number): Interval =>
    makeInterval(months * by, Number.isSafeInteger(by) ? multiplyExact(micros, by) : Number(micros) * by);
  return scaleInterval(call, multiply) ?? swapped(call, (reversed) => scaleInterval(reversed, multiply));
}

export function resolveIntervalQuotient(call: Call): ScalarOverload | null {
  return scaleInterval(call, ([months, micros], by) => {
    if (by === 0) throw divisionByZero();
    return makeInterval(months / by, Number(micros) / by);
  });
}
