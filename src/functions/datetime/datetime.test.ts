import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import { MICROS_PER_DAY, timestampOf } from "../../columns/calendar.ts";
import { formatDate } from "../../columns/text.ts";
import { DATE, type DataType, STRING, TIMESTAMP, TIMESTAMPTZ } from "../../columns/types.ts";
import { valuesOf } from "../../columns/vector.ts";
import type { CallContext, ScalarOverload } from "../declaration.ts";
import { overloadOf } from "../registry.ts";
import { DayCache } from "./day-cache.ts";
import { javaPatterns } from "./patterns/java.ts";
import { momentOf } from "./patterns/moment.ts";
import { postgresTemplates } from "./patterns/postgres.ts";

const SEEDED = { seed: 7, numRuns: 100 };
const context: CallContext = { dialect: "hive", timeZone: "UTC", now: 0, user: "", schema: "" };

const days = fc.integer({ min: -90_000, max: 90_000 });
const timestamps = fc
  .tuple(days, fc.oneof(fc.constantFrom(0, MICROS_PER_DAY - 1), fc.integer({ min: 0, max: MICROS_PER_DAY - 1 })))
  .map(([day, micros]) => timestampOf(day, micros) as number);

function withUnit(name: string, unit: string, type: DataType): ScalarOverload {
  return overloadOf("scalar", { name, call: { types: [STRING, type], constants: [unit, undefined], context } });
}

describe("calendar fields", () => {
  it.each<[string, (date: Date) => number]>([
    ["year", (date) => date.getUTCFullYear()],
    ["month", (date) => date.getUTCMonth() + 1],
    ["day", (date) => date.getUTCDate()],
    ["dow", (date) => date.getUTCDay() + 1],
    ["hour", (date) => date.getUTCHours()],
    ["minute", (date) => date.getUTCMinutes()],
  ])("%s agrees with JavaScript's Date", (field, expected) => {
    const { apply } = withUnit("extract", field, TIMESTAMP);
    const agrees = (at: number): void => {
      expect(apply(field as never, at as never)).toBe(expected(new Date(Math.floor(at / 1000))));
    };
    fc.assert(fc.property(timestamps, agrees), SEEDED);
  });

  it.each([
    ...["year", "week", "doy"].map((unit) => ["extract", unit]),
    ...["century", "quarter", "week", "day", "hour", "millisecond"].map((unit) => ["date_trunc", unit]),
  ])("%s of %s gives the same on whole vectors as row by row", (name, unit) => {
    const notTooFar = (value: number, type: DataType): boolean =>
      value > (type === DATE ? -5e4 : -5e4 * MICROS_PER_DAY);
    for (const type of [DATE, TIMESTAMP]) {
      const { apply, vectorized } = withUnit(name, unit, type);
      const times = (type === DATE ? days : timestamps).filter((value) => notTooFar(value, type));
      const agrees = (values: (number | null)[]): void => {
        const expected = values.map((value) => (value === null ? null : apply(unit as never, value as never)));
        const vector = vectorized?.([null, vectorOf(type, values)]);
        expect(vector && valuesOf(vector)).toEqual(expected);
      };
      fc.assert(fc.property(fc.array(fc.option(times)), agrees), SEEDED);
    }
  });

  it.each(["day", "hour", "minute", "second"])("reads the %s of instants around a change of the clocks", (field) => {
    const inNewYork = { ...context, timeZone: "America/New_York" };
    const call = { types: [STRING, TIMESTAMPTZ], constants: [field, undefined], context: inNewYork };
    const { apply, vectorized } = overloadOf("scalar", { name: "extract", call });
    const instants = Array.from({ length: 200 }, (_, i) => Date.UTC(2024, 10, 2) * 1000 + i * 1_234_567_891);
    const vector = vectorized?.([null, vectorOf(TIMESTAMPTZ, instants)]);
    expect(vector && valuesOf(vector)).toEqual(instants.map((at) => apply(field as never, at as never)));
  });

  it("keeps apart the days that share a slot of the cache", () => {
    const cache = new DayCache((day) => day + 5);
    const asked = [1, 0, 16384, 0, -16384, 16385, 1];
    expect(asked.map((day) => cache.at(day))).toEqual(asked.map((day) => day + 5));
  });
});

describe("patterns", () => {
  it("writes days as dictionary codes, until there are too many different texts", () => {
    const call = { types: [DATE, STRING], constants: [undefined, "yyyy-MM-dd"], context };
    const { vectorized } = overloadOf("scalar", { name: "date_format", call });
    const write = (values: number[]) => {
      const vector = vectorized?.([vectorOf(DATE, values), null]);
      return vector && valuesOf(vector);
    };
    const many = Array.from({ length: 10_000 }, (_, day) => day);
    expect(write([31, 0, 31])).toEqual(["1970-02-01", "1970-01-01", "1970-02-01"]);
    expect(write(many)).toEqual(many.map(formatDate));
    expect(write([0])).toBeNull();
  });

  it.each([
    [javaPatterns, "yyyyMMddHHmmssSSSSSS"],
    [javaPatterns, "EEEE, d MMMM y G 'at' h:m:s.SSSSSS a"],
    [javaPatterns, "yyyy-DDD[ kk:mm:ss.SSSSSSSSS]"],
    [postgresTemplates, "YYYYMMDDHH24MISSUS"],
    [postgresTemplates, 'Day, FMDDth Month YYYY "at" HH:MI:SS.US a.m.'],
    [postgresTemplates, "IYYY-IW-ID SSSS.FF6"],
  ])("reads back what it writes (%#)", (language, pattern) => {
    const [write, read] = [language.writer(pattern), language.reader(pattern)];
    const roundTrips = (local: number): void => {
      expect(read(write(momentOf(local)))).toEqual({ local });
    };
    fc.assert(fc.property(timestamps, roundTrips), SEEDED);
  });
});
