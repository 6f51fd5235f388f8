import fc from "fast-check";
import { expect, test } from "vitest";
import { ROW_GROUP_ROWS } from "../../columns/table.ts";
import * as types from "../../columns/types.ts";
import { compareValues, toExact, type Value } from "../../columns/value.ts";
import { temporaryFolder } from "../testing/folder.ts";
import { opened, written } from "./testing/files.ts";

const folder = temporaryFolder();
const COMPRESSIONS = ["none", "zlib", "snappy", "lz4", "zstd"] as const;

type Typed = readonly [types.DataType, fc.Arbitrary<Value>];

const within = (limit: bigint) => fc.bigInt(-limit, limit).map(toExact);
const micros = fc.oneof(within(3_000_000n), within(2n ** 52n), within(2n ** 62n));
const nullable = (values: fc.Arbitrary<Value>) => fc.option(values, { freq: 4 });
const fieldsOf = (all: readonly types.DataType[]) => all.map((type, i) => ({ name: `c${i}`, type }));

const LEAVES: Typed[] = [
  [types.BOOLEAN, fc.boolean()],
  [types.TINYINT, fc.integer({ min: -128, max: 127 })],
  [types.SMALLINT, fc.integer({ min: -32768, max: 32767 })],
  [types.INT, fc.integer()],
  [types.BIGINT, fc.oneof(fc.integer(), within(2n ** 53n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toExact))],
  [types.REAL, fc.float()],
  [types.DOUBLE, fc.oneof(fc.double(), fc.constantFrom(NaN, -0, Infinity))],
  [types.decimalOf(9, 2), within(10n ** 9n - 1n)],
  [types.decimalOf(38, 10), fc.oneof(within(2n ** 54n), within(10n ** 38n - 1n))],
  [types.STRING, fc.string({ unit: "binary" })],
  [types.STRING, fc.constantFrom("", "b", "é", "z".repeat(300))],
  [types.BINARY, fc.uint8Array()],
  [types.DATE, fc.integer()],
  [types.TIMESTAMP, micros],
  [types.TIMESTAMPTZ, micros],
];

const { typed } = fc.letrec<{ typed: Typed }>((tie) => ({
  typed: fc.oneof(
    { maxDepth: 3 },
    { weight: 4, arbitrary: fc.constantFrom(...LEAVES) },
    tie("typed").map(([type, values]): Typed => [types.arrayOf(type), fc.array(nullable(values), { maxLength: 4 })]),
    tie("typed").map(
      ([type, values]): Typed => [
        types.mapOf(types.STRING, type),
        fc.array(fc.tuple(fc.string(), nullable(values)), { maxLength: 3 }),
      ],
    ),
    fc
      .array(tie("typed"), { maxLength: 3 })
      .map(
        (all): Typed => [
          types.structOf(fieldsOf(all.map(([type]) => type))),
          fc.tuple(...all.map(([, values]) => nullable(values))),
        ],
      ),
  ),
}));

test("every type comes back as it was, within its stripe's bounds", () => {
  const tables = fc.array(typed, { minLength: 1, maxLength: 4 }).chain((columns) => {
    const rows = fc.array(fc.tuple(...columns.map(([, values]) => nullable(values))), { minLength: 1, maxLength: 30 });
    return fc.tuple(fc.constant(fieldsOf(columns.map(([type]) => type))), fc.array(rows, { maxLength: 3 }));
  });
  const property = fc.property(tables, fc.constantFrom(...COMPRESSIONS), ([fields, stripes], compression) => {
    const file = opened(folder, written(fields, stripes, compression));
    expect(file.fields).toMatchObject(fields);
    expect(file.rows()).toEqual(stripes.flat());
    for (const [stripe, { bounds = [] }] of file.parts.entries()) {
      for (const [column, { min, max, nullCount } = {}] of bounds.entries()) {
        const values = stripes[stripe].map((row) => row[column]).filter((value) => value !== null);
        if (nullCount !== undefined) expect(nullCount).toBe(stripes[stripe].length - values.length);
        if (min !== undefined) expect(values.filter((value) => compareValues(value, min) < 0)).toEqual([]);
        if (max !== undefined) expect(values.filter((value) => compareValues(value, max) > 0)).toEqual([]);
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a long stripe comes in groups, and repetitive text stays coded", () => {
  const fields = fieldsOf([types.BIGINT, types.STRING, types.STRING, types.arrayOf(types.BOOLEAN)]);
  const rows = Array.from({ length: ROW_GROUP_ROWS + 2000 }, (_, i): Value[] => [
    i % 7 === 0 ? null : i * i,
    `kind ${i % 5}`,
    i % 3 === 0 ? null : `row ${i}`,
    i % 11 === 0 ? null : [i % 2 === 0, null].slice(i % 3),
  ]);
  const file = opened(folder, written(fields, [rows], "snappy"));
  expect(JSON.stringify(file.rows())).toBe(JSON.stringify(rows));
  expect(file.groups([1, 0]).map(({ length, columns }) => [length, columns[0].encoding])).toEqual([
    [ROW_GROUP_ROWS, "dictionary"],
    [2000, "dictionary"],
  ]);
  expect(file.parts[0].bounds?.slice(0, 2)).toEqual([
    { min: 1, max: (rows.length - 1) ** 2, nullCount: Math.ceil(rows.length / 7) },
    { min: "kind 0", max: "kind 4", nullCount: 0 },
  ]);
});

test.each(["none", "lz4"] as const)("large values make short groups, and long streams come in pieces: %s", (codec) => {
  const noise = Uint8Array.from({ length: 1 << 20 }, (_, i) => Math.sin(i) * 1e9);
  const rows = Array.from({ length: 40 }, (_, i) => [noise.subarray(i)]);
  const groups = opened(folder, written(fieldsOf([types.BINARY]), [rows], codec)).groups();
  expect(groups).toHaveLength(2);
  const read = groups.flatMap(({ columns: [vector] }) => ("bytes" in vector ? [vector.bytes] : []));
  expect(Buffer.concat(read).equals(Buffer.concat(rows.flat()))).toBe(true);
});

test("a bare NULL is written as text, and an interval is refused by its column", () => {
  const file = opened(folder, written(fieldsOf([types.NULL, types.arrayOf(types.NULL)]), [[[null, [null]]]]));
  expect(file.fields).toEqual(fieldsOf([types.STRING, types.arrayOf(types.STRING)]));
  expect(file.rows()).toEqual([[null, [null]]]);
  expect(() => written(fieldsOf([types.INT, types.arrayOf(types.INTERVAL)]), [])).toThrow('column "c1" holds an');
});
