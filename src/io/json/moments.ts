// Dates and times in text: ISO 8601, or a pattern in the letters that CSV takes.
import { daysFromCivil, isValidDate, MICROS_PER_SECOND } from "../../columns/calendar.ts";
import * as Step from "../../kernels/assembly/csv/protocol.ts";
import { literalOf, stepsOf, tokensOf } from "../csv/date-pattern.ts";

export interface Moment {
  readonly days: number;
  readonly micros: number;
  /** Seconds east of Greenwich. */
  readonly offset?: number;
}

const FULL_MONTHS = "january february march april may june july august september october november december".split(" ");
const MONTHS = FULL_MONTHS.map((name) => name.slice(0, 3));
/** Two-digit years run from 1969 to 2068. */
const FIRST_SHORT_YEAR = 69;
const ZONE = String.raw`Z|UTC|[+-]\d\d(?::?[0-5]\d){0,2}`;

/** A regular expression, and the step that each of its groups is for. */
type Spelling = readonly [expression: RegExp, steps: readonly number[]];

const ISO: Spelling = [
  new RegExp(
    String.raw`^([+-]?\d{4,7})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(${ZONE})?)?$`,
    "i",
  ),
  [Step.YEAR, Step.MONTH, Step.DAY, Step.HOUR, Step.MINUTE, Step.SECOND, Step.FRACTION, Step.ZONE],
];

const EXPRESSIONS = new Map([
  [Step.YEAR, String.raw`\d{4}`],
  [Step.SHORT_YEAR, String.raw`\d\d`],
  [Step.MONTH_NAME, [...new Set([...FULL_MONTHS, ...MONTHS])].join("|")],
  [Step.WEEKDAY, "mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day"],
  [Step.FRACTION, String.raw`\d{1,9}`],
  [Step.MERIDIEM, "[ap]m"],
  [Step.ZONE, ZONE],
  ...[Step.MONTH, Step.DAY, Step.HOUR, Step.MINUTE, Step.SECOND].map((step) => [step, String.raw`\d\d?`] as const),
]);

/** A pattern's own text is escaped. The option allows no part twice and few optional ones, so matching is quick. */
function spellingOf(pattern: string): Spelling {
  const steps: number[] = [];
  const parts = tokensOf(pattern).map((token) => {
    const step = stepsOf(token)[0] as number;
    if (step === Step.OPTIONAL_START) return "(?:";
    if (step === Step.OPTIONAL_END) return ")?";
    if (!EXPRESSIONS.has(step)) return literalOf(token).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    steps.push(step);
    return `(${EXPRESSIONS.get(step)})`;
  });
  return [new RegExp(`^${parts.join("")}$`, "i"), steps];
}

function offsetOf(zone: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = zone.match(/\d\d/g)?.map(Number) ?? [];
  return (zone[0] === "-" ? -1 : 1) * (3600 * hours + 60 * minutes + seconds);
}

/** Reads by the pattern, or as ISO 8601 if there is none. Gives undefined for text that does not fit. */
export function momentReader(pattern: string | null): (text: string) => Moment | undefined {
  const [expression, steps] = pattern === null ? ISO : spellingOf(pattern);
  return (text) => {
    const match = expression.exec(text);
    if (!match) return undefined;
    const part = (step: number): string | undefined =>
      steps.includes(step) ? match[steps.indexOf(step) + 1] : undefined;
    const [shortYear, monthName, meridiem, zone] = [Step.SHORT_YEAR, Step.MONTH_NAME, Step.MERIDIEM, Step.ZONE].map(
      part,
    );
    const year = shortYear
      ? Number(shortYear) + (Number(shortYear) < FIRST_SHORT_YEAR ? 2000 : 1900)
      : Number(part(Step.YEAR));
    const month = monthName ? MONTHS.indexOf(monthName.slice(0, 3).toLowerCase()) + 1 : Number(part(Step.MONTH));
    const day = Number(part(Step.DAY) ?? 1);
    const [shown, minute, second] = [Step.HOUR, Step.MINUTE, Step.SECOND].map((step) => Number(part(step) ?? 0));
    const hour = meridiem ? (shown % 12) + (/^p/i.test(meridiem) ? 12 : 0) : shown;
    const offset = zone ? offsetOf(zone) : undefined;
    const isTime = shown <= (meridiem ? 12 : 23) && minute <= 59 && second <= 59 && Math.abs(offset ?? 0) <= 18 * 3600;
    const days = daysFromCivil(year, month, day);
    if (!isTime || !isValidDate(year, month, day) || days !== (days | 0)) return undefined;
    const fraction = Number((part(Step.FRACTION) ?? "").slice(0, 6).padEnd(6, "0"));
    return { days, micros: (3600 * hour + 60 * minute + second) * MICROS_PER_SECOND + fraction, offset };
  };
}
