import { SqlError, SqlState } from "../../columns/errors.ts";
import { BINARY, BOOLEAN, INT, STRING } from "../../columns/types.ts";
import { type Call, type FunctionFamily, type ScalarOverload, scalar } from "../declaration.ts";
import { choose, overloads } from "../overloads.ts";
import { chooseTextOrBytes, countCharacters, offsetAfter, widthAt } from "./characters.ts";
import { byteCounts, characterCounts, partsMatcher } from "./utf8-kernels.ts";

const byteLength: ScalarOverload = { parameters: [BINARY], result: INT, apply: (bytes: Uint8Array) => bytes.length };

function locate(part: string, text: string, start = 1): number {
  if (start < 1) return 0;
  if (part === "") return 1;
  const at = text.indexOf(part, offsetAfter(text, start - 1));
  return at < 0 ? 0 : countCharacters(text, at) + 1;
}

function resolveTest(
  call: Call,
  apply: (text: string, part: string) => boolean,
  asParts: (part: string) => string[],
): ScalarOverload | null {
  const [, part] = call.constants;
  const vectorized = typeof part === "string" ? partsMatcher(asParts(part)) : undefined;
  return chooseTextOrBytes(call, { parameters: [STRING, STRING], result: BOOLEAN, apply, vectorized });
}

const MOST_EDIT_CELLS = 1e8;

function codePointsOf(text: string): number[] {
  const codes: number[] = [];
  for (let at = 0; at < text.length; at += widthAt(text, at)) codes.push(text.codePointAt(at) as number);
  return codes;
}

function editDistance(first: string, second: string, limit = Infinity): number {
  const [a, b] = [codePointsOf(first), codePointsOf(second)];
  if (Math.abs(a.length - b.length) > limit) return -1;
  if (a.length * b.length > MOST_EDIT_CELLS) {
    throw new SqlError(
      SqlState.programLimitExceeded,
      `levenshtein takes lengths whose product is at most ${MOST_EDIT_CELLS}`,
    );
  }
  // After step i, costs[j] is the distance between the first i characters of a and the first j of b.
  const costs = [0, ...b.map((_, j) => j + 1)];
  for (let i = 0; i < a.length; i++) {
    let diagonal = costs[0]++;
    for (let j = 0; j < b.length; j++) {
      const above = costs[j + 1];
      costs[j + 1] = Math.min(above + 1, costs[j] + 1, diagonal + Number(a[i] !== b[j]));
      diagonal = above;
    }
  }
  return costs[b.length] > limit ? -1 : costs[b.length];
}

function passesLuhn(digits: string): boolean {
  if (!/^\d+$/.test(digits)) return false;
  let sum = 0;
  for (let i = 0; i < digits.length; i++) {
    const weighted = Number(digits[digits.length - 1 - i]) * (1 + (i % 2));
    sum += weighted > 9 ? weighted - 9 : weighted;
  }
  return sum % 10 === 0;
}

export const measuring: FunctionFamily = {
  title: "Measuring and searching text",
  functions: [
    scalar({
      name: "length",
      aliases: ["len", "char_length", "character_length"],
      syntax: "length(text)",
      description: "The number of characters (code points), or of bytes in a binary value.",
      example: ["length('naïve')", "5"],
      resolve: overloads<ScalarOverload>(
        {
          parameters: [STRING],
          result: INT,
          apply: (text: string) => countCharacters(text),
          vectorized: characterCounts,
        },
        byteLength,
      ),
    }),
    scalar({
      name: "octet_length",
      syntax: "octet_length(text)",
      description: "The number of bytes, in UTF-8.",
      example: ["octet_length('naïve')", "6"],
      resolve: overloads<ScalarOverload>(
        { parameters: [STRING], result: INT, apply: (text: string) => Buffer.byteLength(text), vectorized: byteCounts },
        byteLength,
      ),
    }),
    scalar({
      name: "bit_length",
      syntax: "bit_length(text)",
      description: "The number of bits, in UTF-8.",
      example: ["bit_length('naïve')", "48"],
      resolve: overloads<ScalarOverload>(
        { parameters: [STRING], result: INT, apply: (text: string) => 8 * Buffer.byteLength(text) },
        { ...byteLength, apply: (bytes: Uint8Array) => 8 * bytes.length },
      ),
    }),
    scalar({
      name: "position",
      aliases: ["locate"],
      syntax: "position(part IN text), locate(part, text [, start])",
      description: "Where `part` first occurs, counting from 1, or 0 if it does not.",
      example: ["locate('s', 'mississippi', 5)", "6"],
      resolve: (call) => {
        // Spark takes a NULL start as 0.
        const apply = (part: string | null, text: string | null, start: number | null = 1): number | null => {
          if (start === null) return 0;
          return part === null || text === null ? null : locate(part, text, start);
        };
        return chooseTextOrBytes(call, {
          parameters: [STRING, STRING, INT],
          optional: 1,
          result: INT,
          handlesNulls: true,
          apply,
        });
      },
    }),
    scalar({
      name: "instr",
      aliases: ["strpos"],
      syntax: "instr(text, part)",
      description: "Like `position`, with the text first.",
      example: ["instr('mississippi', 'ss')", "3"],
      resolve: (call) =>
        choose(call, [
          { parameters: [STRING, STRING], result: INT, apply: (text: string, part: string) => locate(part, text) },
        ]),
    }),
    scalar({
      name: "contains",
      syntax: "contains(text, part)",
      description: "Whether `part` occurs in the text or binary value.",
      example: ["contains('teapot', 'apo')", "t"],
      resolve: (call) =>
        resolveTest(
          call,
          (text, part) => text.includes(part),
          (part) => ["", part, ""],
        ),
    }),
    scalar({
      name: "startswith",
      aliases: ["starts_with"],
      syntax: "startswith(text, part)",
      description: "Whether the text or binary value begins with `part`.",
      example: ["startswith('teapot', 'tea')", "t"],
      resolve: (call) =>
        resolveTest(
          call,
          (text, part) => text.startsWith(part),
          (part) => [part, ""],
        ),
    }),
    scalar({
      name: "endswith",
      aliases: ["ends_with"],
      syntax: "endswith(text, part)",
      description: "Whether the text or binary value ends with `part`.",
      example: ["endswith('teapot', 'tea')", "f"],
      resolve: (call) =>
        resolveTest(
          call,
          (text, part) => text.endsWith(part),
          (part) => ["", part],
        ),
    }),
    scalar({
      name: "find_in_set",
      syntax: "find_in_set(item, list)",
      description: "The place of an item in a list with commas between items, counting from 1, or 0.",
      example: ["find_in_set('tue', 'mon,tue,wed')", "2"],
      resolve: overloads<ScalarOverload>({
        parameters: [STRING, STRING],
        result: INT,
        apply: (item: string, list: string) => list.split(",").indexOf(item) + 1,
      }),
    }),
    scalar({
      name: "levenshtein",
      syntax: "levenshtein(a, b [, limit])",
      description:
        "The fewest insertions, deletions and changes of a character that turn a into b, or -1 if more than `limit`. " +
        "The product of the two lengths may be at most 10⁸.",
      example: ["levenshtein('flour', 'flower')", "2"],
      resolve: overloads<ScalarOverload>({
        parameters: [STRING, STRING, INT],
        optional: 1,
        result: INT,
        apply: editDistance,
      }),
    }),
    scalar({
      name: "luhn_check",
      syntax: "luhn_check(digits)",
      description: "Whether the text is all digits and ends in the right Luhn check digit, as card numbers do.",
      example: ["luhn_check('1230')", "t"],
      resolve: overloads<ScalarOverload>({ parameters: [STRING], result: BOOLEAN, apply: passesLuhn }),
    }),
  ],
};
