import { arrayOf, BOOLEAN, type Field, INT, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import {
  type Call,
  type FunctionFamily,
  type GeneratorOverload,
  generator,
  type ScalarOverload,
  scalar,
} from "../declaration.ts";
import { type Candidate, choose } from "../overloads.ts";
import { checkLength, countCharacters, isPostgres, sliceCharacters } from "./characters.ts";
import { memoize } from "./memoize.ts";
import { allMatches, groupText, type Match, type Regex } from "./regex.ts";
import {
  checkAtLeast,
  checkGroup,
  javaTemplate,
  postgresTemplate,
  type RegexCompiler,
  regexCompiler,
  startOffset,
  type Template,
} from "./regex-arguments.ts";

const STRINGS = arrayOf(STRING);

/** A `resolve` whose one overload uses the dialect's regular expressions. */
const withRegex =
  (make: (compile: RegexCompiler, call: Call) => Candidate<ScalarOverload>) =>
  (call: Call): ScalarOverload | null =>
    choose(call, [make(regexCompiler(call.context.dialect), call)]);

export const resolveRegexSubstring = withRegex((compile) => ({
  parameters: [STRING, STRING],
  result: STRING,
  apply: (text: string, pattern: string) => {
    const regex = compile(pattern);
    const group = Math.min(regex.groupCount, 1);
    const match = regex.find(text, 0, group);
    return match && groupText(text, match, group);
  },
}));

function substitute(text: string, matches: readonly Match[], { parts }: Template): string {
  let result = "";
  let copied = 0;
  for (const match of matches) {
    result += text.slice(copied, match[0]);
    for (const part of parts) result += typeof part === "string" ? part : (groupText(text, match, part) ?? "");
    copied = match[1];
    checkLength(result.length);
  }
  return result + text.slice(copied);
}

/** The n-th match, counting from 1, from a position on. */
function nthMatch(regex: Regex, text: string, position: number, n: number, lastGroup: number): Match | null {
  const start = startOffset(text, position);
  checkAtLeast(1, n, "the number of the match");
  if (start === null) return null;
  return n === 1 ? regex.find(text, start, lastGroup) : (allMatches(regex, text, start, lastGroup)[n - 1] ?? null);
}

function templateReader(read: typeof javaTemplate): typeof javaTemplate {
  let last: { regex: Regex; templateOf(replacement: string): Template } | undefined;
  return (replacement, regex) => {
    if (last?.regex !== regex) last = { regex, templateOf: memoize((source) => read(source, regex)) };
    return last.templateOf(replacement);
  };
}

function sparkReplace(): Candidate<ScalarOverload> {
  const compile = regexCompiler("hive");
  const readTemplate = templateReader(javaTemplate);
  const apply = (text: string, pattern: string, replacement: string, position = 1): string => {
    const regex = compile(pattern);
    const template = readTemplate(replacement, regex);
    // Spark matches within the rest of the text, so `^` matches at the position.
    const rest = sliceCharacters(text, checkAtLeast(1, position, "the start") - 1);
    if (rest === "" && position > 1) return text;
    const replaced = substitute(rest, allMatches(regex, rest, 0, template.lastGroup), template);
    return text.slice(0, text.length - rest.length) + replaced;
  };
  return { parameters: [STRING, STRING, STRING, INT], optional: 1, result: STRING, apply };
}

function resolveReplace(call: Call): ScalarOverload | null {
  const compile = regexCompiler("postgres", { allowsGlobal: true });
  const readTemplate = templateReader(postgresTemplate);
  const replace = (
    text: string,
    pattern: string,
    replacement: string,
    position: number,
    n: number,
    flags = "",
  ): string => {
    const regex = compile(pattern, flags);
    const template = readTemplate(replacement, regex);
    if (n === 0) {
      const start = startOffset(text, position);
      return start === null ? text : substitute(text, allMatches(regex, text, start, template.lastGroup), template);
    }
    const match = nthMatch(regex, text, position, n, template.lastGroup);
    return match ? substitute(text, [match], template) : text;
  };
  const withFlags = (text: string, pattern: string, replacement: string, flags = ""): string =>
    replace(text, pattern, replacement, 1, flags.includes("g") ? 0 : 1, flags);
  const withPosition = (
    text: string,
    pattern: string,
    replacement: string,
    position: number,
    n = 1,
    flags = "",
  ): string => replace(text, pattern, replacement, position, n, flags);
  // Spark has no forms with flags or a match number, so those mean what they do in PostgreSQL.
  return choose<ScalarOverload>(call, [
    ...(isPostgres(call) ? [] : [sparkReplace()]),
    { parameters: [STRING, STRING, STRING, STRING], optional: 1, result: STRING, apply: withFlags },
    { parameters: [STRING, STRING, STRING, INT, INT, STRING], optional: 2, result: STRING, apply: withPosition },
  ]);
}

function splitAt(text: string, matches: readonly Match[]): string[] {
  const parts = matches.map((match, i) => text.slice(matches[i - 1]?.[1] ?? 0, match[0]));
  parts.push(text.slice(matches.at(-1)?.[1] ?? 0));
  return parts;
}

function sparkSplit(text: string, regex: Regex, pattern: string, limit: number): string[] {
  if (regex.literal && limit <= 0) return text.split(regex.literal);
  const matches = allMatches(regex, text, 0, 0).filter(([, end]) => end > 0 && (pattern !== "" || end < text.length));
  return splitAt(text, limit > 0 ? matches.slice(0, limit - 1) : matches);
}

/** An empty match does not split at either end of the text, nor just after another match. */
function postgresSplit(text: string, regex: Regex): string[] {
  const splits = ([start, end]: Match, i: number, matches: Match[]): boolean =>
    start < text.length && end > (matches[i - 1]?.[1] ?? 0);
  return splitAt(text, allMatches(regex, text, 0, 0).filter(splits));
}

function groupsOf(text: string, match: Match, { groupCount }: Regex): Value[] {
  if (groupCount === 0) return [groupText(text, match, 0)];
  return Array.from({ length: groupCount }, (_, i) => groupText(text, match, i + 1));
}

/** The match and group that PostgreSQL's `regexp_instr` and `regexp_substr` ask for, as offsets. */
function findGroup(regex: Regex, text: string, position: number, n: number, wanted: number): Match | null {
  const group = regex.groupCount === 0 && wanted === 1 ? 0 : checkAtLeast(0, wanted, "the group");
  const match = group > regex.groupCount ? null : nthMatch(regex, text, position, n, group);
  return match && match[2 * group] >= 0 ? match.slice(2 * group) : null;
}

const resolveInstr = withRegex((compile, call) => {
  // Spark's third argument is a group, which it never looks at.
  const ignoresStart = !isPostgres(call) && call.types.length === 3;
  return {
    parameters: [STRING, STRING, INT, INT, INT, STRING, INT],
    optional: 5,
    result: INT,
    apply: (text: string, pattern: string, position = 1, n = 1, end = 0, flags = "", group = 0) => {
      const found = findGroup(compile(pattern, flags), text, ignoresStart ? 1 : position, n, group);
      return found ? countCharacters(text, found[end === 0 ? 0 : 1]) + 1 : 0;
    },
  };
});

function resolveGenerator(
  call: Call,
  field: Field,
  rowsOf: (text: string, regex: Regex, flags: string) => Value[],
): GeneratorOverload | null {
  const compile = regexCompiler(call.context.dialect, { allowsGlobal: true });
  const apply = (text: string | null, pattern: string | null, flags: string | null = ""): Value[][] =>
    text === null || pattern === null || flags === null
      ? []
      : rowsOf(text, compile(pattern, flags), flags).map((value) => [value]);
  return choose<GeneratorOverload>(call, [
    { parameters: [STRING, STRING, STRING], optional: 1, fields: [field], apply },
  ]);
}

export const regularExpressions: FunctionFamily = {
  title: "Regular expressions",
  functions: [
    scalar({
      name: "rlike",
      aliases: ["regexp", "regexp_like"],
      syntax: "text RLIKE regex, text ~ regex, regexp_like(text, regex [, flags])",
      description:
        "Whether a regular expression, in Java's syntax, matches part of the text. A search takes linear time, so " +
        "backreferences, lookaround and possessive repeats are refused. The flag `i` ignores letter case.",
      postgres:
        "The syntax is PostgreSQL's: `.` matches a line feed unless the flag `n` is given, `\\y` is the edge of a " +
        "word, and the longest match wins.",
      example: ["'order 66' RLIKE '[0-9]{2}$'", "t"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING, STRING],
        optional: 1,
        result: BOOLEAN,
        apply: (text: string, pattern: string, flags?: string) => compile(pattern, flags).test(text),
      })),
    }),
    scalar({
      name: "~*",
      syntax: "text ~* regex",
      description: "Like `RLIKE`, in any letter case.",
      example: ["'Order' ~* '^ORD'", "t"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING],
        result: BOOLEAN,
        apply: (text: string, pattern: string) => compile(pattern, "i").test(text),
      })),
    }),
    scalar({
      name: "regexp_extract",
      syntax: "regexp_extract(text, regex [, group])",
      description: "A group of the first match, by default group 1. Empty if there is no match.",
      example: ["regexp_extract('size=42kg', '=([0-9]+)')", "42"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING, INT],
        optional: 1,
        result: STRING,
        apply: (text: string, pattern: string, group = 1) => {
          const regex = compile(pattern);
          const match = regex.find(text, 0, checkGroup(regex, group));
          return (match && groupText(text, match, group)) ?? "";
        },
      })),
    }),
    scalar({
      name: "regexp_extract_all",
      syntax: "regexp_extract_all(text, regex [, group])",
      description: "A group of every match, by default group 1.",
      example: ["regexp_extract_all('x=1, y=22', '=([0-9]+)')", "{1,22}"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING, INT],
        optional: 1,
        result: STRINGS,
        apply: (text: string, pattern: string, group = 1) => {
          const regex = compile(pattern);
          return allMatches(regex, text, 0, checkGroup(regex, group)).map(
            (match) => groupText(text, match, group) ?? "",
          );
        },
      })),
    }),
    scalar({
      name: "regexp_replace",
      syntax: "regexp_replace(text, regex, replacement [, start [, n]] [, flags])",
      description:
        "Replaces every match from `start` on. In the replacement, `$1` is a group. A call with `n` or `flags` means " +
        "what it does under postgres.",
      postgres: "Replaces the first match, or the n-th, or all with the flag `g` or an n of 0. `\\1` is a group.",
      example: ["regexp_replace('25/03', '([0-9]+)/([0-9]+)', '$2-$1')", "03-25"],
      resolve: resolveReplace,
    }),
    scalar({
      name: "regexp_count",
      syntax: "regexp_count(text, regex [, start [, flags]])",
      description: "The number of matches.",
      example: ["regexp_count('banana', 'an?')", "3"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING, INT, STRING],
        optional: 2,
        result: INT,
        apply: (text: string, pattern: string, position = 1, flags = "") => {
          const start = startOffset(text, position);
          return start === null ? 0 : allMatches(compile(pattern, flags), text, start, 0).length;
        },
      })),
    }),
    scalar({
      name: "regexp_instr",
      syntax: "regexp_instr(text, regex [, start [, n [, end [, flags [, group]]]]])",
      description:
        "Where the n-th match begins, or if `end` is 1 the place after it; 0 if there is none. As in Spark, a third " +
        "argument with none after it has no effect.",
      postgres: "The third argument is always the start.",
      example: ["regexp_instr('room 101', '[0-9]')", "6"],
      resolve: resolveInstr,
    }),
    scalar({
      name: "regexp_substr",
      syntax: "regexp_substr(text, regex [, start [, n [, flags [, group]]]])",
      description: "The n-th match, or NULL if there is none or it is empty.",
      postgres: "An empty match gives empty text.",
      example: ["regexp_substr('room 101', '[0-9]+')", "101"],
      resolve: withRegex((compile, call) => ({
        parameters: [STRING, STRING, INT, INT, STRING, INT],
        optional: 4,
        result: STRING,
        apply: (text: string, pattern: string, position = 1, n = 1, flags = "", group = 0) => {
          const found = findGroup(compile(pattern, flags), text, position, n, group);
          return found && (found[1] > found[0] || isPostgres(call)) ? groupText(text, found, 0) : null;
        },
      })),
    }),
    scalar({
      name: "regexp_match",
      syntax: "regexp_match(text, regex [, flags])",
      description: "The groups of the first match, or the whole of it if there are none. NULL if nothing matches.",
      example: ["regexp_match('lat=51', '([a-z]+)=([0-9]+)')", "{lat,51}"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING, STRING],
        optional: 1,
        result: STRINGS,
        apply: (text: string, pattern: string, flags?: string) => {
          const regex = compile(pattern, flags);
          const match = regex.find(text, 0, regex.groupCount);
          return match && groupsOf(text, match, regex);
        },
      })),
    }),
    generator({
      name: "regexp_matches",
      syntax: "regexp_matches(text, regex [, flags])",
      description: "A row like `regexp_match` gives for the first match, or with the flag `g` for each.",
      example: ["SELECT regexp_matches('a1 b2', '([a-z])([0-9])', 'g')", "{a,1}; {b,2}"],
      resolve: (call) =>
        resolveGenerator(call, { name: "regexp_matches", type: STRINGS }, (text, regex, flags) =>
          allMatches(regex, text, 0, regex.groupCount)
            .slice(0, flags.includes("g") ? undefined : 1)
            .map((match) => groupsOf(text, match, regex)),
        ),
    }),
    scalar({
      name: "split",
      syntax: "split(text, regex [, limit])",
      description:
        "The parts between matches. With a positive limit there are at most that many, the last with the rest.",
      example: ["split('a, b;c', '[,;] *')", "{a,b,c}"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING, INT],
        optional: 1,
        result: STRINGS,
        apply: (text: string, pattern: string, limit = 0) => sparkSplit(text, compile(pattern), pattern, limit),
      })),
    }),
    scalar({
      name: "regexp_split_to_array",
      syntax: "regexp_split_to_array(text, regex [, flags])",
      description: "The parts between matches. An empty match splits only between two characters.",
      example: ["regexp_split_to_array('ab c', ' *')", "{a,b,c}"],
      resolve: withRegex((compile) => ({
        parameters: [STRING, STRING, STRING],
        optional: 1,
        result: STRINGS,
        apply: (text: string, pattern: string, flags?: string) => postgresSplit(text, compile(pattern, flags)),
      })),
    }),
    generator({
      name: "regexp_split_to_table",
      syntax: "regexp_split_to_table(text, regex [, flags])",
      description: "A row for each part that `regexp_split_to_array` gives.",
      example: ["SELECT regexp_split_to_table('up  down', ' +')", "up; down"],
      resolve: (call) => resolveGenerator(call, { name: "regexp_split_to_table", type: STRING }, postgresSplit),
    }),
  ],
};
