import { statSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SqlError } from "../../columns/errors.ts";
import { allocateLocal } from "../../columns/memory.ts";
import { resolveOptions } from "../../columns/options.ts";
import { groupOfRows, rowsOf } from "../../columns/table.ts";
import * as t from "../../columns/types.ts";
import { Job } from "../../runtime/job.ts";
import { dataFileOf } from "../data-file.ts";
import { temporaryFolder, writeInto } from "../testing/folder.ts";
import { jsonCodec } from "./codec.ts";
import { inspectJson } from "./inspect.ts";
import { parseFraction } from "./numbers.ts";
import { jsonOptions, jsonWriteOptions } from "./options.ts";

const folder = temporaryFolder();
const resolved = (declarations, given) =>
  resolveOptions(
    "json",
    declarations,
    Object.entries(given).map(([name, value]) => ({ name, value })),
  );
const fieldsOf = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));

async function read(content, { types, keepsRows = true, chunkBytes, ...options } = {}) {
  const notices = [];
  const files = [content].flat().map((bytes, i) => {
    const path = writeInto(folder, `${i}.json`, bytes);
    return dataFileOf(`${i}.json`, path, statSync(path));
  });
  const job = new Job(null, { onNotice: ({ message }) => notices.push(message) });
  const inspection = {
    files,
    options: resolved(jsonOptions, options),
    declared: types && fieldsOf(types),
    keepsRows,
    job,
  };
  const all = await inspectJson(inspection, chunkBytes);
  const [{ fields }] = all;
  const readPart = ({ spec, rows }) => {
    const found = rowsOf([
      ...jsonCodec.read(spec, [...fields.keys()], { allocator: allocateLocal, checkCancelled() {} }),
    ]);
    expect(found).toHaveLength(rows);
    for (const i of fields.keys()) {
      const alone = jsonCodec.read(spec, [i], { allocator: allocateLocal, checkCancelled() {} });
      expect(rowsOf([...alone])).toEqual(found.map((row) => [row[i]]));
    }
    return found;
  };
  const rows = all.flatMap(({ groups, parts }) => (groups ? rowsOf(groups) : parts.flatMap(readPart)));
  return { fields, columns: fields.map(({ name, type }) => `${name} ${t.typeName(type)}`).join(", "), rows, notices };
}

async function column(values, settings) {
  const { fields, rows } = await read(values.map((value) => `{"x":${value}}`).join("\n"), settings);
  return [t.typeName(fields[0].type), ...rows.flat()];
}

describe("layouts", () => {
  const records = [{ a: 1, b: "é},{" }, { b: null, a: 2 }, { a: 3 }];
  const lines = records.map((record) => JSON.stringify(record));
  const pretty = records.map((record) => JSON.stringify(record, null, 2));

  it.each([
    ["lines", `${lines.join("\n")}\n`],
    ["blank lines and CRLF", `\r\n${lines.join("\r\n\r\n")}`],
    ["CR", lines.join("\r")],
    ["no breaks", lines.join("")],
    ["commas", `${lines.join(",\n")},\n`],
    ["pretty records", pretty.join("\n")],
    ["joined files", lines.map((line) => `\ufeff${line}\n`).join("")],
    ["a text sequence", lines.map((line) => `\x1e${line}\n`).join("")],
    ["an array", JSON.stringify(records)],
    ["a pretty array", JSON.stringify(records, null, "\t")],
    ["several arrays", `[]\n[${lines[0]}]\n[]\n[${lines.slice(1)}]`],
    ["gzip of UTF-16", gzipSync(Buffer.from(`\ufeff${lines.join("\n")}`, "utf16le"))],
  ])("reads %s, however it is cut", async (_, content) => {
    for (const chunkBytes of [undefined, 3, 17]) {
      expect(await read(content, { chunkBytes, keepsRows: chunkBytes !== 17 })).toMatchObject({
        columns: "a BIGINT, b STRING",
        rows: [
          [1, "é},{"],
          [2, null],
          [3, null],
        ],
        notices: [],
      });
    }
  });

  it.each([
    ["[null, 1, 2]", {}, "value BIGINT", [null, 1, 2]],
    ['"a"\n"b"', {}, "value STRING", ["a", "b"]],
    ["[[1],\n[2, 3]]", {}, "value ARRAY<BIGINT>", [[1], [2, 3]]],
    ["[1]\n[2, 3]", {}, "value ARRAY<BIGINT>", [[1], [2, 3]]],
    ["[2, 3]", { array: false }, "value ARRAY<BIGINT>", [[2, 3]]],
  ])("makes one column of %j", async (content, options, columns, values) => {
    expect(await read(content, options)).toMatchObject({ columns, rows: values.map((value) => [value]) });
  });

  it("reads a record that is far longer than a chunk", async () => {
    const long = "x".repeat(100_000);
    expect(await column([`"${long}"`, '"y"'], { chunkBytes: 20_000 })).toEqual(["STRING", long, "y"]);
  });
});

describe("types", () => {
  it.each([
    [["true", "null"], "BOOLEAN", true, null],
    [["9007199254740993", "-9223372036854775808"], "BIGINT", 9007199254740993n, -(2n ** 63n)],
    [["9223372036854775808", "1"], "DECIMAL(38,0)", 2n ** 63n, 1],
    [["1".repeat(39), "1"], "STRING", "1".repeat(39), "1"],
    [["1", "2.5e-1", "-0", "0.30000000000000004"], "DOUBLE", 1, 0.25, -0, 0.1 + 0.2],
    [["9007199254740993", "0.50"], "STRING", "9007199254740993", "0.50"],
    [["1e999", "1e-999"], "STRING", "1e999", "1e-999"],
    [["NaN", "-Infinity", '"Infinity"', "1"], "DOUBLE", Number.NaN, -Infinity, Infinity, 1],
    [['"NaN"', '"2024-03-25"', '"12"'], "STRING", "NaN", "2024-03-25", "12"],
    [[String.raw`"\u00e9\u20ac\ud83d\ude00\n\/\u0000"`], "STRING", "é€😀\n/\0"],
    [["1", '"1"', "[ NaN ]", "null"], "JSON", "1", '"1"', '[ "NaN" ]', null],
    [["null"], "STRING", null],
    [["{}"], "JSON", "{}"],
    [["[]", "[1, null]", "[0.5]"], "ARRAY<DOUBLE>", [], [1, null], [0.5]],
    [['{"b":1}', "null", '{"a":[],"b":2}'], "STRUCT<b: BIGINT, a: ARRAY<STRING>>", [1, null], null, [2, []]],
    [['{"a":1,"A":2}'], "STRUCT<a: BIGINT, A_1: BIGINT>", [1, 2]],
  ])("of %j is %s", async (values, ...expected) => {
    expect(await column(values)).toEqual(expected);
    expect(await column(values, { chunkBytes: 5 })).toEqual(expected);
  });

  it("hold across files", async () => {
    expect(await read(['{"a":1}', '[{"b":true,"a":"x"}]'])).toMatchObject({
      columns: "a JSON, b BOOLEAN",
      rows: [
        ["1", null],
        ['"x"', true],
      ],
    });
  });

  it("make a map of objects with many keys", async () => {
    const values = ['{"a":1,"b":2}', '{"c":0.5}'];
    for (const chunkBytes of [undefined, 5])
      expect(await column(values, { mapInferenceThreshold: 2, chunkBytes })).toEqual([
        "MAP<STRING, DOUBLE>",
        [
          ["a", 1],
          ["b", 2],
        ],
        [["c", 0.5]],
      ]);
    const { columns, rows } = await read(Array.from({ length: 10_001 }, (_, i) => `{"k${i}":${i}}`).join("\n"));
    expect([columns, rows[10_000]]).toEqual(["value MAP<STRING, BIGINT>", [[["k10000", 10_000]]]]);
  });

  it("are text on request", async () => {
    expect(await column(["[1.50]", "[true]"], { primitivesAsString: true })).toEqual([
      "ARRAY<STRING>",
      ["1.50"],
      ["true"],
    ]);
  });

  it("say what became of repeated keys and lone surrogates", async () => {
    expect(await read(String.raw`{"a":{"a":1},"\u0061":"\ud83dx"}`)).toMatchObject({
      rows: [["\ufffdx"]],
      notices: [
        expect.stringContaining("last value for 1 repeated key"),
        expect.stringContaining("1 unpaired surrogate"),
      ],
    });
  });

  it("round long fractions as Number does", () => {
    const digits = fc.bigInt(0n, 10n ** 20n).map(String);
    const halfway = fc.bigInt(2n ** 52n, 2n ** 53n).map((whole) => `${whole}.5`);
    const text = fc.oneof(
      halfway,
      fc.tuple(digits, fc.nat(24)).map(([all, at]) => `-0${all.slice(0, at)}.${all.slice(at)}0`),
    );
    fc.assert(
      fc.property(text, (each) => Object.is(parseFraction(Buffer.from(each), 0, each.length), Number(each))),
      { seed: 1, numRuns: 5000 },
    );
  });
});

describe("declared columns", () => {
  it.each([
    [t.TINYINT, ["-128", '"7"', "1.0", '""'], [-128, 7, 1, null]],
    [t.decimalOf(30, 2), ["12345678901234567890.125", "-1e-2"], [1234567890123456789013n, -1]],
    [t.REAL, ["0.1", '"NaN"'], [Math.fround(0.1), Number.NaN]],
    [t.STRING, ["1.50", '{"a": 1}'], ["1.50", '{"a": 1}']],
    [t.DATE, ['"1970-01-03"'], [2]],
    [t.TIMESTAMP, ['"1970-01-01T01:00:00.5+01:00"'], [500_000]],
    [t.BINARY, ['"/wA="'], [Uint8Array.of(255, 0)]],
    [t.structOf(fieldsOf({ a: t.INT })), ['{"A":1,"z":[]}', '{"a":2,"A":3}'], [[1], [2]]],
  ])("read case %#", async (x, values, expected) => {
    expect((await column(values, { types: { x } })).slice(1)).toEqual(expected);
  });

  it.each([
    [t.TINYINT, "128"],
    [t.INT, "1.5"],
    [t.DATE, '"2023-02-29"'],
    [t.BINARY, '"a b"'],
    [t.arrayOf(t.INT), "1"],
  ])("refuse case %#", async (x, value) => {
    await expect(column(["null", value], { types: { x } })).rejects.toThrow(
      /"0.json", line 2, column 6: .* does not fit .*, in column "x"/,
    );
  });

  it.each([
    ["dd.MM.yy", "02.01.70", 86400],
    ["EEE, d MMM yyyy hh:mm a", "Thu, 1 Jan 1970 12:01 PM", 43260],
    ["yyyyMMdd['T'HH][XXX]", "19700101T02+01:00", 3600],
    ["%Y (%m)", "1970 (01)", 0],
  ])("follow the pattern %s", async (timestampFormat, text, seconds) => {
    const settings = { types: { x: t.TIMESTAMP }, timestampFormat, mode: "permissive" };
    expect(await column([`"${text}"`, '"1970-01-01"'], settings)).toEqual(["TIMESTAMP", seconds * 1e6, null]);
  });

  it("go by name, and are NULL where no record has them", async () => {
    expect(await read('{"b":1,"A":2}', { types: { a: t.INT, c: t.INT } })).toMatchObject({
      rows: [[2, null]],
      notices: ['no record has the key "c", so that column is all NULL'],
    });
  });
});

describe("malformed records", () => {
  it.each([
    ['{"a":1}\r\n{"é":1,}', "line 2, column 7: JSON takes no comma after the last item"],
    ["{'a':1}", "line 1, column 2: JSON takes only straight double quotes"],
    ['{"a":None}', "expected a value, but found 'None'"],
    ['// note\n{"a":1}', "JSON has no comments"],
    ['{"a":01}', "leading zero"],
    ['{"a":"b\n"}', "a string is not closed"],
    [String.raw`{"a":"C:\data"}`, "no valid escape"],
    ['[{"a":1},', "the file ends where a value should be"],
    ['{"a":1}\n5', "line 2, column 1: the record is not an object"],
    ["1,2\n3,4", "expected the end of the line"],
    ["[".repeat(1000), "nest more than 200 deep"],
    ["[]", "its columns are not known"],
  ])("such as %j are errors", async (content, message) => {
    await expect(read(content, { chunkBytes: 400 })).rejects.toMatchObject({
      code: "22P04",
      message: expect.stringContaining(message),
    });
  });

  it("are found when the text is not UTF-8", async () => {
    await expect(read(Buffer.from('{"a":1}\n{"a":"\xe9"}', "latin1"), { encoding: "utf-8" })).rejects.toMatchObject({
      code: "22021",
      message: expect.stringContaining("line 2"),
    });
  });

  it.each([true, false])("are passed over as the mode says, with keepsRows %s", async (keepsRows) => {
    const content = '{"a":1}\n{"a":\n{"a":"x"}\n{\n  "a": ?\n}\n{"a":4}';
    const settings = { keepsRows, chunkBytes: 9 };
    expect(await read(content, { ...settings, mode: "permissive" })).toMatchObject({
      columns: "a JSON, _corrupt_record STRING",
      rows: [
        ["1", null],
        [null, '{"a":'],
        ['"x"', null],
        [null, '{\n  "a": ?\n}'],
        ["4", null],
      ],
      notices: [expect.stringContaining("read 2 malformed records as NULLs")],
    });
    const types = { a: t.INT, _corrupt_record: t.STRING };
    expect((await read(content, { ...settings, types, mode: "permissive" })).rows[2]).toEqual([null, '{"a":"x"}']);
    expect(await read(content, { ...settings, types, mode: "dropmalformed" })).toMatchObject({
      rows: [
        [1, null],
        [4, null],
      ],
      notices: [
        expect.stringContaining("dropped 2 malformed records"),
        expect.stringContaining("dropped 1 record with"),
      ],
    });
  });

  it("are exactly those that JSON.parse refuses, and chunks change nothing", async () => {
    const edit = fc.option(fc.tuple(fc.nat(), fc.constantFrom(...'{}[]",:\\0-.eu \n')), { freq: 2 });
    const value = fc.jsonValue({ maxDepth: 3, stringUnit: fc.constantFrom(...'aA"\\\né') });
    const property = fc.asyncProperty(
      fc.array(value, { minLength: 1, maxLength: 5 }),
      edit,
      fc.nat(2),
      async (values, change, indent) => {
        let text = JSON.stringify(
          values.map((x, i) => ({ y: values[i + 1], x })),
          null,
          indent,
        );
        const at = change && 1 + (change[0] % (text.length - 1));
        if (change) text = text.slice(0, at) + change[1] + text.slice(at + 1);
        const outcome = (settings) =>
          read(text, { array: true, ...settings }).catch((error) =>
            error instanceof SqlError ? error.message : Promise.reject(error),
          );
        const whole = await outcome({});
        expect(await outcome({ chunkBytes: 11 })).toEqual(whole);
        expect(await outcome({ keepsRows: false })).toEqual(whole);
        const parsed = await Promise.resolve(text)
          .then(JSON.parse)
          .catch(() => null);
        expect(whole.rows?.length).toBe(parsed?.length);
        if (parsed && !change) {
          const { rows } = await outcome({ types: { x: t.JSON_TEXT } });
          expect(rows.map(([x]) => JSON.parse(x))).toEqual(parsed.map(({ x }) => x));
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("the writer", () => {
  function write(types, rows, given = {}) {
    const output = { fields: fieldsOf(types), options: resolved(jsonWriteOptions, given), timeZone: "+05:30" };
    const pieces = rows.map((row, i) =>
      jsonCodec.writer.encode(output, groupOfRows(Object.values(types), [row]), i, () => {}),
    );
    return Buffer.concat([
      jsonCodec.writer.header(output),
      ...pieces.map(({ bytes }) => bytes),
      jsonCodec.writer.footer(output, pieces, 0),
    ]);
  }

  it.each([
    [t.DOUBLE, 2, "2.0"],
    [t.DOUBLE, -Infinity, '"-Infinity"'],
    [t.decimalOf(38, 2), 10n ** 30n, `1${"0".repeat(28)}.00`],
    [t.BINARY, Uint8Array.of(255, 0), '"/wA="'],
    [t.DATE, 2932897, '"+10000-01-01"'],
    [t.TIMESTAMP, 1, '"1970-01-01T00:00:00.000001"'],
    [t.TIMESTAMPTZ, 0, '"1970-01-01T05:30:00+05:30"'],
    [t.JSON_TEXT, "[1,\n2]", "[1, 2]"],
    [t.mapOf(t.INT, t.arrayOf(t.DATE)), [[1, [0, null]]], '{"1":["1970-01-01",null]}'],
  ])("writes case %#", (x, value, text) => {
    expect(write({ x }, [[value], [null]]).toString()).toBe(`{"x":${text}}\n{"x":null}\n`);
  });

  it("follows patterns", () => {
    const options = { dateFormat: "dd/MM/yyyy", timestampFormat: "yyyy-MM HH:mm Z" };
    expect(write({ d: t.DATE, i: t.TIMESTAMPTZ }, [[1, 0]], options).toString()).toBe(
      '{"d":"02/01/1970","i":"1970-01 05:30 +0530"}\n',
    );
  });

  it.each([[[]], [[[1], [null]]]])("writes %j as a compressed array", (rows) => {
    const bytes = write({ x: t.INT }, rows, { array: true, compression: "gzip", ignoreNullFields: true });
    expect(JSON.parse(gunzipSync(bytes).toString())).toEqual(rows.map(([x]) => (x === null ? {} : { x })));
  });
});
