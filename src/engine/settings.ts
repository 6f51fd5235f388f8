import { DEFAULT_SCHEMA } from "../catalog/catalog.ts";
import { DIALECTS, type Dialect, type SyntaxOptions } from "../columns/dialect.ts";
import { quoteForMessage, SqlError, SqlState } from "../columns/errors.ts";
import { didYouMean } from "../columns/suggest.ts";
import { timeZoneNamed } from "../columns/time-zone.ts";
import { readBoolean } from "../functions/casts/read-numbers.ts";

export interface SettingDeclaration {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly description: string;
  readonly default: string;
  /** Completes "must be ...". Absent for a setting that can only be read. */
  readonly accepts?: string;
  /** Clients are told its value when they connect, and whenever it changes. */
  readonly reported?: boolean;
  /** The value in its one spelling, or undefined if it is not acceptable. */
  normalize?(value: string): string | undefined;
}

const anyText = { accepts: "text", normalize: (value: string) => value };

function flag(on: string, off: string): Pick<SettingDeclaration, "accepts" | "normalize"> {
  return {
    accepts: `${on} or ${off}`,
    normalize: (value) => (readBoolean(value) === undefined ? undefined : readBoolean(value) ? on : off),
  };
}

function oneOf(...choices: string[]): Pick<SettingDeclaration, "accepts" | "normalize"> {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");
  return {
    accepts: choices.join(" or "),
    normalize: (value) => choices.find((choice) => plain(choice) === plain(value)),
  };
}

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 };

function normalizeDuration(value: string): string | undefined {
  const [, amount, unit = "ms"] = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|min|h|d)?\s*$/.exec(value) ?? [];
  const milliseconds = Math.ceil(Number(amount) * MILLISECONDS[unit]);
  return milliseconds < 2 ** 31 ? String(milliseconds) : undefined;
}

export const SETTINGS: readonly SettingDeclaration[] = [
  {
    name: "dialect",
    description: "Decides what the two dialects would otherwise do differently.",
    default: "hive",
    ...oneOf(...DIALECTS),
  },
  {
    name: "TimeZone",
    aliases: ["spark.sql.session.timeZone"],
    description: "The zone in which TIMESTAMPTZ values are read and shown.",
    default: "UTC",
    reported: true,
    accepts: "a zone's name or offset",
    normalize: (value) => timeZoneNamed(value) && value,
  },
  {
    name: "search_path",
    description: "The schemas in which names are looked for. New objects go in the first.",
    default: DEFAULT_SCHEMA,
    ...anyText,
  },
  {
    name: "standard_conforming_strings",
    description: "Off, a backslash in '…' starts one of Hive's escapes.",
    default: "on",
    reported: true,
    ...flag("on", "off"),
  },
  {
    name: "spark.sql.ansi.doubleQuotedIdentifiers",
    description: 'False, every "…" is a string.',
    default: "true",
    ...flag("true", "false"),
  },
  {
    name: "statement_timeout",
    description: "Cancels a statement after so many milliseconds; 0 for never.",
    default: "0",
    accepts: "a duration such as 500 or '30s'",
    normalize: normalizeDuration,
  },
  {
    name: "client_min_messages",
    description: "The least severe messages that are sent.",
    default: "notice",
    ...oneOf("notice", "warning", "error"),
  },
  { name: "application_name", description: "The client's name for itself.", default: "", reported: true, ...anyText },
  {
    name: "client_encoding",
    description: "Text is always UTF-8.",
    default: "UTF8",
    reported: true,
    accepts: "UTF8",
    normalize: (value) => (/^'?(utf-?8|unicode|sql_ascii)'?$/i.test(value) ? "UTF8" : undefined),
  },
  {
    name: "DateStyle",
    description: "Dates are always written as in ISO 8601.",
    default: "ISO, MDY",
    reported: true,
    accepts: "ISO",
    normalize: (value) => (/^iso(,\s*(mdy|dmy|ymd))?$/i.test(value) ? "ISO, MDY" : undefined),
  },
  {
    name: "IntervalStyle",
    description: "How intervals are written.",
    default: "postgres",
    reported: true,
    ...oneOf("postgres"),
  },
  {
    name: "extra_float_digits",
    description: "Floating-point numbers always have the digits that they need.",
    default: "1",
    ...oneOf("0", "1", "2", "3"),
  },
  {
    name: "server_version",
    description: "The PostgreSQL version that clients should assume.",
    default: "15.0",
    reported: true,
  },
  { name: "server_encoding", description: "How text is stored.", default: "UTF8", reported: true },
  { name: "integer_datetimes", description: "Timestamps are whole microseconds.", default: "on", reported: true },
  { name: "transaction_isolation", description: "A transaction reads one snapshot.", default: "repeatable read" },
];

const byName = new Map(
  SETTINGS.flatMap((setting) =>
    [setting.name, ...(setting.aliases ?? [])].map((name) => [name.toLowerCase(), setting]),
  ),
);

export function isKnownSetting(name: string): boolean {
  return byName.has(name.toLowerCase());
}

export function findSetting(name: string): SettingDeclaration {
  const setting = byName.get(name.toLowerCase());
  if (setting) return setting;
  const hint =
    didYouMean(
      name,
      SETTINGS.map((known) => known.name),
    ) ?? "SHOW ALL lists the settings.";
  throw new SqlError(SqlState.undefinedObject, `there is no setting "${name}"`, { hint });
}

/** An immutable set of values, so that a transaction can put the old ones back. */
export class Settings {
  private readonly values: ReadonlyMap<string, string>;

  constructor(values: ReadonlyMap<string, string> = new Map()) {
    this.values = values;
  }

  get(name: string): string {
    const setting = findSetting(name);
    return this.values.get(setting.name) ?? setting.default;
  }

  with(name: string, given: string): Settings {
    const setting = findSetting(name);
    if (!setting.normalize)
      throw new SqlError(SqlState.cantChangeSetting, `the setting "${setting.name}" cannot be changed`);
    const value = setting.normalize(given);
    if (value !== undefined) return new Settings(new Map(this.values).set(setting.name, value));
    throw new SqlError(
      SqlState.invalidParameterValue,
      `"${setting.name}" must be ${setting.accepts}, not ${quoteForMessage(given)}`,
    );
  }

  get syntax(): SyntaxOptions {
    return {
      dialect: this.get("dialect") as Dialect,
      doubleQuotedIdentifiers: this.get("spark.sql.ansi.doubleQuotedIdentifiers") === "true",
      standardConformingStrings: this.get("standard_conforming_strings") === "on",
    };
  }

  get searchPath(): string[] {
    return this.get("search_path")
      .split(",")
      .map((schema) => schema.trim().replace(/^"(.*)"$/, "$1"));
  }
}
