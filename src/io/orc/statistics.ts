// What we write of each stretch of a column, and of stripes and the file, so that readers can skip them.
import { formatDecimal } from "../../columns/text.ts";
import { compareValues, type Exact, toExact, type Value } from "../../columns/value.ts";
import type { Statistics } from "./messages.ts";
import type { Column } from "./schema.ts";

export interface Summary {
  /** Of the values that are not NULL. */
  readonly count: number;
  readonly hasNull: boolean;
  readonly min?: Value;
  readonly max?: Value;
  /** Of floats, of the lengths of text or binary, or of the booleans that are true. */
  readonly sum?: number;
  /** Then `min` or `max` is only a bound, because the text itself is too long. */
  readonly isMinCut?: boolean;
  readonly isMaxCut?: boolean;
}

/** In characters. The usual limit is 1024 bytes. */
const LONGEST_BOUND = 256;

/** Text that is above all that starts with these characters, if there is any. */
function above(characters: readonly string[]): string | undefined {
  const last = characters.findLastIndex((character) => character !== "\u{10ffff}");
  if (last < 0) return undefined;
  const next = (characters[last].codePointAt(0) as number) + 1;
  return characters.slice(0, last).join("") + String.fromCodePoint(next === 0xd800 ? 0xe000 : next);
}

export function textRange(min: string, max: string): Partial<Summary> {
  const [low, high] = [min, max].map((text) => Array.from(text.slice(0, 2 * LONGEST_BOUND + 2)));
  const isMinCut = low.length > LONGEST_BOUND;
  const upper = high.length > LONGEST_BOUND ? above(high.slice(0, LONGEST_BOUND)) : undefined;
  return { min: low.slice(0, LONGEST_BOUND).join(""), max: upper ?? max, isMinCut, isMaxCut: upper !== undefined };
}

export function mergeSummaries(summaries: readonly Summary[]): Summary {
  let [count, sum] = [0, 0];
  let least: Summary | undefined;
  let greatest: Summary | undefined;
  for (const each of summaries) {
    count += each.count;
    sum += each.sum ?? 0;
    if (each.min === undefined || each.max === undefined) continue;
    if (!least || compareValues(each.min, least.min as Value) < 0) least = each;
    if (!greatest || compareValues(each.max, greatest.max as Value) > 0) greatest = each;
  }
  const hasNull = summaries.some((each) => each.hasNull);
  return {
    count,
    hasNull,
    sum,
    min: least?.min,
    max: greatest?.max,
    isMinCut: least?.isMinCut,
    isMaxCut: greatest?.isMaxCut,
  };
}

function floorToMillis(micros: Exact): Exact {
  const wide = BigInt(micros);
  return toExact((wide < 0n ? wide - 999n : wide) / 1000n);
}

function typedPartOf({ kind, type }: Column, { min, max, sum = 0, isMinCut, isMaxCut }: Summary): Statistics {
  const range = <From, To>(convert: (value: From) => To): { min?: To; max?: To } =>
    min === undefined ? {} : { min: convert(min as From), max: convert(max as From) };
  const exactRange = (): { min?: Exact; max?: Exact } => range((value: Exact) => value);
  switch (kind) {
    case "boolean":
      return { booleans: { trueCount: [sum] } };
    case "byte":
    case "short":
    case "int":
    case "long":
      return { integers: exactRange() };
    case "float":
    case "double":
      // Java orders -0 before 0, and SQL holds them equal.
      return { doubles: { ...range(Number), ...(min === 0 && { min: -0 }), ...(max === 0 && { max: 0 }), sum } };
    case "decimal":
      return { decimals: range((value: Exact) => formatDecimal(value, "scale" in type ? type.scale : 0)) };
    case "string":
      return { strings: { [isMinCut ? "below" : "min"]: min, [isMaxCut ? "above" : "max"]: max, sum } };
    case "binary":
      return { binaries: { sum } };
    case "date":
      return { dates: exactRange() };
    case "timestamp":
    case "instant":
      return { timestamps: range(floorToMillis) };
    default:
      return {};
  }
}

export function statisticsOf(column: Column, summary: Summary): Statistics {
  return { count: summary.count, hasNull: Number(summary.hasNull), ...typedPartOf(column, summary) };
}
