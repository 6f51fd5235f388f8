import { utf8VectorOf } from "../../columns/build.ts";
import { timestampOf } from "../../columns/calendar.ts";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.ts";
import { BIGINT, INTERVAL, STRING, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact, Interval } from "../../columns/value.ts";
import { dictionaryVector } from "../../columns/vector.ts";
import { type Call, type CallContext, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { multiplyExact } from "../exact.ts";
import { choose } from "../overloads.ts";
import { resolveNumberToChar } from "../text/number-format.ts";
import { checkTimestamp } from "../time-arithmetic.ts";
import { isTimeLike, onWallClock, readableType, wallClockOf } from "./clock.ts";
import { DayCache } from "./day-cache.ts";
import { javaPatterns } from "./patterns/java.ts";
import { type Moment, momentOf } from "./patterns/moment.ts";
import { compiling, type PatternLanguage, type Writer } from "./patterns/pattern.ts";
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

const MOST_DAY_TEXTS = 8192;

/** A kernel for a pattern such as `yyyy-MM`, which writes each day once and gives dictionary codes to group by. */
function dayTextKernel(write: Writer, zone: TimeZone | undefined): ScalarOverload["vectorized"] {
  const codeOf = new Map<string, number>();
  const codes = new DayCache((day) => {
    const text = write(momentOf(timestampOf(day, 0)));
    if (!codeOf.has(text)) codeOf.set(text, codeOf.size);
    return codeOf.get(text) as number;
  });
  let dictionary = utf8VectorOf([]);
  return ([times]) => {
    const found = codeOf.size <= MOST_DAY_TEXTS ? codes.atEach(onWallClock(times, zone)) : null;
    if (!times || !found?.length) return null;
    if (dictionary.length < codeOf.size) dictionary = utf8VectorOf([...codeOf.keys()]);
    return dictionaryVector(found, dictionary, times.nulls);
  };
}

function resolveFormat(call: Call, language: PatternLanguage): ScalarOverload | null {
  const { types, context } = call;
  const [time] = types;
  if (types.length !== 2 || !isTimeLike(time)) return null;
  const constant = typeof call.constants[1] === "string" ? call.constants[1] : undefined;
  const writer = compiling(language.writer, constant);
  const needs = constant === undefined ? "zone" : language.needs(constant);
  const type = time.kind === "date" && needs === "zone" ? TIMESTAMPTZ : readableType(time);
  const { zone, read } = wallClockOf(type, context);
  let moment = (at: Exact): Moment => momentOf(read(at));
  if (needs === "zone") moment = type.kind === "timestamp" ? localMoments(context, language) : instantMoments(context);
  return {
    parameters: [type, STRING],
    result: STRING,
    apply: (at: Exact, pattern: string) => writer(pattern)(moment(at)),
    vectorized: constant !== undefined && needs === "day" ? dayTextKernel(writer(constant), zone) : undefined,
  };
}

function resolveIntervalFormat({ types, constants }: Call): ScalarOverload | null {
  if (types.length !== 2 || types[0].kind !== "interval") return null;
  const writer = compiling(intervalWriter, constants[1]);
  const apply = (interval: Interval, template: string): string => writer(template)(interval);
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
