import fc from "fast-check";
import { RE2JS } from "re2js";
import { expect, test } from "vitest";
import { nativeRegex } from "./native-regex.ts";

const PLAIN = { ignoresCase: false, dotMatchesAll: false };
const ATOMS =
  String.raw`a b B - . 😀 \. \d \w \W \s \S \b ^ $ \z | [ab] [^a] [a-c] [\s-] [\d.-] [^]a] \p{Lu} \x{61}`.split(" ");
const repeat = fc.constantFrom("", "", "", "*", "+", "?", "*?", "??", "{2}", "{1,2}", "{1,}");
const run = (item: fc.Arbitrary<string>) =>
  fc.array(fc.tuple(item, repeat), { maxLength: 3 }).map((items) => items.flat().join(""));
const atom = fc.constantFrom(...ATOMS);
const pattern = run(
  fc.oneof(
    atom,
    atom,
    run(atom).map((inside) => `(${inside})`),
  ),
);
const text = fc.string({ unit: fc.constantFrom(..."aabB1 .-]\n\r😀é"), maxLength: 7 });

function compiled(source: string, flags: number): RE2JS | null {
  try {
    return RE2JS.compile(source, flags);
  } catch {
    return null;
  }
}

test("a translated pattern finds the groups that RE2 finds", () => {
  let translated = 0;
  const agrees = (source: string, input: string, ignoresCase: boolean, isPostgres: boolean): void => {
    const longest = isPostgres && !/[*?]\?/.test(source);
    const flags = (ignoresCase ? RE2JS.CASE_INSENSITIVE : 0) | (isPostgres ? RE2JS.DOTALL : 0);
    const matcher = compiled(source, flags | (longest ? RE2JS.LONGEST_MATCH : 0))?.matcher(input);
    const native = matcher && nativeRegex(source, { ignoresCase, dotMatchesAll: isPostgres });
    if (!native || (longest && !native.findsLongest)) return;
    translated++;
    const found = new RegExp(native.source, native.flags).exec(input);
    const expected = matcher.find()
      ? [matcher.start(), ...Array.from({ length: matcher.groupCount() + 1 }, (_, group) => matcher.group(group))]
      : null;
    expect(found && [found.index, ...found.map((group) => group ?? null)]).toEqual(expected);
  };
  fc.assert(fc.property(pattern, text, fc.boolean(), fc.boolean(), agrees), { seed: 1, numRuns: 4000 });
  expect(translated).toBeGreaterThan(1000);
});

test("a repeated group is never left to backtracking", () => {
  for (const source of ["(a+)+b", "(a|a)*b", "(?:a*){20}b", "a?".repeat(30)])
    expect(nativeRegex(source, PLAIN)).toBeNull();
});

test("each repeat that can be tried again shortens the texts that are taken", () => {
  const lengths = ["a+", "a+b", "a+a+b", "a+a+a+a+b"].map((source) => nativeRegex(source, PLAIN)?.longestText);
  expect(lengths).toEqual([2097151, 1181, 100, 13]);
});
