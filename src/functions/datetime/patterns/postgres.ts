import { SqlState, unsupported } from "../../../columns/errors.ts";
import { TimeZone } from "../../../columns/time-zone.ts";
import type { Interval } from "../../../columns/value.ts";
import { momentOfInterval, padded } from "./moment.ts";
import { invalidPattern, type PatternLanguage, type Reader, type Writer, writerOf } from "./pattern.ts";
import { KEYWORDS, type Keyword, type NumberKeyword } from "./postgres-keywords.ts";
import { readingOf, Scanner } from "./scanner.ts";

// PostgreSQL's templates. Reading is lenient: any separator stands for any other, and the text may end early.

interface Field {
  /** In upper case. */
  name: string;
  keyword: Keyword;
  /** Set by the prefixes FM and TM. */
  unpadded: boolean;
  /** `TH` or `th`. */
  ordinal?: string;
}

/** A field, or one character that stands for itself. */
type Token = Field | string;

const NAMES = [...KEYWORDS.keys()]
  .sort((a, b) => b.length - a.length)
  .join("|")
  .replaceAll(".", "\\.");
const TOKEN = new RegExp(`(FM|fm|TM|tm)?(${NAMES})(TH|th)?|"((?:\\\\.|[^"])*)"?|FM|fm|FX|fx|\\\\(")|(.)`, "gsu");

function tokensOf(template: string): Token[] {
  return [...template.matchAll(TOKEN)].flatMap(([, prefix, name, ordinal, quoted, quote, other]): Token[] => {
    const keyword = KEYWORDS.get(name);
    if (keyword) return [{ name: name.toUpperCase(), keyword, unpadded: prefix !== undefined, ordinal }];
    return [...(quoted?.replace(/\\(.)/gsu, "$1") ?? quote ?? other ?? "")];
  });
}

function ordinalSuffix(number: number): string {
  const size = Math.abs(number);
  return size % 100 >= 11 && size % 100 <= 13 ? "th" : (["th", "st", "nd", "rd"][size % 10] ?? "th");
}

function tokenWriter(token: Token): Writer {
  if (typeof token === "string") return () => token;
  const { keyword, unpadded, ordinal } = token;
  if (keyword.kind === "text") return (moment) => keyword.of(moment).padEnd(unpadded ? 0 : keyword.width);
  const width = unpadded && !keyword.alwaysPadded ? 0 : keyword.width;
  if (!ordinal) return (moment) => padded(keyword.of(moment), width);
  return (moment) => {
    const suffix = ordinalSuffix(keyword.of(moment));
    return padded(keyword.of(moment), width) + (ordinal === "TH" ? suffix.toUpperCase() : suffix);
  };
}

/** Intervals have no place in the calendar. Unless the template shows their days, those count as hours. */
export function intervalWriter(template: string): (interval: Interval) => string {
  const tokens = tokensOf(template);
  const writers = tokens.map((token): Writer => {
    if (typeof token === "string" || /^(MM|DD|HH\d*|MI|SS+|MS|US|FF\d)$/.test(token.name)) return tokenWriter(token);
    if (token.name !== "YYYY") throw invalidPattern(template, `an interval has no "${token.name}"`);
    return (moment) => padded(moment.year, token.unpadded ? 0 : 4);
  });
  const write = writerOf(writers);
  const largestUnit = hasField(tokens, /^DD$/) ? "day" : "hour";
  return (interval) => write(momentOfInterval(interval, largestUnit));
}

type Step = (scanner: Scanner) => boolean;

const BLANKS = /\s*/y;
const SEPARATOR = /[^\p{L}\d]/uy;
const isSeparator = (character: string): boolean => !/[\p{L}\d]/u.test(character);

function numberStep({ unpadded, ordinal }: Field, { width, store }: NumberKeyword, next: Token | undefined): Step {
  const isDigitNext = typeof next === "string" ? /\d/.test(next) : next?.keyword.kind === "number";
  const isFixed = isDigitNext && !unpadded && !ordinal;
  return (scanner) => {
    const digits = isFixed ? Math.min(width, scanner.digitsAhead()) : scanner.digitsAhead();
    if (digits === 0 || digits > 9 || (isFixed && digits < width)) return false;
    const value = scanner.number(digits);
    if (ordinal) scanner.at += 2;
    return store?.(scanner, value, digits) === true;
  };
}

function stepOf(token: Token, next: Token | undefined): Step {
  if (typeof token === "string") {
    const skipped = isSeparator(token) ? SEPARATOR : /./suy;
    return (scanner) => {
      scanner.match(skipped);
      return true;
    };
  }
  const { keyword, name } = token;
  const read = keyword.kind === "text" ? keyword.read : keyword.store && numberStep(token, keyword, next);
  if (!read) throw unsupported(`reading "${name}" from text`);
  return (scanner) => {
    scanner.match(BLANKS);
    const isRead = read(scanner);
    // Blanks after a field are free, unless the template has its own to match them.
    if (next !== " ") scanner.match(BLANKS);
    return isRead;
  };
}

function hasField(tokens: Token[], names: RegExp): boolean {
  return tokens.some((token) => typeof token !== "string" && names.test(token.name));
}

function checkFields(template: string, tokens: Token[]): void {
  const has = (names: RegExp): boolean => hasField(tokens, names);
  if (has(/^I/) && has(/^(Y+|MM|MON|MONTH|RM|W+|D+)$/)) {
    throw invalidPattern(template, "it mixes ISO weeks with the ordinary calendar");
  }
  if (has(/^(IW|ID)$/) && !has(/^IY*$/)) throw invalidPattern(template, "an ISO week needs its year, IYYY");
}

function reader(template: string): Reader {
  const tokens = tokensOf(template);
  checkFields(template, tokens);
  const steps = tokens.map((token, i) => stepOf(token, tokens[i + 1]));
  return (text) => {
    const scanner = new Scanner(text.trim());
    for (const step of steps) if (!scanner.isAtEnd && !step(scanner)) return SqlState.invalidDatetimeFormat;
    const { offsetSign = 1, offsetHours, offsetMinutes = 0 } = scanner.parts;
    if (offsetHours !== undefined) {
      if (offsetHours > 15 || offsetMinutes > 59) return SqlState.datetimeFieldOverflow;
      scanner.zone = new TimeZone(() => offsetSign * (offsetHours * 3600 + offsetMinutes * 60));
    }
    return readingOf(scanner, 0) ?? SqlState.datetimeFieldOverflow;
  };
}

export const postgresTemplates: PatternLanguage = {
  writer: (template) => writerOf(tokensOf(template).map(tokenWriter)),
  reader,
  needs: (template) => {
    const tokens = tokensOf(template);
    if (hasField(tokens, /^(TZ|OF)/)) return "zone";
    return hasField(tokens, /^(HH|MI|SS|MS|US|FF|[AP]\.?M)/) ? "clock" : "day";
  },
};
