import { quoteForMessage, SqlError, SqlState } from "../../../columns/errors.ts";
import { memoize } from "../../text/memoize.ts";
import type { Reading } from "../clock.ts";
import type { Moment } from "./moment.ts";

export type Writer = (moment: Moment) => string;
/** Gives a fault's SQLSTATE for text that does not fit the pattern, or that spells no time. */
export type Reader = (text: string) => Reading | string;

/** One of the two languages in which the layout of a time is described. */
export interface PatternLanguage {
  writer(pattern: string): Writer;
  reader(pattern: string): Reader;
  /** The most that writing by the pattern may need to know of a time. */
  needs(pattern: string): "day" | "clock" | "zone";
}

const LONGEST_PATTERN = 1000;

export function invalidPattern(pattern: string, reason: string, hint?: string): SqlError {
  const message = `the pattern ${quoteForMessage(pattern)} is not valid: ${reason}`;
  return new SqlError(SqlState.invalidDatetimeFormat, message, { hint });
}

/** Compiles each pattern once, and a constant one now, so that its faults show before any row is read. */
export function compiling<T>(compile: (pattern: string) => T, constant: unknown): (pattern: string) => T {
  const get = memoize((pattern) => {
    if (pattern.length <= LONGEST_PATTERN) return compile(pattern);
    throw new SqlError(SqlState.programLimitExceeded, `a pattern may have at most ${LONGEST_PATTERN} characters`);
  });
  if (typeof constant === "string") get(constant);
  return get;
}

export function writerOf(pieces: readonly Writer[]): Writer {
  return (moment) => {
    let text = "";
    for (const write of pieces) text += write(moment);
    return text;
  };
}
