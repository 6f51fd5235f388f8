import { MICROS_PER_DAY, MICROS_PER_SECOND } from "../../columns/calendar.ts";
import { quoteForMessage, SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { TimeZone, timeZoneNamed } from "../../columns/time-zone.ts";
import { INTERVAL, STRING, TIMESTAMP, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { type CallContext, type Documented, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { choose } from "../overloads.ts";
import { memoize } from "../text/memoize.ts";
import { checkTimestamp } from "../time-arithmetic.ts";
import { isTimeLike } from "./clock.ts";

/** Hours east of Greenwich, and the abbreviations for them. */
const HOURS_EAST: [hours: number, names: string][] = [
  [-10, "HST"],
  [-9, "AKST"],
  [-8, "PST AKDT"],
  [-7, "MST PDT"],
  [-6, "CST MDT"],
  [-5, "EST CDT"],
  [-4, "AST EDT"],
  [-3, "ADT"],
  [0, "UTC GMT WET"],
  [1, "CET BST"],
  [2, "EET CEST"],
  [3, "EEST"],
  [8, "HKT SGT"],
  [9, "JST KST"],
  [10, "AEST"],
  [11, "AEDT"],
  [12, "NZST"],
  [13, "NZDT"],
];

/** To PostgreSQL an abbreviation is a fixed offset, where to Java it is a region, and an offset counts westwards. */
export function zoneNamed(name: string, { dialect }: CallContext): TimeZone {
  if (dialect === "hive") return timeZoneNamed(name);
  if (!/^[a-z]{2,3}t$|^utc$/i.test(name)) {
    return timeZoneNamed(name.replace(/(?<=^|^utc|^gmt)[+-]/i, (sign) => (sign === "+" ? "-" : "+")));
  }
  const known = HOURS_EAST.find(([, names]) => names.split(" ").includes(name.toUpperCase()));
  if (known) return new TimeZone(() => known[0] * 3600);
  throw unsupported(`the zone abbreviation ${quoteForMessage(name)}`, undefined, "Use a name such as 'Asia/Kolkata'.");
}

function zoneOfOffset([months, micros]: Interval): TimeZone {
  if (months === 0 && Math.abs(Number(micros)) < MICROS_PER_DAY) {
    return new TimeZone(() => Math.trunc(Number(micros) / MICROS_PER_SECOND));
  }
  throw new SqlError(SqlState.invalidParameterValue, "a time zone's offset must be less than a day");
}

const timezone = scalar({
  name: "timezone",
  syntax: "time AT TIME ZONE zone, timezone(zone, time)",
  description:
    "For an instant, what the clock showed in the zone. For a TIMESTAMP, the instant at which it showed that. " +
    "The zone is a name, an offset such as '+02:00', or an interval.",
  postgres: "An offset given as text counts westwards, and an abbreviation such as PST is a fixed offset.",
  example: ["TIMESTAMPTZ '2024-07-01 12:00:00Z' AT TIME ZONE 'Asia/Tokyo'", "2024-07-01 21:00:00"],
  resolve: (call) => {
    const [name, time] = call.types;
    if (call.types.length !== 2 || !isTimeLike(time) || !["string", "interval", "null"].includes(name.kind))
      return null;
    const named = memoize((text) => zoneNamed(text, call.context));
    const zoneOf = (value: string | Interval): TimeZone =>
      typeof value === "string" ? named(value) : zoneOfOffset(value);
    const zoneType = name.kind === "interval" ? INTERVAL : STRING;
    if (time.kind === "timestamp") {
      const apply = (zone: string | Interval, local: Exact): Exact =>
        checkTimestamp(zoneOf(zone).toInstant(local, call.context.dialect));
      return { parameters: [zoneType, TIMESTAMP], result: TIMESTAMPTZ, apply };
    }
    const apply = (zone: string | Interval, instant: Exact): Exact => checkTimestamp(zoneOf(zone).toLocal(instant));
    return { parameters: [zoneType, TIMESTAMPTZ], result: TIMESTAMP, apply };
  },
});

function utcShift(documented: Documented, shift: (zone: TimeZone, at: Exact) => Exact): SqlFunction {
  const apply = (at: Exact, zone: string): Exact => checkTimestamp(shift(timeZoneNamed(zone), at));
  return scalar({
    ...documented,
    resolve: (call) => {
      const [time] = call.types;
      if (!isTimeLike(time)) return null;
      const type = time.kind === "timestamptz" ? time : TIMESTAMP;
      return choose<ScalarOverload>(call, [{ parameters: [type, STRING], result: type, apply }]);
    },
  });
}

function convert(from: string, to: string, local: Exact): Exact {
  return checkTimestamp(timeZoneNamed(to).toLocal(timeZoneNamed(from).toInstant(local)));
}

const convertTimezone = scalar({
  name: "convert_timezone",
  syntax: "convert_timezone([from,] to, timestamp)",
  description: "What the clock shows in one zone when it shows the timestamp in another, by default the session's.",
  example: ["convert_timezone('Europe/Paris', 'Asia/Tokyo', TIMESTAMP '2024-01-10 09:00:00')", "2024-01-10 17:00:00"],
  resolve: (call) => {
    const fromSession = (to: string, local: Exact): Exact => convert(call.context.timeZone, to, local);
    return choose<ScalarOverload>(call, [
      { parameters: [STRING, STRING, TIMESTAMP], result: TIMESTAMP, apply: convert },
      { parameters: [STRING, TIMESTAMP], result: TIMESTAMP, apply: fromSession },
    ]);
  },
});

export const zoneConversions: SqlFunction[] = [
  timezone,
  utcShift(
    {
      name: "from_utc_timestamp",
      syntax: "from_utc_timestamp(timestamp, zone)",
      description: "What the clock shows in the zone when it shows the timestamp in UTC.",
      example: ["from_utc_timestamp('2024-07-01 12:00:00', 'America/New_York')", "2024-07-01 08:00:00"],
    },
    (zone, at) => zone.toLocal(at),
  ),
  utcShift(
    {
      name: "to_utc_timestamp",
      syntax: "to_utc_timestamp(timestamp, zone)",
      description: "What the clock shows in UTC when it shows the timestamp in the zone.",
      example: ["to_utc_timestamp('2024-07-01 08:00:00', 'America/New_York')", "2024-07-01 12:00:00"],
    },
    (zone, at) => zone.toInstant(at),
  ),
  convertTimezone,
];
