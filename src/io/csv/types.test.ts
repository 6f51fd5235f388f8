import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BIGINT, BOOLEAN, DATE, type DataType, DOUBLE, decimalOf, INT, TIMESTAMP } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { readText, type Settings } from "../testing/read-text.ts";

async function readColumn(cells: readonly string[], { options, ...settings }: Settings = {}) {
  const text = `v\n${cells.join("\n")}\n`;
  const { types, rows, notices } = await readText(text, {
    ...settings,
    options: { header: true, sep: ";", ...options },
  });
  return { type: types[0], values: rows.flat(), notices };
}

/** A chunk of one byte holds one row at most, so every row makes its own guess at the type. */
describe.each([undefined, 1])("inference with chunkBytes %s", (chunkBytes) => {
  test.each<[string[], string, Value[]]>([
    [["0", "-2147483648", "2147483647", '"5"'], "INT", [0, -2147483648, 2147483647, 5]],
    [["NA", "1", "N/A", "null", "\\N", "?", ""], "INT", [null, 1, null, null, null, null, null]],
    [['"1"', '""'], "INT", [1, null]],
    [["1", "2147483648"], "BIGINT", [1, 2147483648]],
    [["-1", "9007199254740993", "-9223372036854775808"], "BIGINT", [-1, 9007199254740993n, -(2n ** 63n)]],
    [["1", "3000000000", ".5", "2.", "-1E-3", "-0"], "DOUBLE", [1, 3e9, 0.5, 2, -0.001, -0]],
    [["NaN", "1", "-Infinity", "inf"], "DOUBLE", [Number.NaN, 1, -Infinity, Infinity]],
    [["true", "", "FALSE"], "BOOLEAN", [true, null, false]],
    [["NA", "2024-02-29", "0001-1-1"], "DATE", [null, "2024-02-29", "0001-01-01"]],
    [["01/02/2010", "06/24/2010"], "DATE", ["2010-01-02", "2010-06-24"]],
    [["1.2.2010", "24.6.2010"], "DATE", ["2010-02-01", "2010-06-24"]],
    [["01/01/2010"], "DATE", ["2010-01-01"]],
    [["25-Mar-2024", "2-APRIL-2024"], "DATE", ["2024-03-25", "2024-04-02"]],
    [["2024-01-02", "1969-12-31T23:59:59.25Z"], "TIMESTAMP", ["2024-01-02 00:00:00", "1969-12-31 23:59:59.25"]],
    [["9999-12-31 23:59:59.999999"], "TIMESTAMP", ["9999-12-31 23:59:59.999999"]],
    [["1/2/2024 12:05 AM", "1/13/2024 1:05:09 pm"], "TIMESTAMP", ["2024-01-02 00:05:00", "2024-01-13 13:05:09"]],
    [["1", "-1,5", "NA", "1,234", "2,5E3"], "DOUBLE", [1, -1.5, null, 1.234, 2500]],
    [["1,234", "12", "1,234,567"], "INT", [1234, 12, 1234567]],
    [["1,234", "0.5"], "DOUBLE", [1234, 0.5]],
    [["1.234", "0,5"], "DOUBLE", [1234, 0.5]],
    [["1.234.567"], "INT", [1234567]],
    [["1\u00a0234,5", "2 000", "3\u202f000"], "DOUBLE", [1234.5, 2000, 3000]],
    [["1'234.5", "2’000"], "DOUBLE", [1234.5, 2000]],
    [["Monday, March 25, 2024", "Apr. 2 2024"], "DATE", ["2024-03-25", "2024-04-02"]],
    [["Mon, 25 Mar 2024 14:05:09 GMT"], "TIMESTAMP", ["2024-03-25 14:05:09"]],
    [["3/25/2024, 2:05:09 PM"], "TIMESTAMP", ["2024-03-25 14:05:09"]],
    [["2024年3月25日"], "DATE", ["2024-03-25"]],
    [["1", '""'], "STRING", ["1", ""]],
    [["", "NA"], "STRING", [null, "NA"]],
  ])("%j is %s", async (cells, type, values) => {
    expect(await readColumn(cells, { chunkBytes })).toEqual({ type, values, notices: [] });
  });

  test.each([
    ["1", "01234"],
    ["1.5", "00.5"],
    ["1", "+4420"],
    ["1", "9223372036854775808"],
    ["1", "18446744073709551617"],
    ["9007199254740993", "0.5"],
    ["1.50", "NA", "1e3", "ext. 12"],
    ["1", "12e345"],
    ["1", "1e-400"],
    ["1", "1e"],
    ["1", "-"],
    ["1.5", "1,5"],
    ["1,2,3"],
    ["12,34.5"],
    ["5,"],
    ["01,5"],
    ["555 0100"],
    ["Nan", "Inf"],
    ["true", "NA"],
    ["true", "1"],
    ["yes", "no"],
    ["2024-01-01", "2023-02-29"],
    ["2024-01-01", "20240101"],
    ["13/01/2024", "01/13/2024"],
    ["2024-01-01 24:00:00"],
    ["2024-01-01 10:00:0x"],
    ["2024-01-01 10:00:00+02:00"],
    ["2024-01-01 10:00:00.1234567"],
  ])("%j with %j keeps its text", async (...cells) => {
    expect(await readColumn(cells, { chunkBytes })).toEqual({ type: "STRING", values: cells, notices: [] });
  });

  test("dates that could be swapped stay text, with one notice", async () => {
    const { values, notices } = await readColumn(["03/04/2024", "05/05/2024"], { chunkBytes });
    expect(values).toEqual(["03/04/2024", "05/05/2024"]);
    expect(notices.map((notice) => notice.message)).toEqual([expect.stringMatching(/column "v".*date_format/)]);
  });

  test.each<[string[], Value[], string]>([
    [["1,234", "12"], ["1,234", "12"], "decimal or thousands"],
    [["192.168.100.101"], ["192.168.100.101"], "thousands"],
    [["555 123 456"], ["555 123 456"], "thousands"],
    [["25/03/24"], ["25/03/24"], "date_format"],
    [["3/25/24"], ["2024-03-25"], "1969 to 2068"],
    [["25-Mar-99"], ["1999-03-25"], "1969 to 2068"],
  ])("%j gives %j, with a notice", async (cells, values, words) => {
    const notices = [{ message: expect.stringContaining(words) }];
    expect(await readColumn(cells, { chunkBytes })).toMatchObject({ values, notices });
  });

  test.each<[Settings["options"], string[], Value[]]>([
    [{ decimal: "," }, ["1,234"], [1.234]],
    [{ decimal: "," }, ["1.234"], [1234]],
    [{ decimal: "." }, ["1,234"], [1234]],
    [{ thousands: "," }, ["1,234"], [1234]],
    [{ thousands: "" }, ["1,234"], [1.234]],
    [{ thousands: "." }, ["100.200.300"], [100200300]],
    [{ nanValue: "none", negativeInf: "low" }, ["1", "none", "low"], [1, Number.NaN, -Infinity]],
    [{ emptyValue: "(empty)", null: "-" }, ["x", '""', "-"], ["x", "(empty)", null]],
    [{ preferDate: false }, ["2024-04-03"], ["2024-04-03 00:00:00"]],
    [
      { timestampFormat: "dd.MM.yy HH:mm:ss[.SSS][XXX]" },
      ["03.04.24 10:30:00", "03.04.24 10:30:00.5Z"],
      ["2024-04-03 10:30:00", "2024-04-03 10:30:00.5"],
    ],
    [{ date_format: "dd/MM/yyyy" }, ["03/04/2024"], ["2024-04-03"]],
    [{ dateFormat: "%m/%d/%y" }, ["03/04/99 10:30"], ["1999-03-04 10:30:00"]],
    [{ date_format: "yyyyMMdd" }, ["20240403"], ["2024-04-03"]],
    [{ date_format: "yyyyMMdd" }, ["20240403", "2024041"], [20240403, 2024041]],
    [{ timestampFormat: "yyyy-MM-dd'T'HH.mm" }, ["2024-04-03T10.30"], ["2024-04-03 10:30:00"]],
  ])("%j reads %j", async (options, cells, values) => {
    expect((await readColumn(cells, { options, chunkBytes })).values).toEqual(values);
  });
});

test("doubles are rounded correctly", async () => {
  const digits = fc.bigInt(1n, 10n ** 24n).chain((n) => fc.nat(23).map((cut) => String(n).slice(0, cut + 1)));
  const scientific = fc.tuple(digits, fc.integer({ min: -160, max: 160 })).map(([n, power]) => `${n}e${power}`);
  const printed = fc.double({ noNaN: true }).map((value) => value.toExponential());
  const nearHalfway = fc
    .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.bigInt(0n, 30n), fc.bigInt(-1n, 1n))
    .map(([mantissa, shift, off]) => `${(2n * mantissa + 1n) * 5n ** shift + off}e-${shift}`);
  const cells = fc.sample(fc.oneof(scientific, printed, nearHalfway), { seed: 3, numRuns: 30_000 });
  expect((await readColumn(cells)).values).toEqual(cells.map(Number));
});

test("timestamps agree with JavaScript's calendar", async () => {
  const range = { min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true };
  const cells = fc.sample(fc.date(range), { seed: 4, numRuns: 3000 }).map((date) => date.toISOString());
  const expected = cells.map((cell) => cell.replace("T", " ").replace(/\.?0*Z$/, ""));
  expect((await readColumn(cells)).values).toEqual(expected);
  const plain = expected.map((cell) => cell.slice(0, 19));
  expect((await readColumn(plain)).values).toEqual(plain);
});

describe("declared columns", () => {
  const readAs = (type: DataType, cells: string[]) =>
    readColumn(cells, { fields: [{ name: "v", type }], chunkBytes: 4 });

  test.each<[DataType, string[], Value[]]>([
    [INT, ["007", "+1", "-0", '""', "NA"], [7, 1, 0, null, null]],
    [BIGINT, ["1", "9223372036854775807"], [1, 2n ** 63n - 1n]],
    [DOUBLE, ["+01.5", "123456789012345678901"], [1.5, 1.2345678901234568e20]],
    [BOOLEAN, ["t", "No", "1", "NA"], [true, false, true, null]],
    [DATE, ["1/2/2024", "13/2/2024"], ["2024-02-01", "2024-02-13"]],
    [TIMESTAMP, ["2024-01-01 01:00:00.1234567+02"], ["2023-12-31 23:00:00.123456"]],
    [decimalOf(5, 2), ["1.5", "NA", "-.005", "+1e2", "999.994"], [150, null, -1, 10000, 99999]],
    [decimalOf(30, 2), ["1.234,5", "12345678901234567890,12"], [123450, 1234567890123456789012n]],
    [INT, ["1,234", "5"], [1234, 5]],
    [{ kind: "tinyint" }, ["-128", "127"], [-128, 127]],
  ])("%j reads %j", async (type, cells, values) => {
    expect((await readAs(type, cells)).values).toEqual(values);
  });

  test.each<[DataType, string[], string, string]>([
    [INT, ["1", "2", "x"], "22P02", 'file "t.csv", line 4: "x" in column "v" is not a valid INT'],
    [INT, ["2147483648"], "22003", 'line 2: "2147483648" in column "v" is out of range for INT'],
    [DATE, ["2024-01-01", "2024-02-30"], "22007", 'line 3: "2024-02-30"'],
    [{ kind: "tinyint" }, ["128"], "22003", "out of range for TINYINT"],
    [decimalOf(5, 2), ["1", "999.995"], "22003", 'line 3: "999.995" in column "v" is out of range for DECIMAL(5,2)'],
    [INT, ["1.000"], "22P02", "not a valid INT"],
    [DOUBLE, ["1,234"], "22P02", "decimals or thousands"],
    [DATE, ["03/04/2024"], "22007", "the day or the month first"],
  ])("%j refuses %j", async (type, cells, code, message) => {
    await expect(readAs(type, cells)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  });

  test("must be as many as the file has", async () => {
    const fields = [{ name: "a", type: INT }];
    await expect(readText("1,2\n", { fields })).rejects.toThrow("line 1: expected 1 field, but found 2");
  });
});

test("a notice names the value that keeps a column of numbers text", async () => {
  const { type, notices } = await readColumn([..."123456", "#DIV/0!"]);
  expect([type, notices]).toMatchObject([
    "STRING",
    [{ message: expect.stringMatching(/"#DIV\/0!".*line 8, column "v"/) }],
  ]);
  expect((await readColumn([..."123456", "007"])).notices).toEqual([]);
});
