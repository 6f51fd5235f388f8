import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import { groupOfRows, sliceGroup } from "../../columns/table.ts";
import { tableArbitrary } from "../../columns/testing/arbitraries.ts";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  INTERVAL,
  mapOf,
  NULL,
  REAL,
  SMALLINT,
  STRING,
  structOf,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  typeName,
} from "../../columns/types.ts";
import { toExact, type Value } from "../../columns/value.ts";
import { opened, written } from "./testing/files.ts";

const fieldsOf = (types: readonly DataType[]) => types.map((type, i) => ({ name: `c${i}`, type }));
const fileOf = (type: DataType, values: readonly Value[]): Buffer =>
  written(fieldsOf([type]), [{ length: values.length, columns: [vectorOf(type, values)] }]);

const within = (limit: bigint) =>
  fc.oneof(fc.integer({ min: -9, max: 9 }), fc.bigInt(1n - limit, limit - 1n).map(toExact));

type Typed = [DataType, fc.Arbitrary<Value>];

const SCALARS: Typed[] = [
  [STRING, fc.string({ unit: "grapheme", maxLength: 3 })],
  [INT, fc.integer()],
  [BOOLEAN, fc.boolean()],
  [TINYINT, fc.integer({ min: -128, max: 127 })],
  [SMALLINT, fc.integer({ min: -32768, max: 32767 })],
  [DATE, fc.integer()],
  [REAL, fc.float()],
  [DOUBLE, fc.double()],
  [BINARY, fc.uint8Array({ maxLength: 2 })],
  ...[BIGINT, TIMESTAMP, TIMESTAMPTZ].map((type): Typed => [type, within(2n ** 63n)]),
  ...[9, 10, 18, 19, 38].map((digits): Typed => [decimalOf(digits, 2), within(10n ** BigInt(digits))]),
  [NULL, fc.constant(null)],
];

const orNull = (values: fc.Arbitrary<Value>) => fc.option(values, { freq: 5 });

function typed(depth: number): fc.Arbitrary<Typed> {
  if (depth === 0) return fc.constantFrom(...SCALARS);
  const [inner, few] = [typed(depth - 1), { maxLength: 3 }];
  return fc.oneof(
    inner,
    inner.map(([type, value]): Typed => [arrayOf(type), fc.array(orNull(value), few)]),
    inner.map(([type, value]): Typed => [mapOf(INT, type), fc.array(fc.tuple(fc.nat(), orNull(value)), few)]),
    fc
      .tuple(inner, inner)
      .map(([a, b]): Typed => [structOf(fieldsOf([a[0], b[0]])), fc.tuple(orNull(a[1]), orNull(b[1]))]),
  );
}

describe("what is written is read back", () => {
  it("for every type, however it is nested", () => {
    const column = fc
      .constantFrom(0, 1, 3)
      .chain(typed)
      .chain(([type, value]) => fc.tuple(fc.constant(type), fc.array(orNull(value), { minLength: 1 }), fc.boolean()));
    const property = fc.property(column, ([type, some, repeats]) => {
      const values = repeats ? [...some, ...some, ...some] : some;
      const file = opened(fileOf(type, values));
      expect(file.types).toEqual([typeName(type)]);
      expect(file.rows().map(([value]) => value)).toEqual(values);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("from slices and coded text, in the same bytes as from plain vectors", () => {
    const property = fc.property(tableArbitrary, (columns) => {
      const fields = fieldsOf(columns.map(({ type }) => type));
      const { length } = columns[0].values;
      const padded = columns.map(({ values, vectorOf }) => vectorOf([...values, ...values, ...values]));
      const plain = columns.map(({ type, values }) => vectorOf(type, values));
      const sliced = sliceGroup({ length: 3 * length, columns: padded }, length, 2 * length);
      expect(written(fields, [sliced]).equals(written(fields, [{ length, columns: plain }]))).toBe(true);
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  it.each(["snappy", "zstd", "gzip", "lz4", "brotli", "none"] as const)("with the compression %s", (compression) => {
    const [types, rows] = [[INT, STRING], Array.from({ length: 100 }, (_, i) => [i, `v${i % 7}`])];
    const groups = [groupOfRows(types, rows.slice(0, 60)), groupOfRows(types, rows.slice(60))];
    expect(opened(written(fieldsOf(types), groups, compression)).rows()).toEqual(rows);
  });

  it("across pages and groups of rows", () => {
    const types = [STRING, arrayOf(INT), BIGINT, STRING];
    const rows = Array.from({ length: 20_000 }, (_, i) => [
      i % 11 === 0 ? null : `${i}`.padEnd(70, "."),
      i % 13 === 0 ? null : Array.from({ length: i % 17 }, (_, k) => (k === 3 ? null : i)),
      i > 9000 && i < 17_000 ? null : i % 300,
      `run ${i >> 6}`,
    ]);
    const file = opened(written(fieldsOf(types), [groupOfRows(types, rows)]));
    expect(JSON.stringify(file.rows()) === JSON.stringify(rows)).toBe(true);
    expect(Array.from(file.groups(file.parts[0], [3]), ({ columns }) => columns[0].encoding)).toEqual(
      new Array(3).fill("dictionary"),
    );
  });

  it("with no rows", () => {
    const file = opened(written(fieldsOf([INT, arrayOf(STRING)]), []));
    expect([file.types, file.rows()]).toEqual([["INT", "ARRAY<STRING>"], []]);
  });
});

describe("bounds", () => {
  it.each<[DataType, Value[], object]>([
    [INT, [3, null, -7], { min: -7, max: 3, nullCount: 1 }],
    [STRING, ["é", "z", "😀", "za"], { min: "z", max: "😀", nullCount: 0 }],
    [STRING, ["a".repeat(300)], { nullCount: 0 }],
    [decimalOf(30, 1), [-(10n ** 25n), 4], { min: -(10n ** 25n), max: 4, nullCount: 0 }],
    [DOUBLE, [0, 2.5], { min: -0, max: 2.5, nullCount: 0 }],
    [DOUBLE, [1, Number.NaN], { nullCount: 0 }],
    [BOOLEAN, [null, null], { nullCount: 2 }],
  ])("of column %#", (type, values, bounds) => {
    expect(opened(fileOf(type, values)).parts[0].bounds).toEqual([bounds]);
  });
});

it("refuses by name what Parquet cannot hold", () => {
  expect(() => written(fieldsOf([INT, arrayOf(INTERVAL)]), [])).toThrow(/column "c1" .* INTERVAL/);
  expect(() => fileOf(mapOf(INT, INT), [[[null, 1]]])).toThrow(/column "c0" has a map with a NULL key/);
});
