// Reads PostgreSQL's binary formats, in which clients may send parameters and COPY data.
import { MICROS_PER_DAY } from "../../columns/calendar.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { POSTGRES_EPOCH_DAYS, POSTGRES_EPOCH_MICROS } from "../../columns/postgres-epoch.ts";
import { formatClock } from "../../columns/text.ts";
import { REFERENCE_NAMES } from "../../columns/types.ts";
import { decodeUtf8 } from "../../columns/utf8.ts";
import { toExact, type Value } from "../../columns/value.ts";
import { checkDate, checkTimestamp, makeInterval } from "../../functions/time-arithmetic.ts";

const MOST_DIMENSIONS = 6;
const NUMERIC_SIGNS: Record<number, string> = { 0: "", 16384: "-" };
const NUMERIC_SPECIALS: Record<number, string> = { 49152: "NaN", 53248: "Infinity", 61440: "-Infinity" };

function malformed(what: string): SqlError {
  return new SqlError(SqlState.invalidBinaryRepresentation, `incorrect binary data for ${what}`);
}

/** A count of digits, the first one's power, a sign and a scale; then the digits, in base 10,000. */
function numericText(bytes: Buffer): string {
  const count = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  if (bytes.length !== 8 + 2 * count) throw malformed("the type numeric");
  const [weight, sign, scale] = [bytes.readInt16BE(2), bytes.readUInt16BE(4), bytes.readUInt16BE(6)];
  if (sign in NUMERIC_SPECIALS) return NUMERIC_SPECIALS[sign];
  const digits = Array.from({ length: count }, (_, i) => bytes.readUInt16BE(8 + 2 * i));
  if (!(sign in NUMERIC_SIGNS) || digits.some((digit) => digit > 9999)) throw malformed("the type numeric");
  const text = digits.map((digit) => String(digit).padStart(4, "0")).join("");
  const unscaledLength = Math.max(0, 4 * (weight + 1) + scale);
  return `${NUMERIC_SIGNS[sign]}0${text.padEnd(unscaledLength, "0").slice(0, unscaledLength)}e-${scale}`;
}

function jsonbText(bytes: Buffer): string {
  if (bytes[0] !== 1) throw malformed("the type jsonb");
  return decodeUtf8(bytes.subarray(1));
}

function readInterval(bytes: Buffer): Value {
  const micros = bytes.readBigInt64BE(0) + BigInt(bytes.readInt32BE(8)) * BigInt(MICROS_PER_DAY);
  return makeInterval(bytes.readInt32BE(12), toExact(micros));
}

const readTimestamp = (bytes: Buffer): Value =>
  checkTimestamp(toExact(bytes.readBigInt64BE(0) + POSTGRES_EPOCH_MICROS));
const uuidText = (bytes: Buffer): string => bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");

/** By the type's name: the size in bytes unless it varies, and the reader. The types that are left out are plain text. */
const READERS: Record<string, [size: number | null, read: (bytes: Buffer) => Value]> = {
  bool: [1, (bytes) => bytes[0] !== 0],
  int2: [2, (bytes) => bytes.readInt16BE(0)],
  int4: [4, (bytes) => bytes.readInt32BE(0)],
  int8: [8, (bytes) => toExact(bytes.readBigInt64BE(0))],
  oid: [4, (bytes) => bytes.readUInt32BE(0)],
  xid: [4, (bytes) => bytes.readUInt32BE(0)],
  // A reference arrives as text, in which a number serves as well as a name.
  ...Object.fromEntries(REFERENCE_NAMES.map((name) => [name, [4, (bytes: Buffer) => String(bytes.readUInt32BE(0))]])),
  float4: [4, (bytes) => bytes.readFloatBE(0)],
  float8: [8, (bytes) => bytes.readDoubleBE(0)],
  numeric: [null, numericText],
  bytea: [null, (bytes) => Uint8Array.from(bytes)],
  date: [4, (bytes) => checkDate(bytes.readInt32BE(0) + POSTGRES_EPOCH_DAYS)],
  time: [8, (bytes) => formatClock(Number(bytes.readBigUInt64BE(0)))],
  timestamp: [8, readTimestamp],
  timestamptz: [8, readTimestamp],
  interval: [16, readInterval],
  uuid: [16, uuidText],
  jsonb: [null, jsonbText],
};

/** Gives the value, or for a type such as numeric or json, its text. */
export function binaryReader(typeName: string): (bytes: Buffer) => Value {
  const [size, read] = READERS[typeName] ?? [null, decodeUtf8];
  return (bytes) => {
    if (size !== null && bytes.length !== size) throw malformed(`the type ${typeName}`);
    return read(bytes);
  };
}

export type BinaryTree = Buffer | null | BinaryTree[];

/** The number of the elements' type, and the elements, still as bytes. */
export function readBinaryArray(bytes: Buffer): { elementOid: number; items: BinaryTree[] } {
  let at = 0;
  const next = (): number => {
    if (at + 4 > bytes.length) throw malformed("an array");
    at += 4;
    return bytes.readInt32BE(at - 4);
  };
  const [dimensions, , elementOid] = [next(), next(), next()];
  if (dimensions < 0 || dimensions > MOST_DIMENSIONS) throw malformed("an array");
  // Each dimension is a length and a first subscript, which arrays here do not keep.
  const lengths = Array.from({ length: dimensions }, () => [next(), next()][0]);
  if (lengths.some((length) => length < 0)) throw malformed("an array");
  const readItem = (depth: number): BinaryTree => {
    if (depth < dimensions) {
      const items: BinaryTree[] = [];
      while (items.length < lengths[depth]) items.push(readItem(depth + 1));
      return items;
    }
    const size = next();
    if (size === -1) return null;
    if (size < 0 || at + size > bytes.length) throw malformed("an array");
    at += size;
    return bytes.subarray(at - size, at);
  };
  const items = dimensions === 0 || lengths.includes(0) ? [] : (readItem(0) as BinaryTree[]);
  if (at !== bytes.length) throw malformed("an array");
  return { elementOid, items };
}
