import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import { SqlError } from "../../columns/errors.ts";
import { withScratch } from "../../columns/memory.ts";
import { arrayOf, BOOLEAN, type DataType, DOUBLE, INT, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { slice, type Vector, valuesOf } from "../../columns/vector.ts";
import { readData } from "../../ml/file/read-data.ts";
import { writeData } from "../../ml/file/write-data.ts";
import type { Call, ScalarFunction } from "../declaration.ts";
import { findFunction, overloadOf } from "../registry.ts";
import { WORDS } from "./arguments.ts";
import { MOST_CATEGORIES } from "./vocabulary.ts";

const SEEDED = { seed: 5, numRuns: 100 };
const context = { dialect: "hive", timeZone: "UTC", now: 0, user: "", schema: "" } as const;

type Column = readonly [type: DataType, value: fc.Arbitrary<Value>];
type Case = [name: string, column: Column, ...constants: (number | string | string[])[]];

const word = fc.string({ unit: fc.constantFrom(..."aabBÉİΣ😀"), maxLength: 2 });
const number = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ min: -1e3, max: 1e3 }));
const TEXTS: Column = [
  STRING,
  fc.oneof(...["aZ \t\n\x1f", "aÉΣ \u00a0"].map((units) => fc.string({ unit: fc.constantFrom(...units) }))),
];
const WORD_LISTS: Column = [WORDS, fc.array(fc.option(word, { freq: 200 }), { maxLength: 6 })];
const NUMBERS: Column = [DOUBLE, number];
const TRIPLES: Column = [arrayOf(DOUBLE), fc.array(fc.option(number), { minLength: 3, maxLength: 3 })];

const LEARNING: Case[] = [
  ["string_index", [STRING, word]],
  ["one_hot", NUMBERS],
  ["impute", NUMBERS, "mean"],
  ["impute", [STRING, word], "mode"],
  ["impute", [BOOLEAN, fc.boolean()]],
  ["standard_scale", NUMBERS],
  ["min_max_scale", NUMBERS],
  ["quantile_bucket", NUMBERS, 4],
  ["tf_idf", WORD_LISTS, 8],
  ["tf_idf", TRIPLES],
  ["pca", TRIPLES, 2],
];

function callOf([, [type], ...constants]: Case): Call {
  const types = constants.map((value) => (Array.isArray(value) ? WORDS : typeof value === "string" ? STRING : INT));
  return { types: [type, ...types], constants: [undefined, ...constants], context };
}

/** Rows of which the first is not NULL. */
const rowsOf = ([, value]: Column) =>
  fc.tuple(value, fc.array(fc.option(value), { maxLength: 150, size: "max" })).map(([first, rest]) => [first, ...rest]);

function learn(example: Case, parts: readonly Vector[]): unknown {
  return (findFunction(example[0]) as ScalarFunction).learn?.(callOf(example), parts, () => {});
}

function applyAll(example: Case, state: unknown, rows: readonly Value[]): Value[] {
  const { apply, handlesNulls } = overloadOf("scalar", { name: example[0], call: { ...callOf(example), state } });
  return rows.map((row) => (row === null && !handlesNulls ? null : (apply(row as never) as Value)));
}

describe.each(LEARNING.map((example) => [example[0], example] as const))("%s", (name, example) => {
  const [, column] = example;

  it("learns the same plain data however the rows are cut, and keeps its types", () => {
    const check = (rows: Value[], cut: number): void => {
      const all = vectorOf(column[0], rows);
      const state = learn(example, [all]);
      const middle = cut % rows.length;
      expect(readData(writeData(learn(example, [slice(all, 0, middle), slice(all, middle, rows.length)])))).toEqual(
        state,
      );
      const [before, after] = [undefined, state].map((state) =>
        overloadOf("scalar", { name, call: { ...callOf(example), state } }),
      );
      expect([after.parameters, after.result]).toEqual([before.parameters, before.result]);
    };
    fc.assert(fc.property(rowsOf(column), fc.nat(), check), { ...SEEDED, numRuns: 30 });
  });

  it("gives values or a clear error for a state that was tampered with", () => {
    const [rows] = fc.sample(rowsOf(column), { seed: 2, numRuns: 1 });
    const state = learn(example, [vectorOf(column[0], rows)]) as Record<string, unknown>;
    const spoilers = [
      null,
      "x",
      -1,
      2 ** 40,
      Number.NaN,
      {},
      { length: 2 ** 32 },
      Int32Array.of(2 ** 31 - 1, -5),
      Float64Array.of(Number.NaN),
    ];
    const reversed = (value: unknown) => (value instanceof Int32Array ? [value.toReversed()] : []);
    const states = Object.keys(state).flatMap((key) =>
      [...spoilers, ...reversed(state[key])].map((value) => ({ ...state, [key]: value })),
    );
    for (const spoiled of [...spoilers, ...states]) {
      try {
        expect(applyAll(example, spoiled, rows)).not.toContain(undefined);
      } catch (error) {
        expect(error).toBeInstanceOf(SqlError);
      }
    }
  });
});

it.each<Case>([
  ["tokenize", TEXTS],
  ["tokenize", [STRING, fc.string()]],
  ["remove_stop_words", WORD_LISTS, ["A", "", "é", "b😀"]],
  ["ngrams", WORD_LISTS, 1],
  ["ngrams", WORD_LISTS, 3],
  ["hashing_tf", WORD_LISTS, 5],
  ["tf_idf", WORD_LISTS, 50],
  ["pca", TRIPLES, 2],
])("%s gives the same for a vector as for each of its rows", (...example) => {
  const [name, column] = example;
  let answered = 0;
  const check = (rows: Value[]): void => {
    const vector = slice(vectorOf(column[0], [rows[0], ...rows, rows[0]]), 1, rows.length + 1);
    const state = learn(example, [vector]);
    const { vectorized } = overloadOf("scalar", { name, call: { ...callOf(example), state } });
    withScratch(() => {
      const result = vectorized?.([vector, null]);
      if (!result) return;
      answered++;
      expect(valuesOf(result)).toEqual(applyAll(example, state, rows));
    });
  };
  fc.assert(fc.property(rowsOf(column), check), SEEDED);
  expect(answered).toBeGreaterThan(10);
});

it("forgets equally rare categories together when there are too many", () => {
  const rows = [...Array.from({ length: MOST_CATEGORIES + 1 }, (_, id) => id), 7, 7, 9];
  const example: Case = ["one_hot", [INT, fc.nat()]];
  const state = learn(example, [vectorOf(INT, rows)]);
  expect(applyAll(example, state, [7, 9, 0, -1])).toEqual([
    [2, [0], [1]],
    [2, [1], [1]],
    [2, [], []],
    [2, [], []],
  ]);
});
