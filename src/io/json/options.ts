import {
  booleanOption,
  choiceOption,
  numberOption,
  type OptionDeclaration,
  type OptionValues,
  textOption,
} from "../../columns/options.ts";
import { compileDatePattern, stepsOf, tokensOf } from "../csv/date-pattern.ts";
import { encodingOption } from "../text/encodings.ts";

/** One of Spark's options, of which only the value that asks for nothing is taken. */
function offOption(description: string, reason: string): OptionDeclaration<boolean> {
  const option = booleanOption({ description: `Only \`false\`: ${description}.`, default: false });
  return {
    ...option,
    accepts: `false (${reason})`,
    parse: (value) => (option.parse(value) === false ? false : undefined),
  };
}

const strictOption = (what: string): OptionDeclaration<boolean> =>
  offOption(`${what} are errors`, `JSON has no ${what}`);

const MOST_OPTIONAL_SECTIONS = 4;

function isPattern(text: string): boolean {
  const parts = tokensOf(text)
    .filter((token) => /^[a-z%]/i.test(token))
    .map((token) => stepsOf(token)[0]);
  const isSimple = new Set(parts).size === parts.length && text.split("[").length - 1 <= MOST_OPTIONAL_SECTIONS;
  return isSimple && compileDatePattern(text) !== undefined;
}

function patternOption(description: string, example: string): OptionDeclaration<string | null> {
  return {
    description: `${description}, such as \`${example}\`. ISO 8601 by default.`,
    accepts: `a pattern with a year and a month, and no part twice, such as '${example}'`,
    default: null,
    parse: (value) => (isPattern(String(value)) ? String(value) : undefined),
  };
}

export const jsonOptions = {
  array: booleanOption({
    description: "Whether the rows are the elements of an outer array. Detected.",
    default: null,
  }),
  mode: choiceOption({
    description: "What a malformed record does: fail the statement, become NULLs, or be dropped.",
    choices: ["FAILFAST", "PERMISSIVE", "DROPMALFORMED"],
    default: "FAILFAST",
  }),
  column_name_of_corrupt_record: textOption({
    description: "The column in which `PERMISSIVE` keeps the text of malformed records.",
    default: "_corrupt_record",
  }),
  primitives_as_string: booleanOption({
    description: "Whether numbers and booleans are read as text.",
    default: false,
  }),
  map_inference_threshold: numberOption({
    description: "Nested objects with more different keys than this are a `MAP`.",
    default: 200,
    min: 0,
    max: 10_000,
    integer: true,
  }),
  allow_non_numeric_numbers: booleanOption({
    description: "Whether `NaN`, `Infinity` and `-Infinity` are numbers.",
    default: true,
  }),
  encoding: encodingOption,
  multi_line: booleanOption({ description: "No effect: a record may always span lines.", default: true }),
  sampling_ratio: numberOption({ description: "No effect: types come from all rows.", default: 1, min: 0, max: 1 }),
  date_format: patternOption("How the dates of declared columns are written", "dd/MM/yyyy"),
  timestamp_format: {
    ...patternOption("How the timestamps of declared columns are written", "dd/MM/yyyy HH:mm"),
    aliases: ["timestamp_ntz_format"],
  },
  line_sep: {
    description: "No effect: LF, CRLF and CR all end a line.",
    accepts: "a line break",
    default: null as string | null,
    parse: (value: unknown) => (/^(\r?\n|\r|(\\r)?\\n|\\r)$/.test(String(value)) ? String(value) : undefined),
  },
  infer_timestamp: offOption("strings stay strings", "declare the column, or cast it"),
  prefers_decimal: offOption("fractions are `DOUBLE`", "declare the column as DECIMAL"),
  drop_field_if_all_null: offOption("a column without values is `STRING`", "select the columns that you want"),
  allow_comments: strictOption("comments"),
  allow_single_quotes: strictOption("single quotes"),
  allow_unquoted_field_names: strictOption("keys without quotes"),
  allow_numeric_leading_zeros: strictOption("leading zeros"),
  allow_unquoted_control_chars: strictOption("unescaped control characters"),
  allow_backslash_escaping_any_character: strictOption("unknown escapes"),
};

export const jsonWriteOptions = {
  array: booleanOption({ description: "Whether to write one array, and not a record per line.", default: false }),
  ignore_null_fields: booleanOption({ description: "Whether to leave out keys whose value is NULL.", default: false }),
  date_format: patternOption("How to write dates", "dd/MM/yyyy"),
  timestamp_format: patternOption("How to write timestamps", "dd/MM/yyyy HH:mm"),
  compression: choiceOption({
    description: "How the file is compressed. A path that ends in `.gz` sets it.",
    choices: ["none", "gzip"],
    default: "none",
  }),
};

export type JsonOptions = OptionValues<typeof jsonOptions>;
export type JsonWriteOptions = OptionValues<typeof jsonWriteOptions>;
