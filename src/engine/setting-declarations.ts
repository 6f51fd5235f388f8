import { DEFAULT_SCHEMA } from "../catalog/catalog.ts";
import { DIALECTS } from "../columns/dialect.ts";
import { timeZoneNamed } from "../columns/time-zone.ts";
import { readBoolean } from "../functions/casts/read-numbers.ts";
import { MAX_NAME_LENGTH } from "../parser/lexer.ts";

export interface SettingDeclaration {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly description: string;
  readonly default: string;
  /** Completes "must be ...". Absent for a setting that can only be read. */
  readonly accepts?: string;
  /** Clients are told its value when they connect, and whenever it changes. */
  readonly reported?: boolean;
  /** Makes it last for one transaction only, and names the setting whose value it has until it is set. */
  readonly follows?: string;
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

const duration = { accepts: "a duration such as 500 or '30s'", normalize: normalizeDuration };

/** A snapshot gives all that the weaker levels promise. */
const isolation = {
  description: "A transaction reads one snapshot.",
  default: "repeatable read",
  accepts: "repeatable read, or a weaker level",
  normalize: (value: string) =>
    /^(repeatable read|read (un)?committed)$/i.test(value) ? "repeatable read" : undefined,
};

/** What clients ask about, and only one answer is true of. */
const FIXED: [name: string, value: string, description: string][] = [
  ["server_version_num", "150000", "The server's version, as a number."],
  ["lc_collate", "C", "Text sorts by code point."],
  ["lc_ctype", "C.UTF-8", "Letter case follows Unicode."],
  ["max_identifier_length", String(MAX_NAME_LENGTH), "The longest name, in characters."],
  ["max_index_keys", "32", "How many columns of a key clients should look for."],
  ["default_table_access_method", "heap", "The one way of storing a table that the catalog lists."],
];

/** What clients set out of habit, for features that do not exist here. */
const WITHOUT_EFFECT: [name: string, value: string][] = [
  ["jit", "off"],
  ["lock_timeout", "0"],
  ["row_security", "on"],
  ["escape_string_warning", "off"],
  ["check_function_bodies", "on"],
  ["synchronize_seqscans", "off"],
  ["lc_messages", "C"],
  ["default_table_access_method", "heap"],
  ["default_tablespace", ""],
];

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
    ...duration,
  },
  {
    name: "idle_in_transaction_session_timeout",
    description: "Ends a connection that has left a transaction waiting for so many milliseconds; 0 for never.",
    default: "0",
    ...duration,
  },
  {
    name: "default_transaction_read_only",
    description: "Whether a transaction refuses to write, unless it is begun with READ WRITE.",
    default: "off",
    reported: true,
    ...flag("on", "off"),
  },
  {
    name: "transaction_read_only",
    description: "Whether the current transaction refuses to write.",
    default: "off",
    follows: "default_transaction_read_only",
    ...flag("on", "off"),
  },
  {
    name: "client_min_messages",
    description: "The least severe messages that are sent.",
    default: "notice",
    accepts: "notice or warning or error",
    normalize: (value) =>
      /^(debug\d?|log|info)$/i.test(value) ? "notice" : /^(notice|warning|error)$/i.exec(value)?.[0].toLowerCase(),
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
  { name: "transaction_isolation", ...isolation },
  { name: "default_transaction_isolation", ...isolation },
  { name: "bytea_output", description: "How BINARY values are written.", default: "hex", ...oneOf("hex") },
  {
    name: "password_encryption",
    description: "How passwords are kept.",
    default: "scram-sha-256",
    ...oneOf("scram-sha-256"),
  },
  { name: "memory_limit", description: "What --memory-limit is.", default: "" },
  { name: "session_authorization", description: "The session's user.", default: "", reported: true },
  { name: "is_superuser", description: "Whether the user was an admin on connecting.", default: "on", reported: true },
  { name: "in_hot_standby", description: "The server is never a replica.", default: "off", reported: true },
  ...FIXED.map(([name, value, description]) => ({ name, description, default: value })),
  ...WITHOUT_EFFECT.map(([name, value]) => ({ name, description: "Has no effect.", default: value, ...anyText })),
];
