import fc from "fast-check";
import { expect, test } from "vitest";
import { SqlError } from "../../columns/errors.ts";
import { arrayOf, DATE, decimalOf, INT, INTERVAL, JSONB, STRING, TIMESTAMP } from "../../columns/types.ts";
import { NEUTRAL_CONTEXT } from "../../planner/build-expressions.ts";
import { parameterTypeOf, readParameter } from "../postgres-values/parameters.ts";
import { blocksOf } from "./blocks.ts";
import { BINARY_SIGNATURE, type CopyFormat, copyFormatOf } from "./format.ts";
import { BinaryRecords, LineRecords, type Records } from "./records.ts";

const formatOf = (options: Record<string, string>): CopyFormat =>
  copyFormatOf(
    Object.entries(options).map(([name, value]) => ({ name, value, position: 0 })),
    [],
    "from",
  );

async function* chunksOf(bytes: Buffer, step: number) {
  for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
}

/** The rows, or the code of the error. */
async function read(bytes: Buffer, format: CopyFormat, step: number, blockBytes: number): Promise<unknown> {
  const rows = [];
  try {
    for await (const block of blocksOf(chunksOf(bytes, step), format, blockBytes)) {
      const copy = Buffer.from(block);
      const records: Records<unknown> =
        format.kind === "binary" ? new BinaryRecords(copy) : new LineRecords(String(copy), format);
      for (let row = records.next(); row; row = records.next()) rows.push(row);
    }
    return rows;
  } catch (error) {
    expect(error).toBeInstanceOf(SqlError);
    return (error as SqlError).code;
  }
}

const size = fc.integer({ min: 1, max: 12 });

test.each([{}, { format: "csv" }, { format: "csv", escape: "\\" }])(
  "%j reads the same wherever it is cut",
  (options) => {
    const text = fc.string({ unit: fc.constantFrom(...'aé,\t"\\\n\r'), maxLength: 40, size: "max" });
    const format = formatOf(options);
    const property = fc.asyncProperty(text, size, size, async (data, step, blockBytes) => {
      const bytes = Buffer.from(data);
      expect(await read(bytes, format, step, blockBytes)).toEqual(await read(bytes, format, 1000, 1000));
    });
    return fc.assert(property, { seed: 1, numRuns: 500 });
  },
);

test("binary rows read the same wherever they are cut, and damage gets a SQLSTATE", () => {
  const field = fc.option(fc.uint8Array({ maxLength: 5 }).map((bytes) => Buffer.from(bytes)));
  const encoded = (cell: Buffer | null) => (cell ? Buffer.of(0, 0, 0, cell.length, ...cell) : Buffer.alloc(4, 255));
  const format = formatOf({ format: "binary" });
  const property = fc.asyncProperty(fc.array(fc.tuple(field, field)), size, fc.nat(), async (rows, step, damage) => {
    const tuples = rows.flatMap((row) => [Buffer.of(0, 2), ...row.map(encoded)]);
    const bytes = Buffer.concat([BINARY_SIGNATURE, Buffer.alloc(8), ...tuples, Buffer.of(255, 255)]);
    expect(await read(bytes, format, step, step)).toEqual(rows);
    bytes[damage % bytes.length] ^= damage >> 8;
    await read(bytes, format, step, step);
  });
  return fc.assert(property, { seed: 2, numRuns: 300 });
});

test("any bytes are a parameter's value, or an error with a SQLSTATE", () => {
  const type = fc.constantFrom(INT, DATE, TIMESTAMP, INTERVAL, JSONB, STRING, decimalOf(9, 2));
  const words = fc.array(fc.constantFrom(0, 0, 0, 1, 2, 4, 23, 0xffff, 0x7fff, 0x4000), { maxLength: 16, size: "max" });
  const property = fc.property(type, fc.boolean(), words, (element, isArray, given) => {
    const bytes = Buffer.from(Uint16Array.from(given).buffer).swap16();
    const declared = parameterTypeOf(isArray ? arrayOf(element) : element);
    try {
      readParameter({ bytes, isBinary: true }, declared, NEUTRAL_CONTEXT);
    } catch (error) {
      expect(error).toBeInstanceOf(SqlError);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});
