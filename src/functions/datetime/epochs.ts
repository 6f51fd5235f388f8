import { BIGINT, DATE, decimalOf, INT, isInteger, isNumeric, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import { type Call, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { divideExact, multiplyExact, rangeGuard } from "../exact.ts";
import { choose, overloads } from "../overloads.ts";
import { checkTimestamp } from "../time-arithmetic.ts";

// Dates and instants as counts since the start of 1970 in UTC.

/** Its stored value is in microseconds, as a timestamp's is. */
export const EPOCH_SECONDS = decimalOf(19, 6);

const UNITS: [suffix: string, unit: string, micros: number, example: string][] = [
  ["seconds", "seconds", 1_000_000, "1700000000"],
  ["millis", "milliseconds", 1000, "1700000000000"],
  ["micros", "microseconds", 1, "1700000000000000"],
];
const EXAMPLE_INSTANT = "2023-11-14 22:13:20+00";

function resolveFromCount(call: Call, micros: number): ScalarOverload | null {
  const [type] = call.types;
  if (call.types.length === 1 && isNumeric(type) && !isInteger(type)) {
    return micros === 1_000_000 ? { parameters: [EPOCH_SECONDS], result: TIMESTAMPTZ, apply: checkTimestamp } : null;
  }
  const apply = (count: Exact): Exact => checkTimestamp(multiplyExact(count, micros));
  const inline = { code: `a * ${micros}`, guard: rangeGuard(TIMESTAMPTZ) };
  return choose<ScalarOverload>(call, [{ parameters: [BIGINT], result: TIMESTAMPTZ, apply, inline }]);
}

const instants = UNITS.flatMap(([suffix, unit, micros, count]) => [
  scalar({
    name: `timestamp_${suffix}`,
    syntax: `timestamp_${suffix}(${unit})`,
    description: `The instant so many ${unit} after the start of 1970 in UTC.`,
    example: [`timestamp_${suffix}(${count})`, EXAMPLE_INSTANT],
    resolve: (call) => resolveFromCount(call, micros),
  }),
  scalar({
    name: `unix_${suffix}`,
    syntax: `unix_${suffix}(instant)`,
    description: `The whole ${unit} since the start of 1970 in UTC.`,
    example: [`unix_${suffix}(TIMESTAMPTZ '${EXAMPLE_INSTANT}')`, count],
    resolve: overloads<ScalarOverload>({
      parameters: [TIMESTAMPTZ],
      result: BIGINT,
      apply: (at: Exact) => divideExact(at, micros, "floor"),
      inline: { code: `Math.floor(a / ${micros})` },
    }),
  }),
]);

const unchanged = { apply: (days: number) => days, inline: { code: "a" } };

export const epochs: SqlFunction[] = [
  ...instants,
  scalar({
    name: "unix_date",
    syntax: "unix_date(date)",
    description: "The days since 1970-01-01.",
    example: ["unix_date(DATE '1970-02-01')", "31"],
    resolve: overloads<ScalarOverload>({ parameters: [DATE], result: INT, ...unchanged }),
  }),
  scalar({
    name: "date_from_unix_date",
    syntax: "date_from_unix_date(days)",
    description: "The date so many days after 1970-01-01.",
    example: ["date_from_unix_date(31)", "1970-02-01"],
    resolve: overloads<ScalarOverload>({ parameters: [INT], result: DATE, ...unchanged }),
  }),
];
