// A column has a list of possible readings, from narrow to wide, and takes the first that fits all its values.
import { type DataType, isDatetime, isNumeric } from "../../columns/types.ts";
import {
  SAW_DAY_ABOVE_12,
  SAW_DAY_UNLIKE_MONTH,
  SAW_EMPTY_STRING,
  SAW_UNQUOTED_VALUE,
  SAW_VALUE,
} from "../../kernels/assembly/csv/protocol.ts";
import { compileDatePattern, type DatePattern } from "./date-pattern.ts";
import type { CsvOptions } from "./options.ts";

export type Reading =
  | { readonly kind: "boolean" | "int" | "bigint" | "double" }
  | { readonly kind: "date" | "timestamp"; readonly pattern: DatePattern; readonly guessesMonthFirst?: boolean }
  | { readonly kind: "string"; readonly blanksMissing?: boolean };

function dateReadings(text: string, guessesMonthFirst = false): Reading[] {
  const pattern = compileDatePattern(text) as DatePattern;
  const kinds = pattern.hasTime ? (["timestamp"] as const) : (["date", "timestamp"] as const);
  return kinds.map((kind) => ({ kind, pattern, guessesMonthFirst }));
}

const USUAL_READINGS: readonly Reading[] = [
  { kind: "int" },
  { kind: "bigint" },
  { kind: "double" },
  { kind: "boolean" },
  ...["-", "/", "."].flatMap((mark) => [
    ...dateReadings(`yyyy${mark}M${mark}d`),
    ...dateReadings(`M${mark}d${mark}yyyy`, true),
    ...dateReadings(`d${mark}M${mark}yyyy`),
  ]),
  ...["d-MMM-yyyy", "d MMM yyyy", "MMM d, yyyy"].flatMap((text) => dateReadings(text)),
];

/** Every reading that the options allow, with the user's own patterns first and text last. */
export function allReadings({ date_format, timestamp_format }: CsvOptions): Reading[] {
  const given = [date_format, timestamp_format].flatMap((text) => (text === null ? [] : dateReadings(text)));
  return [...given, ...USUAL_READINGS, { kind: "string" }];
}

export function readingsOfType(type: DataType, all: readonly Reading[]): Reading[] {
  const readings = all.filter((reading) => reading.kind === type.kind);
  return readings.length > 0 ? readings : [{ kind: "string", blanksMissing: isNumeric(type) || isDatetime(type) }];
}

/** Whether the dates would all be valid with day and month swapped, and some would then change. */
export function isAmbiguous(reading: Reading, seen: number): boolean {
  const isGuess = "pattern" in reading && reading.guessesMonthFirst === true;
  return isGuess && (seen & (SAW_DAY_ABOVE_12 | SAW_DAY_UNLIKE_MONTH)) === SAW_DAY_UNLIKE_MONTH;
}

/**
 * Whether a column that fits a narrower reading is text all the same: it has no value to go by, or it has empty
 * strings. Where every value is quoted, though, `""` is merely how the writer puts a missing one.
 */
export function staysText(seen: number): boolean {
  return (seen & SAW_VALUE) === 0 || ((seen & SAW_EMPTY_STRING) !== 0 && (seen & SAW_UNQUOTED_VALUE) !== 0);
}
