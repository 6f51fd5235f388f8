import fc from "fast-check";
import { expect, test } from "vitest";
import { utf8VectorOf } from "../../columns/build.ts";
import { withScratch } from "../../columns/memory.ts";
import { INT, STRING } from "../../columns/types.ts";
import { slice, valuesOf } from "../../columns/vector.ts";
import { overloadOf } from "../registry.ts";

const context = { dialect: "hive", timeZone: "UTC", now: 0, user: "", schema: "" } as const;
const textOf = (characters: string) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 6 });
const rowsOf = (characters: string) => fc.array(fc.option(textOf(characters)), { minLength: 1 });
const count = fc.integer({ min: 1, max: 7 });

const CALLS: [string, fc.Arbitrary<(string | number)[]>][] = [
  ["like", fc.tuple(textOf("ab%%é"))],
  ["ilike", fc.tuple(textOf("aB%%"))],
  ["contains", fc.tuple(textOf("ab"))],
  ["startswith", fc.tuple(textOf("aé"))],
  ["endswith", fc.tuple(textOf("a😀"))],
  ["substring", fc.oneof(fc.tuple(count), fc.tuple(count, count))],
  ["left", fc.tuple(count)],
  ["length", fc.constant([])],
  ["octet_length", fc.constant([])],
  ["upper", fc.constant([])],
  ["lower", fc.constant([])],
];

test.each(CALLS)("%s gives the same on bytes as on each row's string", (name, constantsOfCall) => {
  let answered = 0;
  const agrees = (rows: (string | null)[], constants: (string | number)[]): void => {
    const types = [STRING, ...constants.map((constant) => (typeof constant === "string" ? STRING : INT))];
    const { apply, vectorized } = overloadOf("scalar", {
      name,
      call: { types, constants: [undefined, ...constants], context },
    });
    const vector = slice(utf8VectorOf(["ab", ...rows, "ab"]), 1, rows.length + 1);
    withScratch(() => {
      const result = vectorized?.([vector, ...constants.map(() => null)]);
      if (!result) return;
      answered++;
      expect(valuesOf(result)).toEqual(
        rows.map((row) => (row === null ? null : apply(...([row, ...constants] as never[])))),
      );
    });
  };
  const anyRows = fc.oneof(rowsOf("aabB"), rowsOf("abé😀"));
  fc.assert(fc.property(anyRows, constantsOfCall, agrees), { seed: 1, numRuns: 300 });
  expect(answered).toBeGreaterThan(50);
});
