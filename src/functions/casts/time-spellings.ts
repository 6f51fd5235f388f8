import { dayOf } from "../../columns/calendar.ts";
import { unsupported } from "../../columns/errors.ts";
import { formatDate, textFormatter } from "../../columns/text.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import { TIMESTAMPTZ } from "../../columns/types.ts";
import { DAY_NAMES, MONTH_NAMES } from "../datetime/fields.ts";
import type { CallContext } from "../declaration.ts";

// The other ways to write a date or a time. Each is rewritten as ISO 8601, and then read as that is.

const DAYS_FROM_TODAY = new Map([
  ["yesterday", -1],
  ["today", 0],
  ["tomorrow", 1],
]);

function wordAsIso(word: string, { now, timeZone }: CallContext): string | undefined {
  if (word === "epoch") return "1970-01-01 00:00:00Z";
  if (word === "now") return textFormatter(TIMESTAMPTZ, timeZone)(now);
  const days = DAYS_FROM_TODAY.get(word);
  return days === undefined ? undefined : formatDate(dayOf(timeZoneNamed(timeZone).toLocal(now)) + days);
}

const namesPattern = (names: string[]): string => names.map((name) => `${name}|${name.slice(0, 3)}`).join("|");
const WEEKDAY = new RegExp(`^(?:${namesPattern(DAY_NAMES)}),?\\s+`, "i");
const MONTH = `(?<month>${namesPattern(MONTH_NAMES)}|sept)`;
const DAY = "(?<day>\\d\\d?)";
const YEAR = "(?<year>\\d{4}|\\d\\d)";
const GAP = "[\\s,/.-]+";

/** Where the order is in doubt the month comes first, as under PostgreSQL's default DateStyle. */
const LAYOUTS = [
  `${YEAR}(?<month>\\d\\d)(?<day>\\d\\d)`,
  `(?<year>\\d{4})[/.-](?<month>\\d\\d?)[/.-]${DAY}`,
  `(?<month>\\d\\d?)[/.-]${DAY}[/.-]${YEAR}`,
  `(?<year>\\d{4})${GAP}${MONTH}${GAP}${DAY}`,
  `${MONTH}${GAP}${DAY}${GAP}${YEAR}`,
  `${DAY}${GAP}${MONTH}${GAP}${YEAR}`,
].map((layout) => new RegExp(`^${layout}(?:(?:T|,?\\s+)(?<clock>.*))?$`, "i"));

function clockAsIso(clock: string): string {
  const twelveHour = /^(0?\d|1[0-2])(:[\d:.]+)\s*([ap])m\b(.*)$/i.exec(clock);
  if (!twelveHour) return clock.replace(/^(\d\d)(\d\d)(\d\d)?(?!\d)/, (_, h, m, s = "00") => `${h}:${m}:${s}`);
  const [, hour, rest, half, zone] = twelveHour;
  return `${(Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0)}${rest}${zone}`;
}

function layoutAsIso(text: string): string | undefined {
  const dated = text.replace(WEEKDAY, "");
  const parts = LAYOUTS.find((layout) => layout.test(dated))?.exec(dated)?.groups;
  if (!parts) return undefined;
  const { year, month, day, clock = "" } = parts;
  const century = year.length > 2 ? "" : Number(year) < 70 ? "20" : "19";
  const named = MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(month.toLowerCase()));
  return `${century}${year}-${named < 0 ? month : named + 1}-${day} ${clockAsIso(clock)}`;
}

const PLAINLY_ISO = /^\d{4}-\d\d-\d\d(?:$|[ T]\d\d:[\d:.+Z-]+$)/;

function postgresAsIso(text: string, context: CallContext): string {
  if (PLAINLY_ISO.test(text)) return text;
  const trimmed = text.trim();
  if (/^[+-]?infinity$/i.test(trimmed))
    throw unsupported(`the time '${trimmed}'`, undefined, "Use NULL, or a far date such as '9999-12-31'.");
  // Spark takes a lone number for a year, and PostgreSQL does not.
  return wordAsIso(trimmed.toLowerCase(), context) ?? layoutAsIso(trimmed) ?? (/^\d+$/.test(trimmed) ? "" : text);
}

/** Extends a reader of ISO 8601 to the dialect's spellings. Spark knows words such as `today` only in constants. */
export function withSpellings<T>(
  read: (text: string) => T,
  context: CallContext,
  isConstant: boolean,
): (text: string) => T {
  if (context.dialect === "postgres") return (text) => read(postgresAsIso(text, context));
  return isConstant ? (text) => read(wordAsIso(text.trim().toLowerCase(), context) ?? text) : read;
}
