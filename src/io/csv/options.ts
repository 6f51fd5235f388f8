import {
  booleanOption,
  choiceOption,
  numberOption,
  type OptionDeclaration,
  type OptionValues,
  textOption,
} from "../../columns/options.ts";
import { encodingOption } from "../text/encodings.ts";
import { compileDatePattern } from "./date-pattern.ts";

type Described<T> = Pick<OptionDeclaration<T>, "description" | "default" | "aliases">;

const SPELLED_OUT = new Map([
  ["\\t", "\t"],
  ["\\n", "\n"],
  ["\\r", "\r"],
  ["\\r\\n", "\r\n"],
  ["\\u0001", "\x01"],
]);

function checkedOption<T extends string | null>(
  option: Described<T>,
  accepts: string,
  isValid: (text: string) => boolean,
): OptionDeclaration<T | string> {
  const parse = (value: unknown): string | undefined => {
    const text = SPELLED_OUT.get(String(value)) ?? String(value);
    return isValid(text) ? text : undefined;
  };
  return { ...option, accepts, parse };
}

const separatorOption = <T extends string | null>(description: string, separator: T): OptionDeclaration<T | string> =>
  checkedOption(
    { description, default: separator, aliases: ["delimiter", "delim", "separator"] },
    "one to eight bytes of text without a line break",
    (text) => /^[^\r\n]+$/.test(text) && Buffer.byteLength(text) <= 8,
  );

const markOption = <T extends string | null>(option: Described<T>): OptionDeclaration<T | string> =>
  checkedOption(option, "one punctuation mark, or ''", (text) => /^[!-/:-@[-`{-~]?$/.test(text));

const patternOption = (description: string, example: string, aliases?: string[]): OptionDeclaration<string | null> =>
  checkedOption(
    { description, default: null, aliases },
    `a pattern with a year and a month, such as '${example}'`,
    (text) => compileDatePattern(text) !== undefined,
  );

const countOption = (description: string, min: number, max: number, aliases?: string[]) =>
  numberOption({ description, default: null, min, max, integer: true, aliases });

const lineEndOption = (description: string): OptionDeclaration<string> =>
  checkedOption({ description, default: "\n" }, "'\\n', '\\r\\n' or '\\r'", (text) => /^(\r?\n|\r)$/.test(text));

/** One of Spark's options, of whose values only that which says what Hunch does anyway is taken. */
const fixedOption = (description: string, value: string): OptionDeclaration<string> =>
  choiceOption({ description: `No effect: ${description}`, choices: [value], default: value });

const compressionOption = (description: string) =>
  choiceOption({ description, choices: ["none", "gzip"], default: "none", aliases: ["codec"] });

export const csvOptions = {
  sep: separatorOption("What separates fields; `\\t` is a tab. Detected among comma, semicolon, tab and bar.", null),
  header: booleanOption({ description: "Whether the first record names the columns. Detected.", default: null }),
  header_rows: countOption("How many records make up the header. A column's name joins its cells.", 1, 10),
  skip: countOption("How many lines to leave out at the start. A title is detected.", 0, 1e9, ["skip_rows"]),
  skip_footer: countOption("How many lines to leave out at the end, empty ones apart.", 0, 1e9),
  skip_empty_rows: booleanOption({
    description: "Whether to leave out rows of nothing but separators. Detected.",
    default: null,
  }),
  comment: markOption({ description: "Lines that start with this character are left out.", default: null }),
  encoding: encodingOption,
  mode: choiceOption({
    description: "Whether a malformed record fails the statement, is dropped, or is kept with NULL for what is wrong.",
    choices: ["FAILFAST", "DROPMALFORMED", "PERMISSIVE"],
    default: "FAILFAST",
  }),
  quote: markOption({ description: "The character around quoted fields; `''` turns quoting off.", default: '"' }),
  escape: markOption({
    description: "A character that escapes a quote inside quotes, as doubling always does. A backslash is detected.",
    default: null,
  }),
  null_value: textOption({
    description: "Text that means NULL, in every column.",
    default: null,
    aliases: ["null", "nullstr"],
  }),
  empty_value: textOption({ description: 'What `""` stands for in a column of text.', default: "" }),
  nan_value: textOption({ description: "One more way to write NaN.", default: "NaN" }),
  positive_inf: textOption({ description: "One more way to write infinity.", default: "Inf" }),
  negative_inf: textOption({ description: "One more way to write negative infinity.", default: "-Inf" }),
  decimal: choiceOption({
    description: "The decimal mark. Detected for each column.",
    choices: [".", ","],
    default: null,
    aliases: ["decimal_separator"],
  }),
  thousands: choiceOption({
    description: "The mark between groups of digits; `''` is none. Detected for each column.",
    choices: [",", ".", " ", "'", ""],
    default: null,
  }),
  enforce_schema: booleanOption({
    description: "Whether declared columns go by position, or by the header's names. By name if it has them all.",
    default: null,
  }),
  prefer_date: booleanOption({ description: "Whether dates without a time are found to be `DATE`.", default: true }),
  infer_schema: booleanOption({ description: "Whether to find types; if not, all is `STRING`.", default: true }),
  normalize_names: booleanOption({
    description: "Whether to turn names such as `Hours-Per-Week` into `hours_per_week`.",
    default: false,
  }),
  date_format: patternOption("How dates are written, such as `dd/MM/yyyy`. A time of day may follow.", "dd/MM/yyyy"),
  timestamp_format: patternOption("How timestamps are written, such as `dd/MM/yyyy HH.mm`.", "dd/MM/yyyy HH:mm:ss", [
    "timestamp_ntz_format",
  ]),
  ignore_leading_white_space: booleanOption({ description: "Whether to drop blanks before a field.", default: true }),
  ignore_trailing_white_space: booleanOption({ description: "Whether to drop blanks after a field.", default: true }),
  multi_line: booleanOption({ description: "No effect: quoted fields may always hold line breaks.", default: true }),
  line_sep: lineEndOption("No effect: each of the three ends a line."),
  compression: compressionOption("No effect: gzip is known by its first bytes."),
  sampling_ratio: numberOption({ description: "No effect: types fit every row.", default: 1, min: 0, max: 1 }),
  max_columns: countOption("No effect: a file may have 100,000 columns.", 1, 2 ** 31),
  max_chars_per_column: fixedOption("a record may have 128 MB.", "-1"),
  unescaped_quote_handling: fixedOption("`mode` says what a stray quote does.", "RAISE_ERROR"),
  locale: fixedOption("months and weekdays have English names.", "en-US"),
};

export const tsvOptions = { ...csvOptions, sep: separatorOption<string | null>("What separates fields.", "\t") };

export type CsvOptions = OptionValues<typeof csvOptions>;

export const csvWriteOptions = {
  sep: separatorOption<string>("What separates fields; `\\t` is a tab.", ","),
  header: booleanOption({ description: "Whether the first line names the columns.", default: true }),
  quote: csvOptions.quote,
  escape: markOption({ description: "What comes before a quote inside quotes. By default, another.", default: null }),
  quote_all: booleanOption({ description: "Whether to quote every value but NULL.", default: false }),
  null_value: textOption({ description: "What to write for NULL.", default: "", aliases: ["null", "nullstr"] }),
  date_format: patternOption("How to write dates, such as `dd/MM/yyyy`.", "dd/MM/yyyy"),
  timestamp_format: patternOption("How to write timestamps.", "dd/MM/yyyy HH:mm:ss"),
  line_sep: lineEndOption("What ends a line."),
  encoding: { ...encodingOption, description: "The character encoding.", default: "UTF-8" as string | null },
  bom: booleanOption({
    description: "Whether to start with a byte-order mark, by which Excel knows UTF-8. UTF-16 and UTF-32 get one.",
    default: null,
  }),
  compression: compressionOption("A name that ends in `.gz` implies gzip."),
  escape_formulas: booleanOption({
    description: "Whether to put `'` before text that a spreadsheet would take for a formula.",
    default: false,
  }),
};

export const tsvWriteOptions = { ...csvWriteOptions, sep: separatorOption<string>("What separates fields.", "\t") };

export type CsvWriteOptions = OptionValues<typeof csvWriteOptions>;
