import fc from "fast-check";
import { expect, test } from "vitest";
import { utf8VectorOf } from "../../src/columns/build.ts";
import { groupOfRows, type RowGroup, sliceGroup } from "../../src/columns/table.ts";
import { textFormatter } from "../../src/columns/text.ts";
import * as types from "../../src/columns/types.ts";
import { toExact, type Value } from "../../src/columns/value.ts";
import { dictionaryVector } from "../../src/columns/vector.ts";
import { dataRows } from "./data-rows.ts";
import { parseReplies } from "./testing/wire.ts";

function chunksOf(columnTypes: types.DataType[], group: RowGroup): Buffer[] {
  const fields = columnTypes.map((type) => ({ name: "x", type }));
  return [...dataRows(fields, group, { timeZone: "UTC" })];
}

const cellsOf = (chunks: Buffer[]): unknown[] => chunks.flatMap(parseReplies).map(({ fields }) => fields);

const whole = fc.oneof(fc.integer(), fc.integer({ min: -120, max: 120 }), fc.maxSafeInteger());
const shortDecimal = fc.tuple(fc.integer(), fc.nat(9)).map(([digits, scale]) => digits / 10 ** scale);
const text = fc.string({ unit: "binary", maxLength: 80, size: "max" });

const SAMPLES: [string, types.DataType, fc.Arbitrary<Value>][] = [
  ["INT", types.INT, fc.integer()],
  ["BIGINT", types.BIGINT, whole],
  ["wide BIGINT", types.BIGINT, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toExact)],
  ["DECIMAL", types.decimalOf(18, 2), whole],
  ["tiny DECIMAL", types.decimalOf(38, 38), whole],
  ["DOUBLE", types.DOUBLE, fc.oneof(fc.double(), shortDecimal, fc.constantFrom(0, -0, 1e-4, -1e-5, 214748.3648))],
  ["REAL", types.REAL, fc.float()],
  ["BOOLEAN", types.BOOLEAN, fc.boolean()],
  ["STRING", types.STRING, text],
  ["BINARY", types.BINARY, fc.uint8Array()],
  ["DATE", types.DATE, fc.integer({ min: -700_000, max: 700_000 })],
  ["TIMESTAMP", types.TIMESTAMP, whole],
  ["whole TIMESTAMP", types.TIMESTAMP, fc.integer().map((seconds) => 4_000_000 * seconds)],
  ["far DATE", types.DATE, fc.integer({ min: -800_000, max: 3_000_000 })],
  ["ARRAY", types.arrayOf(types.STRING), fc.array(fc.option(text))],
];

test.each(SAMPLES)("writes %s as the plain formatter does", (_, type, value) => {
  const format = textFormatter(type, "UTC");
  const property = fc.property(fc.array(fc.option(value), { minLength: 2, maxLength: 30 }), (values) => {
    const rows = values.map((item, row) => [item, row]);
    const group = sliceGroup(groupOfRows([type, types.INT], rows), 1, rows.length);
    const expected = values.map((item, row) => [item === null ? null : format(item), String(row)]);
    expect(cellsOf(chunksOf([type, types.INT], group))).toEqual(expected.slice(1));
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test("writes dictionary-coded text", () => {
  const vector = dictionaryVector(Int32Array.of(1, 0, 0), utf8VectorOf(["", "né"]), Uint8Array.of(0, 0, 1));
  expect(cellsOf(chunksOf([types.STRING], { length: 3, columns: [vector] }))).toEqual([["né"], [""], [null]]);
});

test("cuts a large group into chunks of whole rows", () => {
  const rows = Array.from({ length: 5000 }, (_, row) => ["x".repeat(row === 7 ? 300_000 : row % 90)]);
  const chunks = chunksOf([types.STRING], groupOfRows([types.STRING], rows));
  expect(chunks.length).toBeGreaterThan(3);
  expect(cellsOf(chunks)).toEqual(rows);
});
