import { dayOf } from "../../columns/calendar.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import { DATE, type DataType, isInteger, STRING, TIMESTAMP, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import { type Call, type CallContext, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { rescale } from "../exact.ts";
import { overloads } from "../overloads.ts";

const localNow = ({ now, timeZone }: CallContext): Exact => timeZoneNamed(timeZone).toLocal(now);
export const today = (context: CallContext): number => dayOf(localNow(context));

/** An argument is the number of digits that the seconds are rounded to. */
function resolveNow({ types }: Call, result: DataType, now: Exact): ScalarOverload | null {
  if (types.length > 1 || !types.every(isInteger)) return null;
  const apply = (digits: Exact = 6): Exact => {
    const scale = Math.max(0, Math.min(6, Number(digits)));
    return rescale(rescale(now, 6, scale), scale, 6);
  };
  return { parameters: types, result, apply };
}

const resolveToday = ({ types, context }: Call): ScalarOverload | null =>
  types.length === 0 ? { parameters: [], result: DATE, apply: () => today(context) } : null;

export const currentTimes: SqlFunction[] = [
  scalar({
    name: "current_date",
    syntax: "current_date",
    description: "The date on which the statement began, in the session's time zone.",
    example: ["current_date = CAST(now() AS DATE)", "t"],
    bare: true,
    resolve: resolveToday,
  }),
  scalar({
    name: "curdate",
    syntax: "curdate()",
    description: "The same as current_date.",
    example: ["curdate() = current_date", "t"],
    resolve: resolveToday,
  }),
  scalar({
    name: "current_timestamp",
    syntax: "current_timestamp, current_timestamp(digits)",
    description: "The instant at which the statement began.",
    example: ["typeof(current_timestamp)", "timestamptz"],
    bare: true,
    resolve: (call) => resolveNow(call, TIMESTAMPTZ, call.context.now),
  }),
  scalar({
    name: "now",
    aliases: ["statement_timestamp", "transaction_timestamp"],
    syntax: "now()",
    description: "The same as current_timestamp. It moves on from one statement of a transaction to the next.",
    example: ["now() = current_timestamp", "t"],
    resolve: (call) => resolveNow(call, TIMESTAMPTZ, call.context.now),
  }),
  scalar({
    name: "clock_timestamp",
    syntax: "clock_timestamp()",
    description: "The instant of the call, to the millisecond.",
    example: ["clock_timestamp() > now() - INTERVAL 1 MINUTE", "t"],
    volatile: true,
    resolve: overloads<ScalarOverload>({ parameters: [], result: TIMESTAMPTZ, apply: () => Date.now() * 1000 }),
  }),
  scalar({
    name: "localtimestamp",
    syntax: "localtimestamp, localtimestamp(digits)",
    description: "What the clock showed in the session's time zone when the statement began.",
    example: ["typeof(localtimestamp)", "timestamp"],
    bare: true,
    resolve: (call) => resolveNow(call, TIMESTAMP, localNow(call.context)),
  }),
  scalar({
    name: "current_timezone",
    syntax: "current_timezone()",
    description: "The session's time zone.",
    example: ["current_timezone()", "UTC"],
    resolve: ({ types, context }) =>
      types.length === 0 ? { parameters: [], result: STRING, apply: () => context.timeZone } : null,
  }),
];
