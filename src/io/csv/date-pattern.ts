import * as Step from "../../kernels/assembly/csv/protocol.ts";

export interface DatePattern {
  /** The steps that the kernel follows. */
  readonly steps: Uint8Array;
  readonly hasTime: boolean;
  readonly text: string;
}

export const LONGEST_PATTERN_BYTES = 256;

/** Each step with its spellings, in Spark's letters and in those of strftime. */
const SPELLINGS: readonly [RegExp, number][] = [
  [/^(yy|%y)$/, Step.SHORT_YEAR],
  [/^(y|yyyy|uuuu|YYYY|%Y)$/, Step.YEAR],
  [/^(MM?|%m)$/, Step.MONTH],
  [/^(MMMM?|%[bB])$/, Step.MONTH_NAME],
  [/^(dd?|DD|%d)$/, Step.DAY],
  [/^(HH?|hh?|%[HI])$/, Step.HOUR],
  [/^(mm?|%M)$/, Step.MINUTE],
  [/^(ss?|%S)$/, Step.SECOND],
  [/^(S+|%f)$/, Step.FRACTION],
  [/^(a|%p)$/, Step.MERIDIEM],
  [/^(X+|x+|Z+|%z)$/, Step.ZONE],
  [/^(E+|%[aA])$/, Step.WEEKDAY],
  [/^\[$/, Step.OPTIONAL_START],
  [/^]$/, Step.OPTIONAL_END],
];

export function tokensOf(text: string): string[] {
  // Among strftime's directives, letters stand for themselves.
  return text.includes("%")
    ? (text.match(/%.?|[^%]+/gs) ?? []).map((token) => (token.startsWith("%") ? token : `'${token}'`))
    : (text.match(/'[^']+'|([a-zA-Z])\1*|./gsu) ?? []);
}

export const literalOf = (token: string): string => token.replace(/^'(.+)'$/, "$1");

export function stepsOf(token: string): (number | undefined)[] {
  if (/^[a-z%[\]]/i.test(token)) return [SPELLINGS.find(([spelling]) => spelling.test(token))?.[1]];
  return Array.from(Buffer.from(literalOf(token)), (byte) => (byte >= 0x20 ? byte : undefined));
}

/** Takes a pattern such as `dd/MM/yyyy` or `%d/%m/%Y`, and gives undefined for one that cannot be followed. */
export function compileDatePattern(text: string): DatePattern | undefined {
  if (Buffer.byteLength(text) >= LONGEST_PATTERN_BYTES) return undefined;
  const tokens = tokensOf(text);
  const steps = tokens.flatMap(stepsOf);
  const count = (...wanted: number[]): number => steps.filter((step) => wanted.includes(step as number)).length;
  const isDate = count(Step.YEAR, Step.SHORT_YEAR) === 1 && count(Step.MONTH, Step.MONTH_NAME) === 1;
  if (!isDate || count(Step.DAY) > 1 || steps.includes(undefined)) return undefined;
  const brackets = tokens.filter((token) => token === "[" || token === "]").join("");
  if (brackets.replaceAll("[]", "") !== "") return undefined;
  const hasTime = count(Step.HOUR, Step.MINUTE, Step.SECOND, Step.FRACTION, Step.MERIDIEM, Step.ZONE) > 0;
  return { steps: Uint8Array.from([...(steps as number[]), Step.END]), hasTime, text };
}
