import { dayOf, MICROS_PER_DAY, timestampOf } from "../../columns/calendar.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import {
  arrayOf,
  type DataType,
  INT,
  INTERVAL,
  isDatetime,
  isInteger,
  TIMESTAMP,
  TIMESTAMPTZ,
} from "../../columns/types.ts";
import type { Exact, Interval, Value } from "../../columns/value.ts";
import { readInterval } from "../casts/read-times.ts";
import { commonTypeOf } from "../coercion.ts";
import { type Call, generator, scalar } from "../declaration.ts";
import { addExact, multiplyExact, powerOfTen, remainderExact, scaleOf, subtractExact } from "../exact.ts";
import { addInterval, addIntervalInZone, intervalLength } from "../time-arithmetic.ts";
import { checkLength } from "./elements.ts";

/** How to walk through the values of a type. Steps are Exact for numbers, and intervals for times. */
interface Walk<Step> {
  readonly type: DataType;
  readonly stepType: DataType;
  /** The step when none is given. */
  unit(direction: 1 | -1): Step;
  /** The step's size in the type's stored unit, with its sign. For months it is an estimate. */
  sizeOf(step: Step): number;
  /** The value `count` steps on. */
  advance(start: Exact, step: Step, count: number): Exact;
}

function numberWalk(type: DataType): Walk<Exact> {
  return {
    type,
    stepType: type,
    unit: (direction) => multiplyExact(powerOfTen(scaleOf(type)), direction),
    sizeOf: Number,
    advance: (start, step, count) => addExact(start, multiplyExact(step, count)),
  };
}

const isWholeDays = ([, micros]: Interval): boolean => remainderExact(micros, MICROS_PER_DAY) === 0;

function timeWalk(type: DataType, { context }: Call): Walk<Interval> {
  const zone = timeZoneNamed(context.timeZone);
  const isDate = type.kind === "date";
  return {
    type,
    stepType: INTERVAL,
    unit: (direction) => [0, direction * MICROS_PER_DAY],
    sizeOf: (step) => {
      if (!isDate || isWholeDays(step)) return Number(intervalLength(step)) / (isDate ? MICROS_PER_DAY : 1);
      throw new SqlError(SqlState.invalidParameterValue, "the step between dates must be whole days or months");
    },
    advance: (start, [months, micros], count) => {
      const distance: Interval = [months * count, multiplyExact(micros, count)];
      if (isDate) return dayOf(addInterval(timestampOf(start as number, 0), distance));
      if (type.kind === "timestamp") return addInterval(start, distance);
      // Steps of hours are elapsed time, even when they add up to days.
      const rest = multiplyExact(remainderExact(micros, MICROS_PER_DAY), count);
      const days: Interval = [distance[0], subtractExact(distance[1], rest)];
      return addExact(addIntervalInZone(start, days, zone, context.dialect), rest);
    },
  };
}

/** `forDates` is the type of a series between two dates. */
function walkOf(call: Call, forDates?: DataType): Walk<Value> | null {
  const { types } = call;
  if (types.length < 2 || types.length > 3) return null;
  const step = types[2]?.kind ?? "null";
  const bounds = commonTypeOf(types.slice(0, 2));
  if (!bounds) return null;
  if (isDatetime(bounds) || step === "interval") {
    if (!["interval", "string", "null"].includes(step)) return null;
    if (bounds.kind === "date") return timeWalk(forDates ?? bounds, call);
    if (bounds.kind === "string" || bounds.kind === "null") return timeWalk(TIMESTAMP, call);
    return isDatetime(bounds) ? timeWalk(bounds, call) : null;
  }
  const type = commonTypeOf(types, call.context.dialect);
  if (type?.kind === "null") return numberWalk(INT);
  return type && (isInteger(type) || type.kind === "decimal") ? numberWalk(type) : null;
}

const parametersOf = ({ type, stepType }: Walk<Value>, call: Call): DataType[] =>
  [type, type, stepType].slice(0, call.types.length);

const wrongStep = (): SqlError =>
  new SqlError(SqlState.invalidParameterValue, "the step does not lead from the start to the stop");

export const sequence = scalar({
  name: "sequence",
  syntax: "sequence(start, stop [, step])",
  description:
    "An array of numbers, dates or timestamps from start to stop, both included. The step is 1 or a day, towards stop.",
  example: ["sequence(10, 4, -3)", "{10,7,4}"],
  resolve: (call) => {
    const walk = walkOf(call);
    if (!walk) return null;
    const apply = (start: Exact, stop: Exact, step = walk.unit(start <= stop ? 1 : -1)): Value => {
      const size = walk.sizeOf(step);
      if (start === stop) return [start];
      if (size === 0 || size > 0 !== start < stop) throw wrongStep();
      checkLength(Math.floor(Number(subtractExact(stop, start)) / size) + 1);
      const items: Exact[] = [];
      for (let item = start; size > 0 ? item <= stop : item >= stop; item = walk.advance(start, step, items.length)) {
        checkLength(items.push(item));
      }
      return items;
    };
    return { parameters: parametersOf(walk, call), result: arrayOf(walk.type), apply };
  },
});

function typeOfDateSeries({ types, constants, context }: Call): DataType | undefined {
  if (context.dialect === "postgres") return TIMESTAMPTZ;
  const step = typeof constants[2] === "string" ? readInterval(constants[2]) : constants[2];
  return types.length === 2 || (Array.isArray(step) && isWholeDays(step as Interval)) ? undefined : TIMESTAMP;
}

export const generateSeries = generator({
  name: "generate_series",
  syntax: "generate_series(start, stop [, step])",
  description:
    "A row for each number, date or timestamp from start to stop, both included. The step is 1 or a day by default.",
  postgres: "A series between dates is of type TIMESTAMPTZ.",
  example: ["SELECT * FROM generate_series(1, 7, 3)", "1; 4; 7"],
  resolve: (call) => {
    const walk = walkOf(call, typeOfDateSeries(call));
    if (!walk) return null;
    return {
      parameters: parametersOf(walk, call),
      fields: [{ name: "generate_series", type: walk.type }],
      *apply(start: Exact | null, stop: Exact | null, step = walk.unit(1)) {
        if (start === null || stop === null || step === null) return;
        const size = walk.sizeOf(step);
        if (size === 0) throw new SqlError(SqlState.invalidParameterValue, "the step of a series cannot be zero");
        // Each value is a step from the last, as in PostgreSQL: from January 31, months lead to the 28th for good.
        for (let item = start; size > 0 ? item <= stop : item >= stop; ) {
          yield [item];
          const next = walk.advance(item, step, 1);
          if (size > 0 ? next <= item : next >= item) throw wrongStep();
          item = next;
        }
      },
    };
  },
});
