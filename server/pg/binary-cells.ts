// Writes values in PostgreSQL's binary formats. src/engine/postgres-values/binary.ts reads them.
import { MICROS_PER_DAY } from "../../src/columns/calendar.ts";
import { SqlError, SqlState } from "../../src/columns/errors.ts";
import { POSTGRES_EPOCH_DAYS, POSTGRES_EPOCH_MICROS } from "../../src/columns/postgres-epoch.ts";
import { innermostType, postgresTypeOf } from "../../src/columns/postgres-types.ts";
import { textFormatter } from "../../src/columns/text.ts";
import { type DataType, isCatalogVector, REFERENCE_NAMES } from "../../src/columns/types.ts";
import type { Exact, Interval, Value } from "../../src/columns/value.ts";
import type { RowBuffer } from "./row-buffer.ts";

/** Adds the cell of a value other than NULL. */
export type BinaryWriter = (out: RowBuffer, value: Value) => void;

const NUMERIC_NEGATIVE = 0x4000;
const JSONB_VERSION = "\x01";

function fixed<T>(size: number, write: (bytes: Buffer, value: T, at: number) => unknown): BinaryWriter {
  return (out, value) => {
    const at = out.addBlank(size);
    write(out.bytes, value as T, at);
  };
}

function writeInt64(bytes: Buffer, value: Exact, at: number): void {
  if (typeof value === "bigint") bytes.writeBigInt64BE(value, at);
  else {
    bytes.writeInt32BE(Math.floor(value / 2 ** 32), at);
    bytes.writeUInt32BE(value >>> 0, at + 4);
  }
}

function outOfRange(type: string): SqlError {
  return new SqlError(SqlState.datetimeFieldOverflow, `a ${type} is outside the range of the binary format`);
}

function writeDate(bytes: Buffer, days: number, at: number): void {
  const shifted = days - POSTGRES_EPOCH_DAYS;
  if ((shifted | 0) !== shifted) throw outOfRange("date");
  bytes.writeInt32BE(shifted, at);
}

function writeTimestamp(bytes: Buffer, micros: Exact, at: number): void {
  const shifted = BigInt(micros) - POSTGRES_EPOCH_MICROS;
  if (BigInt.asIntN(64, shifted) !== shifted) throw outOfRange("timestamp");
  bytes.writeBigInt64BE(shifted, at);
}

function writeInterval(bytes: Buffer, [months, micros]: Interval, at: number): void {
  bytes.writeBigInt64BE(BigInt(micros) % BigInt(MICROS_PER_DAY), at);
  bytes.writeInt32BE(Number(BigInt(micros) / BigInt(MICROS_PER_DAY)), at + 8);
  bytes.writeInt32BE(months, at + 12);
}

/** -12345.6 is the digits 1, 2345, 6000 in base 10,000, after their count, the first one's power, the sign and the scale. */
function numericWriter(scale: number): BinaryWriter {
  const fractionDigits = Math.ceil(scale / 4);
  const padding = "0".repeat(4 * fractionDigits - scale);
  return (out, value) => {
    const isNegative = (value as Exact) < 0;
    const text = String(value).slice(Number(isNegative)) + padding;
    const digits: number[] = [];
    for (let end = text.length; end > 0; end -= 4) digits.unshift(Number(text.slice(Math.max(0, end - 4), end)));
    const weight = value === 0 ? 0 : digits.length - fractionDigits - 1;
    while (digits.at(-1) === 0) digits.pop();
    const words = [digits.length, weight & 0xffff, isNegative ? NUMERIC_NEGATIVE : 0, scale, ...digits];
    const at = out.addBlank(2 * words.length);
    for (const [i, word] of words.entries()) out.bytes.writeUInt16BE(word, at + 2 * i);
  };
}

const writeOid = fixed(4, (bytes, value: number, at) => bytes.writeUInt32BE(value >>> 0, at));
const writeReference: BinaryWriter = (out, value) => writeOid(out, (value as Value[])[0]);

/** By PostgreSQL's name for the type. Those that are left out are the same as their text. */
const WRITERS: Record<string, BinaryWriter | undefined> = {
  bool: fixed(1, (bytes, value: boolean, at) => bytes.writeUInt8(Number(value), at)),
  int2: fixed(2, (bytes, value: number, at) => bytes.writeInt16BE(value, at)),
  int4: fixed(4, (bytes, value: number, at) => bytes.writeInt32BE(value, at)),
  int8: fixed(8, writeInt64),
  oid: writeOid,
  xid: writeOid,
  ...Object.fromEntries(REFERENCE_NAMES.map((name) => [name, writeReference])),
  float4: fixed(4, (bytes, value: number, at) => bytes.writeFloatBE(value, at)),
  float8: fixed(8, (bytes, value: number, at) => bytes.writeDoubleBE(value, at)),
  date: fixed(4, writeDate),
  timestamp: fixed(8, writeTimestamp),
  timestamptz: fixed(8, writeTimestamp),
  interval: fixed(16, writeInterval),
  bytea: (out, value) => out.addBytes(value as Uint8Array, 0, (value as Uint8Array).length),
  jsonb: (out, value) => out.addText(JSONB_VERSION + value),
};

/** The lengths of the dimensions, and the elements in order. An array without elements has no dimensions. */
function shapeOf(array: Value, type: DataType): { lengths: number[]; items: Value[] } {
  const lengths: number[] = [];
  let items = [array];
  for (let level = type; level.kind === "array"; level = level.element) {
    const length = (items[0] as Value[] | null)?.length ?? 0;
    if (items.some((item) => (item as Value[] | null)?.length !== length)) {
      throw new SqlError(SqlState.arraySubscriptError, "the binary format needs inner arrays of one length", {
        hint: "Select to_json(...) of this column.",
      });
    }
    lengths.push(length);
    items = (items as Value[][]).flat();
  }
  return { lengths: items.length === 0 ? [] : lengths, items };
}

function arrayWriter(type: DataType, timeZone: string): BinaryWriter {
  const writeItem = binaryWriter(innermostType(type), timeZone);
  const { oid } = postgresTypeOf(type);
  const first = isCatalogVector(type) ? 0 : 1;
  return (out, value) => {
    const { lengths, items } = shapeOf(value, type);
    const words = [lengths.length, Number(items.includes(null)), oid, ...lengths.flatMap((length) => [length, first])];
    const at = out.addBlank(4 * words.length);
    for (const [i, word] of words.entries()) out.bytes.writeInt32BE(word, at + 4 * i);
    for (const item of items) {
      if (item === null) out.addNull();
      else writeItem(out, item);
    }
    out.extendCell(at);
  };
}

/** Whether the binary format is the text's own bytes. */
export function isSameAsText(type: DataType): boolean {
  return type.kind !== "array" && type.kind !== "decimal" && !WRITERS[postgresTypeOf(type).name];
}

export function binaryWriter(type: DataType, timeZone: string): BinaryWriter {
  if (type.kind === "array") return arrayWriter(type, timeZone);
  if (type.kind === "decimal") return numericWriter(type.scale);
  const format = textFormatter(type, timeZone);
  return WRITERS[postgresTypeOf(type).name] ?? ((out, value) => out.addText(format(value)));
}
