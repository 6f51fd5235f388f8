import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readText } from "../testing/read-text.ts";
import { parseReference } from "../testing/reference-csv.ts";

const asText = { infer_schema: false };
const rowsIn = async (...args: Parameters<typeof readText>) => (await readText(...args)).rows;

describe("against the reference parser, in tiny chunks", () => {
  const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 20 });
  const unquoted = textOf("a", "é", "1", " ", 'x"');
  const quoted = textOf("a", ",", "\n", "\r\n", '""', " ", "1,2,3\n").map((text) => `"${text}"`);
  const record = fc.array(fc.oneof(unquoted, quoted), { minLength: 3, maxLength: 3 }).map((cells) => cells.join(","));
  const line = fc.tuple(record, fc.constantFrom("\n", "\r\n", "\r", "\n\n", "\n \n")).map((parts) => parts.join(""));
  const lines = fc.array(line, { maxLength: 12 }).map((all) => all.join(""));

  const agrees = async (body: string, chunkBytes: number): Promise<void> => {
    const text = `a,b,c\n${body}`;
    const expected = parseReference(text, 3);
    const rows = rowsIn(text, {
      options: { ...asText, sep: ",", header: true, skip: 0, skip_empty_rows: false },
      chunkBytes,
    });
    if (Array.isArray(expected)) expect(await rows).toEqual(expected.slice(1));
    else await expect(rows).rejects.toThrow(`line ${expected.line}:`);
  };

  test("well-formed files give the same rows", async () => {
    const body = fc.tuple(lines, fc.oneof(record, fc.constant(""))).map((parts) => parts.join(""));
    await fc.assert(fc.asyncProperty(body, fc.integer({ min: 1, max: 90 }), agrees), { seed: 1, numRuns: 400 });
  });

  test("damaged files give the same rows or the same line", async () => {
    const body = fc.tuple(lines, textOf('"', ",", "\n", "\r", "a", " "), lines).map((parts) => parts.join(""));
    await fc.assert(fc.asyncProperty(body, fc.integer({ min: 1, max: 90 }), agrees), { seed: 2, numRuns: 400 });
  });
});

describe("fields", () => {
  test("quotes matter only at the start of a field", async () => {
    const rows = await rowsIn('id,item\n1,27" screen\n2,\'tis\n3,"C:\\"\n4, "a ""b"", c" \n5,""\n6,\n');
    expect(rows.map((row) => row[1])).toEqual(['27" screen', "'tis", "C:\\", 'a "b", c', "", null]);
  });

  test("escape, quote and null_value", async () => {
    const escaped = await rowsIn('a,b\n"x \\"y\\" ""z""","c:\\\\d\\e"\n', { options: { escape: "\\" } });
    expect(escaped).toEqual([['x "y" "z"', "c:\\d\\e"]]);
    expect(await rowsIn("a,b\n'x,''y',\"z\n", { options: { quote: "'" } })).toEqual([["x,'y", '"z']]);
    expect(await rowsIn('a,b\n"x,y"\n', { options: { quote: "" } })).toEqual([['"x', 'y"']]);
    expect((await rowsIn('a,b\n-,"-"\n1,--\n', { options: { nullValue: "-" } })).flat()).toEqual([null, null, 1, "--"]);
  });

  test.each(["\t", " ", "::", "§"])("empty fields survive the separator %j", async (sep) => {
    const text = `a,b,c\n,x:y,\n"",,"z"`.replaceAll(",", sep);
    expect((await rowsIn(text, { options: { sep }, chunkBytes: 3 })).flat()).toEqual([
      null,
      "x:y",
      null,
      "",
      null,
      "z",
    ]);
  });

  test("blanks can be kept", async () => {
    const options = { ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
    expect(await rowsIn("a,b\n x , \n", { options })).toEqual([[" x ", " "]]);
  });

  test("a blank line is NULL in a file of one column", async () => {
    expect(await rowsIn("a\n1\n\n2\n")).toEqual([[1], [null], [2]]);
  });

  test("a record may be far longer than a chunk", async () => {
    const long = "1,line\n".repeat(100_000);
    const rows = await rowsIn(`a,b\n1,"${long}"\n2,x\n3,"${long}"`, { chunkBytes: 50_000 });
    expect(rows.flat()).toEqual([1, long, 2, "x", 3, long]);
  });

  test("a file may be very wide", async () => {
    const numbers = Array.from({ length: 20_000 }, (_, i) => i);
    const { names, rows } = await readText(`${numbers.map((i) => `n${i}`)}\n${numbers}\n`);
    expect([names.at(-1), rows]).toEqual(["n19999", [numbers]]);
  });
});

describe("errors name the file, the line and the cause", () => {
  const latin1 = (text: string) => Buffer.from(text, "latin1");
  test.each([
    ["a,b,c\n1,2,3\n4,5,6,7\n8,9,10\n", "22P04", 'file "t.csv", line 3: expected 3 fields, but found 4'],
    ['a;b\r\n"x\r\ny";1\r\n\r\n2\r\n', "22P04", "line 5: expected 2 fields, but found 1"],
    ['a,b\n1,"never closed\n2,x\n', "22P04", "line 2: a quote is never closed"],
    ['a,b\n1,"x "y""\n', "22P04", 'line 2: a quoted field goes on after its closing quote, in column "b"'],
    ["Title\na;b\nx;y\n", "22P04", "line 2: expected 1 field, but found 2"],
    ["", "22P04", "is empty"],
    ["\ufeff\n \n", "22P04", "is empty"],
    [",".repeat(100_000), "54011", "more than 100000 fields"],
    [latin1("a,b\n1,Ã©\n2,café\n"), "22021", "line 3: the text is not valid UTF-8"],
    ["a,b,c\n1,2,3\n4,5\n", "22P04", 'line 3: expected 3 fields, but found 2: column "c" is missing'],
  ])("case %#", async (content, code, message) => {
    const expected = { code, message: expect.stringContaining(message) };
    await expect(readText(content, { chunkBytes: 5 })).rejects.toMatchObject(expected);
  });
});

test("random damage gives an error with a place, or the same rows however the file is read", async () => {
  const units = ['"', ",", ";", "\n", "\r\n", "a", "1", "1,5", '\\"', "#", " ", "é", "2024-01-02", "x,2,3\n"];
  const body = fc.string({ unit: fc.constantFrom(...units), maxLength: 40 });
  const options = fc.record({
    mode: fc.constantFrom("FAILFAST", "PERMISSIVE", "DROPMALFORMED"),
    comment: fc.constantFrom("", "#"),
  });
  const outcome = (...args: Parameters<typeof readText>) =>
    readText(...args).catch((error) => {
      expect(error).toMatchObject({ code: "22P04", message: expect.stringContaining('"t.csv"') });
      return error.message;
    });
  const property = fc.asyncProperty(body, options, fc.integer({ min: 1, max: 20 }), async (text, given, chunkBytes) => {
    const whole = await outcome(`a,b,c\n${text}`, { options: given });
    expect(await outcome(`a,b,c\n${text}`, { options: given, chunkBytes, keepsRows: false })).toEqual(whole);
  });
  await fc.assert(property, { seed: 5, numRuns: 150 });
});
