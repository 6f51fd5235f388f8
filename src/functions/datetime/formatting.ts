import { timeZoneNamed } from "../../columns/time-zone.ts";
import { BIGINT, type DataType, INTERVAL, STRING, TIMESTAMP, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { type Call, type CallContext, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { multiplyExact } from "../exact.ts";
import { choose } from "../overloads.ts";
import { resolveNumberToChar } from "../text/number-format.ts";
import { checkTimestamp } from "../time-arithmetic.ts";
import { isTimeLike } from "./clock.ts";
import { javaPatterns } from "./patterns/java.ts";
import { type Moment, momentOf, momentOfInterval } from "./patterns/moment.ts";
import { compiling, type PatternLanguage } from "./patterns/pattern.ts";
import { intervalWriter, postgresTemplates } from "./patterns/postgres.ts";

export const DEFAULT_PATTERN = "yyyy-MM-dd HH:mm:ss";

export const languageOf = ({ dialect }: CallContext): PatternLanguage =>
  dialect === "postgres" ? postgresTemplates : javaPatterns;

function instantMoments({ timeZone: name }: CallContext): (instant: Exact) => Moment {
  const zone = timeZoneNamed(name);
  return (instant) => momentOf(zone.toLocal(instant), { name, offset: zone.offsetAt(instant), instant });
}

/** Spark writes the session's zone for a time that has none, and PostgreSQL writes none. */
function localMoments({ timeZone: name }: CallContext, language: PatternLanguage): (local: Exact) => Moment {
  if (language === postgresTemplates) return (local) => momentOf(local);
  const zone = timeZoneNamed(name);
  return (local) => {
    const instant = zone.toInstant(local);
    return momentOf(local, { name, offset: zone.offsetAt(instant), instant });
  };
}

function resolveFormat(call: Call, language: PatternLanguage): ScalarOverload | null {
  const { types, constants, context } = call;
  const [time] = types;
  if (types.length !== 2 || !isTimeLike(time)) return null;
  const isLocal = time.kind === "timestamp" || (time.kind === "date" && language === javaPatterns);
  const type: DataType = isLocal ? TIMESTAMP : TIMESTAMPTZ;
  const moment = isLocal ? localMoments(context, language) : instantMoments(context);
  const writer = compiling(language.writer, constants[1]);
  const apply = (at: Exact, pattern: string): string => writer(pattern)(moment(at));
  return { parameters: [type, STRING], result: STRING, apply };
}

function resolveIntervalFormat({ types, constants }: Call): ScalarOverload | null {
  if (types.length !== 2 || types[0].kind !== "interval") return null;
  const writer = compiling(intervalWriter, constants[1]);
  const apply = (interval: Interval, template: string): string => writer(template)(momentOfInterval(interval));
  return { parameters: [INTERVAL, STRING], result: STRING, apply };
}

const dateFormat = scalar({
  name: "date_format",
  syntax: "date_format(time, 'pattern')",
  description:
    "The time as text, laid out by a Java pattern: y year, Q quarter, M month (MMM and MMMM by name), d day, " +
    "D day of the year, E weekday, H hour, h hour of twelve, a AM or PM, m minute, s second, S fraction, " +
    "X, x, Z or O offset, VV or z zone, and also G, L, F, k and K. Other letters go in single quotes.",
  example: ["date_format(TIMESTAMP '2024-03-05 14:30:00', 'EEE d MMM yyyy, h:mm a')", "Tue 5 Mar 2024, 2:30 PM"],
  resolve: (call) => resolveFormat(call, javaPatterns),
});

const toChar = scalar({
  name: "to_char",
  aliases: ["to_varchar"],
  syntax: "to_char(time, 'pattern'), to_char(interval, 'template'), to_char(number, 'format')",
  description:
    "A time as date_format writes it; an interval by a PostgreSQL template; or a number by a format like '990.00'.",
  postgres:
    "Times take PostgreSQL's templates: YYYY, Q, MM, Mon, Month, DD, DDD, Dy, Day, D, IYYY, IW, ID, HH24, HH12, AM, " +
    "MI, SS, MS, US, OF, TZ and the rest, with FM before and TH after. Other letters go in double quotes.",
  example: ["to_char(DATE '2024-03-05', 'dd/MM/yyyy')", "05/03/2024"],
  resolve: (call) =>
    resolveFormat(call, languageOf(call.context)) ?? resolveIntervalFormat(call) ?? resolveNumberToChar(call),
});

const fromUnixtime = scalar({
  name: "from_unixtime",
  syntax: "from_unixtime(seconds [, 'pattern'])",
  description: "The instant so many seconds after the start of 1970 in UTC, as text in the session's time zone.",
  example: ["from_unixtime(1700000000)", "2023-11-14 22:13:20"],
  resolve: (call) => {
    const moment = instantMoments(call.context);
    const writer = compiling(javaPatterns.writer, call.constants[1]);
    const apply = (seconds: Exact, pattern = DEFAULT_PATTERN): string =>
      writer(pattern)(moment(checkTimestamp(multiplyExact(seconds, 1_000_000))));
    return choose<ScalarOverload>(call, [{ parameters: [BIGINT, STRING], optional: 1, result: STRING, apply }]);
  },
});

export const formatting: SqlFunction[] = [dateFormat, toChar, fromUnixtime];
