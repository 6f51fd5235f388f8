import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { daysFromCivil } from "../../columns/calendar.ts";
import { formatDate, formatTimestamp } from "../../columns/text.ts";
import { typeName } from "../../columns/types.ts";
import { type Exact, toExact } from "../../columns/value.ts";
import { temporaryFolder } from "../testing/folder.ts";
import { ByteSink } from "./byte-sink.ts";
import { Calendar, Encoding, SPARK_TYPE, type Statistics } from "./messages.ts";
import { type Assembly, assembled, opened, signed, unsigned } from "./testing/files.ts";

const folder = temporaryFolder();
const open = (assembly: Assembly, decimalScale?: number) => opened(folder, assembled(assembly), decimalScale);
const valuesOf = (assembly: Assembly) => open(assembly).rows().flat();
const ONE_INT: Assembly = { types: [{ kind: "int" }], rows: 1, streams: [[0, "data", signed(7)]] };

test("a root that is not a struct is a column called value", () => {
  expect(open(ONE_INT).fields).toEqual([{ name: "value", type: { kind: "int" } }]);
  expect(valuesOf(ONE_INT)).toEqual([7]);
});

test("a root that is NULL makes its fields NULL", () => {
  const types: Assembly["types"] = [{ kind: "struct", names: ["a"], children: [1] }, { kind: "int" }];
  const streams: Assembly["streams"] = [
    [0, "present", [0xff, 0b1010_0000]],
    [1, "data", signed(1, 2)],
  ];
  expect(valuesOf({ types, rows: 3, streams })).toEqual([1, null, 2]);
});

test("a file of no bytes has no columns and no rows", () => {
  expect(opened(folder, new Uint8Array(0))).toMatchObject({ fields: [], parts: [] });
});

test("version 0.11 has its own runs, and a dictionary whose text may be padded", () => {
  const file = open({
    types: [{ kind: "char", maximumLength: 3 }],
    rows: 4,
    streams: [
      [0, "data", [0xfc, 1, 0, 1, 1]],
      [0, "length", [0xfe, 3, 4]],
      [0, "dictionary", Buffer.from("a  né ")],
    ],
    stripeFooter: { encodings: [{ kind: Encoding.dictionary, dictionarySize: 2 }] },
  });
  expect(file.rows().flat()).toEqual(["né ", "a  ", "né ", "né "]);
  expect(file.fields[0].comment).toBe("stored as CHAR(3)");
});

test("a union is a struct of its tag and its branches", () => {
  const file = open({
    types: [{ kind: "union", children: [1, 2] }, { kind: "int" }, { kind: "string" }],
    rows: 5,
    streams: [
      [0, "present", [0xff, 0b1101_1000]],
      [0, "data", [0xfc, 0, 1, 0, 0]],
      [1, "present", [0xff, 0b1010_0000]],
      [1, "data", signed(4, -5)],
      [2, "length", unsigned(2)],
      [2, "data", Buffer.from("hi")],
    ],
  });
  expect(typeName(file.fields[0].type)).toBe("STRUCT<tag: INT, field0: INT, field1: STRING>");
  expect(file.rows().flat()).toEqual([[0, 4, null], [1, null, "hi"], null, [0, null, null], [0, -5, null]]);
});

test("a decimal without a precision keeps every digit, or is refused", () => {
  const digits = new ByteSink();
  for (const value of [-15, 12_345n * 10n ** 25n, 7]) digits.signedVarint(value);
  const streams: Assembly["streams"] = [
    [0, "data", digits.finish()],
    [0, "secondary", signed(1, 28, -2)],
  ];
  const assembly: Assembly = { types: [{ kind: "decimal" }], rows: 3, streams };
  expect(typeName(open(assembly).fields[0].type)).toBe("DECIMAL(38,18)");
  expect(valuesOf(assembly)).toEqual([-15n * 10n ** 17n, 12_345n * 10n ** 15n, 700n * 10n ** 18n]);
  expect(open(assembly, 3).rows().flat()).toEqual([-1500, 12_345, 700_000]);
  expect(() => open(assembly, 2).rows()).toThrow(/"value", 12\.3450* does not fit DECIMAL\(38,2\)/);
  expect(() => open(assembly, 36).rows()).toThrow("700 does not fit DECIMAL(38,36)");
});

test("a decimal with a scale of its own is exact up to its type's last value", () => {
  const limit = 10n ** 38n - 1n;
  const values = fc.tuple(fc.bigInt(-limit, limit), fc.nat(38), fc.nat(38)).map(([value, lost, zeros]) => {
    const shift = Math.min(lost, zeros);
    return { digits: value / 10n ** BigInt(lost), shift };
  });
  const edges = [limit, -limit, 2n ** 53n, -(2n ** 53n), 1n - 2n ** 53n].map((digits) => ({ digits, shift: 0 }));
  const property = fc.property(fc.array(fc.oneof(values, fc.constantFrom(...edges)), { minLength: 1 }), (all) => {
    const sink = new ByteSink();
    for (const { digits } of all) sink.signedVarint(digits);
    const streams: Assembly["streams"] = [
      [0, "data", sink.finish()],
      [0, "secondary", signed(...all.map(({ shift }) => 20 - shift))],
    ];
    const read = valuesOf({ types: [{ kind: "decimal", precision: 38, scale: 20 }], rows: all.length, streams });
    expect(read).toEqual(all.map(({ digits, shift }) => toExact(digits * 10n ** BigInt(shift))));
  });
  fc.assert(property, { seed: 1 });
});

describe("times", () => {
  const secondsTo = (instant: string, epoch: string): number => (Date.parse(instant) - Date.parse(epoch)) / 1000;
  const timeOf = (seconds: number, fraction: number, more: Partial<Assembly> = {}): string => {
    const streams: Assembly["streams"] = [
      [0, "data", signed(seconds)],
      [0, "secondary", unsigned(fraction)],
    ];
    return formatTimestamp(valuesOf({ types: [{ kind: "timestamp" }], rows: 1, streams, ...more })[0] as Exact);
  };
  const inUtc = (instant: string): number => secondsTo(`${instant}Z`, "2015-01-01T00:00Z");
  const HALF = 8 * 5 + 7;

  test("a timestamp shows the writer's wall clock, and an instant ignores it", () => {
    const stripeFooter = { timeZone: "America/Los_Angeles" };
    const stored = (instant: string): number => secondsTo(instant, "2015-01-01T00:00-08:00");
    expect(timeOf(stored("2020-07-01T12:00-07:00"), 0, { stripeFooter })).toBe("2020-07-01 12:00:00");
    expect(timeOf(stored("2020-03-08T01:59-08:00"), 0, { stripeFooter })).toBe("2020-03-08 01:59:00");
    expect(timeOf(stored("2020-03-08T03:00-07:00"), 0, { stripeFooter })).toBe("2020-03-08 03:00:00");
    expect(timeOf(stored("1850-07-01T12:00-08:00"), 0, { stripeFooter })).toBe("1850-07-01 12:00:00");
    expect(timeOf(0, 0, { stripeFooter, types: [{ kind: "instant" }] })).toBe("2015-01-01 00:00:00");
    expect(() => timeOf(0, 0, { stripeFooter: { timeZone: "Mars/Base" } })).toThrow('"Mars/Base", is not known');
  });

  test("before 1970, a time with milliseconds is stored a second late", () => {
    expect(timeOf(inUtc("1960-01-01T00:00:01"), HALF)).toBe("1960-01-01 00:00:00.5");
    expect(timeOf(inUtc("1960-01-01T00:00:01"), 8 * 999_999)).toBe("1960-01-01 00:00:01.000999");
    expect(timeOf(inUtc("1960-01-01T00:00:01"), 8 * -5 + 7)).toBe("1960-01-01 00:00:00.5");
    expect(timeOf(inUtc("1980-01-01T00:00:01"), HALF)).toBe("1980-01-01 00:00:01.5");
  });

  test("the hybrid calendar is Julian before 15 October 1582", () => {
    const days = [daysFromCivil(1582, 10, 15), daysFromCivil(1582, 10, 14), daysFromCivil(0, 12, 30)];
    const datesWith = (footer: Assembly["footer"]): string[] =>
      valuesOf({ types: [{ kind: "date" }], rows: 3, streams: [[0, "data", signed(...days)]], footer }).map((day) =>
        formatDate(day as number),
      );
    for (const footer of [{}, { writer: 1, calendar: Calendar.hybrid }])
      expect(datesWith(footer)).toEqual(["1582-10-15", "1582-10-04", "0001-01-01"]);
    for (const footer of [{ writer: 1 }, { calendar: Calendar.proleptic }])
      expect(datesWith(footer)).toEqual(days.map(formatDate));
    expect(timeOf(inUtc("1582-10-14T10:00"), 0)).toBe("1582-10-04 10:00:00");
  });

  test.each([
    ["long", "timestamp_ntz", "TIMESTAMP", 7],
    ["long", "interval day to second", "INTERVAL", [0, 7]],
    ["int", "interval year to month", "INTERVAL", [7, 0]],
  ] as const)("Spark's %s that stands for %s", (kind, value, type, expected) => {
    const file = open({ ...ONE_INT, types: [{ kind, attributes: [{ key: SPARK_TYPE, value }] }] });
    expect([typeName(file.fields[0].type), file.rows()]).toEqual([type, [[expected]]]);
  });
});

test("statistics that a writer may have got wrong give no bounds", () => {
  const boundsOf = (type: Assembly["types"][0], known: Statistics, writerVersion = 9) => {
    const statistics = [{ count: 2, ...known }];
    return open({ types: [type], rows: 3, statistics, postscript: { writerVersion } }).parts[0].bounds?.[0];
  };
  const integers = { min: 1, max: 2 };
  expect(boundsOf({ kind: "int" }, { integers, hasNull: 1 })).toEqual({ min: 1, max: 2, nullCount: 1 });
  expect(boundsOf({ kind: "int" }, { integers, hasNull: 0 }, 0)).toEqual({});
  expect(boundsOf({ kind: "double" }, { doubles: { ...integers, sum: 3 } })).toEqual(integers);
  expect(boundsOf({ kind: "double" }, { doubles: { ...integers, sum: NaN } })).toEqual({});
  expect(boundsOf({ kind: "date" }, { dates: { min: -200_000, max: 2 } })).toEqual({ max: 2 });
  const decimals = { min: "-0.5", max: "12" };
  expect(boundsOf({ kind: "decimal", precision: 9, scale: 2 }, { decimals })).toEqual({ min: -50, max: 1200 });
  expect(boundsOf({ kind: "decimal", precision: 9, scale: 2 }, { decimals }, 6)).toEqual({});
});

describe("what cannot be read is refused by name", () => {
  const acid = ["operation", "originalTransaction", "bucket", "rowId", "currentTransaction", "row"];
  const ints = acid.map(() => ({ kind: "int" as const }));
  test.each<[string, Partial<Assembly>]>([
    ["LZO compression", { postscript: { compression: 3 } }],
    ["ORC version 2.0", { postscript: { version: [2, 0] } }],
    ["column encryption", { footer: { encryption: { variants: [{}] } } }],
    ["Hive ACID table", { types: [{ kind: "struct", names: acid, children: [1, 2, 3, 4, 5, 6] }, ...ints] }],
  ])("%s", (feature, change) => {
    const message = expect.stringMatching(`"data.orc".*${feature} is not supported`);
    expect(() => open({ ...ONE_INT, ...change })).toThrow(expect.objectContaining({ code: "0A000", message }));
  });

  test("a type of the future spoils only its own column", () => {
    const types: Assembly["types"] = [{ kind: "struct", names: ["a", "b"], children: [1, 2] }, ints[0], { kind: 99 }];
    const file = open({ types, rows: 1, streams: [[1, "data", signed(7)]] });
    expect(file.rows([0])).toEqual([[7]]);
    expect(() => file.rows()).toThrow('in column "b", its type is not supported');
  });
});
