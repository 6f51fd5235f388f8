import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveOptions } from "../../columns/options.ts";
import { groupOfRows } from "../../columns/table.ts";
import { formatDecimal, formatDouble, formatTimestamp } from "../../columns/text.ts";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMPTZ,
} from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { givenOptions, readText, type Settings } from "../testing/read-text.ts";
import { csvWriteOptions } from "./options.ts";
import { csvWriter } from "./write.ts";

function write(columns: Record<string, DataType>, rows: Value[][], given?: Settings["options"]): Buffer {
  const fields = Object.entries(columns).map(([name, type]) => ({ name, type }));
  const options = resolveOptions("csv", csvWriteOptions, givenOptions(given));
  const output = { fields, options, timeZone: "Europe/Paris" };
  const header = csvWriter.header(output);
  return Buffer.concat([
    header,
    csvWriter.encode(output, groupOfRows(Object.values(columns), rows), 0, () => {}).bytes,
  ]);
}

const linesOf = (type: DataType, values: Value[], options?: Settings["options"]): string[] =>
  String(
    write(
      { v: type },
      values.map((value) => [value]),
      options,
    ),
  )
    .split("\n")
    .slice(1, -1);

test("what is written reads back the same", async () => {
  const text = fc.string({ unit: fc.constantFrom(...' \t,;|"\\\n\r#aé1', "NA"), maxLength: 6 });
  const row = fc.tuple(...[text, fc.integer(), fc.double(), fc.boolean()].map((each) => fc.option<Value>(each)));
  const property = fc.asyncProperty(fc.array(row, { maxLength: 8 }), fc.boolean(), async (more, isNarrow) => {
    const rows = [...more, ["x", 1, 2, true]].map((cells) => cells.slice(0, isNarrow ? 1 : 4));
    const columns = isNarrow ? { "a;b": STRING } : { "a;b": STRING, n: INT, x: DOUBLE, is: BOOLEAN };
    const found = await readText(write(columns as Record<string, DataType>, rows));
    expect([found.names, found.rows]).toEqual([Object.keys(columns), rows]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("numbers and timestamps are spelled as elsewhere", () => {
  const integers = fc.sample(fc.oneof(fc.maxSafeInteger(), fc.integer()), { seed: 2, numRuns: 2000 });
  const doubles = integers.map((n, i) => n / 10 ** (i % 12));
  expect(linesOf(DOUBLE, doubles)).toEqual(doubles.map((x) => formatDouble(x).replace(/^-?\d+$/, "$&.0")));
  expect(linesOf(BIGINT, [...integers, 2n ** 62n])).toEqual([...integers, 2n ** 62n].map(String));
  expect(linesOf(decimalOf(30, 12), integers)).toEqual(integers.map((n) => formatDecimal(n, 12)));
  expect(linesOf(TIMESTAMP, integers)).toEqual(integers.map(formatTimestamp));
});

test.each<[DataType, Value[], Settings["options"], string[]]>([
  [STRING, ["", null, " x", "007", "null", "x"], {}, ['""', "", '" x"', '"007"', '"null"', "x"]],
  [STRING, ["-", null], { nullValue: "-" }, ['"-"', "-"]],
  [STRING, ['a"\\'], { escape: "\\" }, ['"a\\"\\\\"']],
  [STRING, ["=1+1", "@x", "\tx", "a=b"], { escape_formulas: true }, [`"'=1+1"`, `"'@x"`, `"'\tx"`, "a=b"]],
  [INT, [-1], { escape_formulas: true }, ["-1"]],
  [INT, [1, null], { quoteAll: true }, ['"1"', ""]],
  [TIMESTAMP, [0], { sep: " " }, ['"1970-01-01 00:00:00"']],
  [DATE, [-1], { dateFormat: "EEE d MMMM yy" }, ["Wed 31 December 69"]],
  [TIMESTAMPTZ, [1500], { timestampFormat: "yyyy-MM-dd'T'hh:mm:ss.SSS a XXX" }, ["1970-01-01T01:00:00.001 AM +01:00"]],
])("%j %j with %j", (type, values, options, lines) => {
  expect(linesOf(type, values, options)).toEqual(lines);
});

test("encodings, marks and gzip", () => {
  const bytes = (options: Settings["options"]) => write({ "=a": STRING }, [["€"]], options);
  expect(String(bytes({ bom: true, escape_formulas: true, lineSep: "\\r\\n" }))).toBe(`\ufeff"'=a"\r\n€\r\n`);
  expect(bytes({ encoding: "utf-16" }).toString("utf16le")).toBe("\ufeff=a\n€\n");
  expect([...bytes({ encoding: "cp1252", header: false })]).toEqual([0x80, 0x0a]);
  expect(String(gunzipSync(bytes({ compression: "gzip" })))).toBe("=a\n€\n");
  expect(() => bytes({ encoding: "koi8-r" })).toThrow('the character "€" cannot be written in koi8-r');
  expect(() => linesOf(STRING, ["a,b"], { quote: "" })).toThrow("cannot be written without quotes");
});
