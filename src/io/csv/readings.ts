// A column has a list of possible readings, from narrow to wide, and takes the first that fits all its values.
import { SqlError, SqlState } from "../../columns/errors.ts";
import {
  type DataType,
  type DecimalType,
  decimalOf,
  type IntegerKind,
  isDatetime,
  isInteger,
  isNumeric,
} from "../../columns/types.ts";
import { ZONE } from "../../kernels/assembly/csv/protocol.ts";
import { compileDatePattern, type DatePattern } from "./date-pattern.ts";
import type { CsvOptions } from "./options.ts";

export interface Notation {
  readonly decimal: string;
  /** Empty if digits are not grouped. */
  readonly thousands: string;
}

/** A reading that fits may still be wrong, unless some value rules out the other way to take it. */
type DateGuess = "monthFirst" | "monthFirstAndCentury" | "yearLast" | "century";

export type Reading =
  | { readonly kind: "boolean" }
  | (({ readonly kind: IntegerKind | "double" } | DecimalType) & { readonly notation?: Notation })
  | { readonly kind: "date" | "timestamp" | "timestamptz"; readonly pattern: DatePattern; readonly guess?: DateGuess }
  | { readonly kind: "string"; readonly blanksMissing?: boolean };

export const typeOfReading = (reading: Reading): DataType =>
  reading.kind === "decimal" ? decimalOf(reading.precision, reading.scale) : { kind: reading.kind };

export const PLAIN: Notation = { decimal: ".", thousands: "" };

const NOTATIONS: readonly Notation[] = [
  PLAIN,
  { decimal: ",", thousands: "" },
  { decimal: ".", thousands: "," },
  { decimal: ",", thousands: "." },
  { decimal: ",", thousands: " " },
  { decimal: ".", thousands: " " },
  { decimal: ".", thousands: "'" },
  { decimal: ",", thousands: "'" },
];

function notationsOf({ decimal, thousands }: CsvOptions): Notation[] {
  if (decimal !== null && decimal === thousands)
    throw new SqlError(SqlState.invalidParameterValue, "the options decimal and thousands must differ");
  return NOTATIONS.filter(
    (each) =>
      each.decimal === (decimal ?? each.decimal) &&
      each.decimal !== thousands &&
      (thousands === null || each.thousands === "" || each.thousands === thousands),
  );
}

const withNotation = (type: { kind: IntegerKind | "double" } | DecimalType, notation: Notation): Reading =>
  notation === PLAIN ? type : { ...type, notation };

function dateReadings(text: string, guess?: DateGuess): Reading[] {
  const pattern = compileDatePattern(text) as DatePattern;
  const kinds = pattern.hasTime ? (["timestamp"] as const) : (["date", "timestamp"] as const);
  return kinds.map((kind) => ({ kind, pattern, guess }));
}

const USUAL_DATES: readonly Reading[] = [
  ...["-", "/", "."].flatMap((mark) => [
    ...dateReadings(`yyyy${mark}M${mark}d`),
    ...dateReadings(`M${mark}d${mark}yyyy`, "monthFirst"),
    ...dateReadings(`d${mark}M${mark}yyyy`),
  ]),
  ...[
    "d-MMM-yyyy",
    "[EEE, ]d[.] MMM[.][,] yyyy",
    "[EEE, ]MMM[.] d[,] yyyy",
    "d/MMM/yyyy",
    "yyyy-MMM-d",
    "d. M. yyyy",
    "yyyy年M月d日",
  ].flatMap((text) => dateReadings(text)),
  ...dateReadings("d-MMM-yy", "century"),
  ...dateReadings("M/d/yy", "monthFirstAndCentury"),
  ...["d/M/yy", "d.M.yy"].flatMap((text) => dateReadings(text, "yearLast")),
];

const givenDates = ({ date_format, timestamp_format }: CsvOptions): Reading[] =>
  [date_format, timestamp_format].flatMap((text) => (text === null ? [] : dateReadings(text)));

/** Every reading that the options allow, with the user's own patterns first and text last. */
export function inferredReadings(options: CsvOptions): Reading[] {
  if (!options.infer_schema) return [{ kind: "string" }];
  const numbers = notationsOf(options).flatMap((notation) => {
    const kinds = notation.thousands === "" ? (["double"] as const) : (["int", "bigint", "double"] as const);
    return kinds.map((kind) => withNotation({ kind }, notation));
  });
  const all: Reading[] = [
    ...givenDates(options),
    { kind: "int" },
    { kind: "bigint" },
    ...numbers,
    { kind: "boolean" },
    ...USUAL_DATES,
    { kind: "string" },
  ];
  return all.filter(({ kind }) => kind !== "date" || options.prefer_date);
}

/** A type that has no reading of its own is read as another, and then cast. */
export function declaredReadings(type: DataType, options: CsvOptions): Reading[] {
  const { kind } = type;
  const notations = notationsOf(options);
  if (isInteger(type)) {
    // Without a word from the user, `1.000` is too likely to be one.
    const isStated = options.decimal !== null || options.thousands !== null;
    const grouped = notations.filter(({ thousands }) => thousands !== "" && (isStated || thousands !== "."));
    return [PLAIN, ...grouped].map((notation) => withNotation({ kind: kind as IntegerKind }, notation));
  }
  if (isNumeric(type))
    return notations.map((each) => withNotation(type.kind === "decimal" ? type : { kind: "double" }, each));
  if (kind === "boolean") return [{ kind }];
  if (kind === "date" || kind === "timestamp")
    return [...givenDates(options), ...USUAL_DATES].filter((reading) => reading.kind === kind);
  const pattern = kind === "timestamptz" && options.timestamp_format && compileDatePattern(options.timestamp_format);
  if (pattern) return [{ kind: pattern.steps.includes(ZONE) ? "timestamptz" : "timestamp", pattern }];
  return [{ kind: "string", blanksMissing: isDatetime(type) }];
}

/** For DESCRIBE. The usual spellings need no word. */
export function describeReading(reading: Reading): string | undefined {
  if ("pattern" in reading) {
    const { text } = reading.pattern;
    const shown = text.replace(/\[(EEE, |\.)]|(?<=MMM\[\.])\[,]/g, "").replace("[,]", ",");
    return text === "yyyy-M-d" ? undefined : `dates as ${shown}`;
  }
  if (!("notation" in reading) || !reading.notation) return undefined;
  const { decimal, thousands } = reading.notation;
  const marks = decimal === "," && !isInteger(typeOfReading(reading)) ? ["decimal comma"] : [];
  return [...marks, ...(thousands ? [`thousands separated by "${thousands}"`] : [])].join(", ");
}
