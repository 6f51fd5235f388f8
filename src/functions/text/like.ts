import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { BOOLEAN, STRING } from "../../columns/types.ts";
import { type Call, type FunctionFamily, type ScalarOverload, scalar } from "../declaration.ts";
import { type Candidate, choose } from "../overloads.ts";
import { countCharacters, isPostgres, offsetAfter, widthAt } from "./characters.ts";
import { memoize } from "./memoize.ts";
import { compileRegex } from "./regex.ts";
import { similarToRegex } from "./regex-syntax.ts";
import { partsMatcher } from "./utf8-kernels.ts";

/*
 * A pattern is cut at `%` into segments, and each segment at `_` into literals: `a_c%d%` is [[a, c], [d], [""]].
 * The first segment must fit at the start and the last at the end. Each one between is taken where it first fits,
 * which leaves the most room for the rest, so nothing is ever tried again.
 */
type Segment = string[];

interface LikeOptions {
  readonly ignoresCase: boolean;
  /** PostgreSQL lets the escape character precede anything; Spark only a wildcard or itself. */
  readonly escapesAnything: boolean;
}

/** A capital sigma has two small forms, of which `toLowerCase` picks by what follows. */
const foldCase = (text: string): string => {
  const lower = text.toLowerCase();
  return lower.includes("ς") ? lower.replaceAll("ς", "σ") : lower;
};

function parseLike(pattern: string, escapeCharacter: string, options: LikeOptions): Segment[] {
  const segments: Segment[] = [[""]];
  const characters = pattern[Symbol.iterator]();
  for (let character of characters) {
    const segment = segments[segments.length - 1];
    if (character === escapeCharacter) {
      character = characters.next().value ?? "";
      if (character === "" || !(options.escapesAnything || `%_${escapeCharacter}`.includes(character))) {
        throw new SqlError(
          SqlState.invalidEscapeSequence,
          `the pattern ${quoteForMessage(pattern)} has a stray ${escapeCharacter}`,
          {
            hint: `Write ${escapeCharacter}${escapeCharacter} to match the escape character itself.`,
          },
        );
      }
      segment[segment.length - 1] += character;
    } else if (character === "%") segments.push([""]);
    else if (character === "_") segment.push("");
    else segment[segment.length - 1] += character;
  }
  return options.ignoresCase ? segments.map((segment) => segment.map(foldCase)) : segments;
}

/** Where the segment ends if it fits at `start`, and otherwise -1. */
function fitAt(text: string, segment: Segment, start: number): number {
  let at = start;
  for (let i = 0; i < segment.length; i++) {
    if (i > 0) at += widthAt(text, at);
    if (at > text.length || !text.startsWith(segment[i], at)) return -1;
    at += segment[i].length;
  }
  return at;
}

function firstFit(text: string, segment: Segment, start: number): number {
  for (let from = start; from <= text.length; ) {
    const at = text.indexOf(segment[0], from);
    if (at < 0) break;
    const end = fitAt(text, segment, at);
    if (end >= 0) return end;
    from = at + widthAt(text, at);
  }
  return -1;
}

function likeMatcher(segments: Segment[]): (text: string) => boolean {
  const [first, ...middle] = segments;
  const last = middle.pop();
  if (!last) return (text) => fitAt(text, first, 0) === text.length;
  const lastCount = countCharacters(last.join("_"));
  return (text) => {
    let at = fitAt(text, first, 0);
    for (let i = 0; i < middle.length && at >= 0; i++) at = firstFit(text, middle[i], at);
    if (at < 0) return false;
    const start =
      last.length === 1 ? text.length - last[0].length : offsetAfter(text, countCharacters(text) - lastCount);
    return start >= at && fitAt(text, last, start) === text.length;
  };
}

type Matcher = (text: string) => boolean;

function patternOverload(compile: (pattern: string, escapeCharacter: string) => Matcher): Candidate<ScalarOverload> {
  const compilerFor = memoize((escapeCharacter) => {
    if (countCharacters(escapeCharacter) > 1) {
      throw new SqlError(SqlState.invalidEscapeSequence, "ESCAPE takes one character, or none");
    }
    return memoize((pattern) => compile(pattern, escapeCharacter));
  });
  return {
    parameters: [STRING, STRING, STRING],
    optional: 1,
    result: BOOLEAN,
    apply: (text: string, pattern: string, escapeCharacter = "\\") => compilerFor(escapeCharacter)(pattern)(text),
  };
}

function likeKernel({ constants }: Call, options: LikeOptions): ScalarOverload["vectorized"] {
  const [, pattern, escapeCharacter] = constants.length === 2 ? [...constants, "\\"] : constants;
  if (typeof pattern !== "string" || typeof escapeCharacter !== "string" || escapeCharacter.length > 1)
    return undefined;
  const segments = parseLike(pattern, escapeCharacter, options);
  const hasOnlyPercents = segments.length > 1 && segments.every((segment) => segment.length === 1);
  return hasOnlyPercents ? partsMatcher(segments.flat(), options) : undefined;
}

function resolveLike(call: Call, { ignoresCase }: { ignoresCase: boolean }): ScalarOverload | null {
  const options = { ignoresCase, escapesAnything: isPostgres(call) };
  const overload = patternOverload((pattern, escapeCharacter) => {
    const matches = likeMatcher(parseLike(pattern, escapeCharacter, options));
    return ignoresCase ? (text) => matches(foldCase(text)) : matches;
  });
  return choose(call, [{ ...overload, vectorized: likeKernel(call, options) }]);
}

function compileSimilar(pattern: string, escapeCharacter: string): Matcher {
  const regex = compileRegex(similarToRegex(pattern, escapeCharacter), "postgres");
  return (text) => regex.test(text);
}

export const likePatterns: FunctionFamily = {
  title: "LIKE patterns",
  functions: [
    scalar({
      name: "like",
      syntax: "text LIKE pattern [ESCAPE character]",
      description:
        "Whether the whole text fits a pattern in which `%` is any run of characters and `_` is any one. The escape " +
        "character, by default a backslash, makes a wildcard or itself ordinary.",
      postgres: "The escape character may precede any character.",
      example: ["'report_7.csv' LIKE 'report%._sv'", "t"],
      resolve: (call) => resolveLike(call, { ignoresCase: false }),
    }),
    scalar({
      name: "ilike",
      syntax: "text ILIKE pattern [ESCAPE character]",
      description: "Like `LIKE`, in any letter case.",
      example: ["'Report' ILIKE 'rEP%'", "t"],
      resolve: (call) => resolveLike(call, { ignoresCase: true }),
    }),
    scalar({
      name: "similar_to",
      syntax: "text SIMILAR TO pattern [ESCAPE character]",
      description: "Like `LIKE`, with the alternatives, groups, repeats and brackets of a regular expression.",
      example: ["'cab7' SIMILAR TO '(bus|cab)[0-9]+%'", "t"],
      resolve: (call) => choose(call, [patternOverload(compileSimilar)]),
    }),
  ],
};
