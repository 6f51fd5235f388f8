import { booleanOption, type OptionDeclaration, type OptionValues, textOption } from "../../columns/options.ts";
import { compileDatePattern } from "./date-pattern.ts";

type Described<T> = Pick<OptionDeclaration<T>, "description" | "default" | "aliases">;

function checkedOption<T extends string | null>(
  option: Described<T>,
  accepts: string,
  isValid: (text: string) => boolean,
): OptionDeclaration<T | string> {
  const parse = (value: unknown): string | undefined => {
    const text = value === "\\t" ? "\t" : String(value);
    return isValid(text) ? text : undefined;
  };
  return { ...option, accepts, parse };
}

const separatorOption = (description: string, separator: string | null): OptionDeclaration<string | null> =>
  checkedOption(
    { description, default: separator, aliases: ["delimiter", "delim", "separator"] },
    "one to eight bytes of text without a line break",
    (text) => /^[^\r\n]+$/.test(text) && Buffer.byteLength(text) <= 8,
  );

const markOption = <T extends string | null>(option: Described<T>): OptionDeclaration<T | string> =>
  checkedOption(option, "one punctuation mark, or ''", (text) => /^[!-/:-@[-`{-~]?$/.test(text));

const patternOption = (description: string, example: string): OptionDeclaration<string | null> =>
  checkedOption(
    { description, default: null },
    `a pattern with a year and a month, such as '${example}'`,
    (text) => compileDatePattern(text) !== undefined,
  );

export const csvOptions = {
  sep: separatorOption("What separates fields; `\\t` is a tab. Detected among comma, semicolon, tab and bar.", null),
  header: booleanOption({ description: "Whether the first record names the columns. Detected.", default: null }),
  quote: markOption({ description: "The character around quoted fields; `''` turns quoting off.", default: '"' }),
  escape: markOption({
    description: "A character that escapes a quote inside quotes, such as a backslash. Doubling the quote always does.",
    default: null,
  }),
  null_value: textOption({
    description: "Text that means NULL, in every column.",
    default: null,
    aliases: ["nullstr"],
  }),
  infer_schema: booleanOption({ description: "Whether to find types; if not, all is `STRING`.", default: true }),
  normalize_names: booleanOption({
    description: "Whether to turn names such as `Hours-Per-Week` into `hours_per_week`.",
    default: false,
  }),
  date_format: patternOption("How dates are written, such as `dd/MM/yyyy`. A time of day may follow.", "dd/MM/yyyy"),
  timestamp_format: patternOption("How timestamps are written, such as `dd/MM/yyyy HH.mm`.", "dd/MM/yyyy HH:mm:ss"),
  ignore_leading_white_space: booleanOption({ description: "Whether to drop blanks before a field.", default: true }),
  ignore_trailing_white_space: booleanOption({ description: "Whether to drop blanks after a field.", default: true }),
  multi_line: booleanOption({ description: "No effect: quoted fields may always hold line breaks.", default: true }),
  encoding: checkedOption(
    { description: "The file's character encoding.", default: "UTF-8", aliases: ["charset"] },
    "'UTF-8'",
    (text) => /^utf-?8$/i.test(text),
  ),
  mode: checkedOption(
    { description: "What a malformed record does: it fails the statement.", default: "FAILFAST" },
    "'FAILFAST'",
    (text) => /^failfast$/i.test(text),
  ),
};

export const tsvOptions = { ...csvOptions, sep: separatorOption("What separates fields.", "\t") };

export type CsvOptions = OptionValues<typeof csvOptions>;
