import { dayOf } from "../../columns/calendar.ts";
import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import { BIGINT, DATE, type DataType, isNumeric, STRING, TIMESTAMP, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact, Value } from "../../columns/value.ts";
import { invalidText } from "../casts/convert.ts";
import { readDate, readTimestamp } from "../casts/read-times.ts";
import { withSpellings } from "../casts/time-spellings.ts";
import { type Call, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { divideExact } from "../exact.ts";
import { checkTimestamp } from "../time-arithmetic.ts";
import { defaultTimestamp, isTimeLike, type Reading, timestampMaker } from "./clock.ts";
import { EPOCH_SECONDS } from "./epochs.ts";
import { DEFAULT_PATTERN, languageOf } from "./formatting.ts";
import { javaPatterns } from "./patterns/java.ts";
import { compiling, type PatternLanguage } from "./patterns/pattern.ts";
import { withTryForm } from "./try-form.ts";

/** What a function makes of the time that it reads. */
interface Target {
  /** The type that an argument which is a time already is cast to. */
  type: DataType;
  language: PatternLanguage;
  make(reading: Reading): Exact;
  /** Reads text that comes without a pattern. */
  readPlain(text: string): Exact;
}

function patternReader(language: PatternLanguage, constant: unknown): (text: string, pattern: string) => Reading {
  const reader = compiling(language.reader, constant);
  return (text, pattern) => {
    const reading = reader(pattern)(text);
    if (typeof reading !== "string") return reading;
    const fault = reading === SqlState.invalidDatetimeFormat ? "does not fit" : "is no real date or time in";
    throw new SqlError(reading, `${quoteForMessage(text)} ${fault} the pattern ${quoteForMessage(pattern)}`, {
      hint: "try_to_date and try_to_timestamp give NULL for such values.",
    });
  };
}

function resolveParse({ types, constants }: Call, { type, language, make, readPlain }: Target): ScalarOverload | null {
  const [input, ...rest] = types;
  if (!isTimeLike(input) || rest.length > 1) return null;
  const patternTypes = rest.map(() => STRING);
  if (input.kind !== "string") return { parameters: [type, ...patternTypes], result: type, apply: (at: Exact) => at };
  const read = patternReader(language, constants[1]);
  const apply = rest.length === 0 ? readPlain : (text: string, pattern: string) => make(read(text, pattern));
  return { parameters: [STRING, ...patternTypes], result: type, apply };
}

function plainReader<T>(call: Call, type: DataType, readIso: (text: string) => T | undefined): (text: string) => T {
  const read = withSpellings(readIso, call.context, call.constants[0] !== undefined);
  return (text) => {
    const value = read(text);
    if (value === undefined) throw invalidText(text, type);
    return value;
  };
}

/** Numbers such as 20240325 are read as the text that they are written as. */
function numberAsText(call: Call): Call {
  const [input, ...rest] = call.types;
  return input && isNumeric(input) && rest.length > 0 ? { ...call, types: [STRING, ...rest] } : call;
}

function resolveToDate(call: Call): ScalarOverload | null {
  const { context } = call;
  const onSessionClock = timestampMaker(TIMESTAMP, context);
  const make = (reading: Reading): number =>
    dayOf(context.dialect === "hive" ? onSessionClock(reading) : reading.local);
  const readPlain = plainReader(call, DATE, readDate);
  return resolveParse(numberAsText(call), { type: DATE, language: languageOf(context), make, readPlain });
}

function resolveToTimestamp(call: Call, type: DataType, language: PatternLanguage, make: Target["make"]) {
  if (call.types.length === 1 && isNumeric(call.types[0])) {
    const utc = timeZoneNamed("UTC");
    const apply = (micros: Exact): Exact => make({ local: checkTimestamp(micros), zone: utc });
    return { parameters: [EPOCH_SECONDS], result: type, apply };
  }
  const read = plainReader(call, type, readTimestamp);
  return resolveParse(numberAsText(call), { type, language, make, readPlain: (text) => make(read(text)) });
}

function resolveUnixTimestamp(call: Call): ScalarOverload | null {
  const seconds = (instant: Value): Exact => divideExact(instant as Exact, 1_000_000, "floor");
  if (call.types.length === 0) return { parameters: [], result: BIGINT, apply: () => seconds(call.context.now) };
  const make = timestampMaker(TIMESTAMPTZ, call.context);
  const read = patternReader(javaPatterns, DEFAULT_PATTERN);
  const readPlain = (text: string): Exact => make(read(text, DEFAULT_PATTERN));
  const instant = resolveParse(numberAsText(call), { type: TIMESTAMPTZ, language: javaPatterns, make, readPlain });
  if (!instant) return null;
  const apply = (input: never, pattern: never): Exact => seconds(instant.apply(input, pattern) as Value);
  return { parameters: instant.parameters, result: BIGINT, apply };
}

export const parsing: SqlFunction[] = [
  ...withTryForm(
    {
      name: "to_date",
      syntax: "to_date(text [, 'pattern'])",
      description: "Reads a date by a pattern like date_format's, where [...] may be missing; or else as CAST does.",
      postgres: "The pattern is a template like to_char's.",
      example: ["to_date('25/03/2024', 'dd/MM/yyyy')", "2024-03-25"],
      resolve: resolveToDate,
    },
    "'30/02/2024', 'dd/MM/yyyy'",
  ),
  ...withTryForm(
    {
      name: "to_timestamp",
      syntax: "to_timestamp(text [, 'pattern']), to_timestamp(seconds)",
      description:
        "Reads a TIMESTAMP as to_date reads a date. Text with a zone, or seconds since 1970, give the session's clock.",
      postgres: "Gives a TIMESTAMPTZ, and the pattern is a template like to_char's.",
      example: ["to_timestamp('3/25/24 2:30 PM', 'M/d/yy h:mm a')", "2024-03-25 14:30:00"],
      resolve: (call) => {
        const type = defaultTimestamp(call.context);
        return resolveToTimestamp(call, type, languageOf(call.context), timestampMaker(type, call.context));
      },
    },
    "'noon'",
  ),
  ...withTryForm(
    {
      name: "to_timestamp_ntz",
      syntax: "to_timestamp_ntz(text [, 'pattern'])",
      description: "Reads a TIMESTAMP by a Java pattern, or else as CAST does. A zone in the text is ignored.",
      example: ["to_timestamp_ntz('2024-03-25 14:30:00+09:00')", "2024-03-25 14:30:00"],
      resolve: (call) => resolveToTimestamp(call, TIMESTAMP, javaPatterns, ({ local }) => checkTimestamp(local)),
    },
    "'noon'",
  ),
  scalar({
    name: "to_timestamp_ltz",
    syntax: "to_timestamp_ltz(text [, 'pattern'])",
    description: "Reads an instant by a Java pattern, or else as CAST does. Its zone is by default the session's.",
    example: ["to_timestamp_ltz('2024-03-25 14:30:00+09:00')", "2024-03-25 05:30:00+00"],
    resolve: (call) => resolveToTimestamp(call, TIMESTAMPTZ, javaPatterns, timestampMaker(TIMESTAMPTZ, call.context)),
  }),
  scalar({
    name: "unix_timestamp",
    aliases: ["to_unix_timestamp"],
    syntax: "unix_timestamp([time [, 'pattern']])",
    description: `The seconds from 1970 to a time, or to now. Text follows a Java pattern, or ${DEFAULT_PATTERN}.`,
    example: ["unix_timestamp('1970-01-02', 'yyyy-MM-dd')", "86400"],
    resolve: resolveUnixTimestamp,
  }),
];
