// Values of the types that only a declaration asks for. Each reader gives undefined for text that does not fit.
import { MICROS_PER_SECOND, timestampOf } from "../../columns/calendar.ts";
import { formatTimestamp } from "../../columns/text.ts";
import {
  arrayOf,
  type DataType,
  JSON_TEXT,
  jsonFormOf,
  mapOf,
  plainType,
  STRING,
  structOf,
} from "../../columns/types.ts";
import { type Exact, toExact, type Value } from "../../columns/value.ts";
import { type Moment, momentReader } from "./moments.ts";
import type { JsonOptions } from "./options.ts";

type TextReader = (text: string) => Value | undefined;

const NUMBER = /^([+-]?\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i;
const LONGEST_NUMBER = 2000;
const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

/** The number times 10 to the `scale`, rounded half up as CAST does, and whether that changed nothing. */
function readScaled(text: string, scale: number): { value: bigint; isExact: boolean } | undefined {
  const [, whole, fraction = "", exponent = "0"] = (text.length <= LONGEST_NUMBER && NUMBER.exec(text)) || [];
  if (whole === undefined) return undefined;
  const digits = BigInt(whole + fraction);
  const shift = scale + Number(exponent) - fraction.length;
  const power = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return { value: digits * power, isExact: true };
  return { value: (digits + (digits < 0 ? -power : power) / 2n) / power, isExact: digits % power === 0n };
}

function readFloat(text: string, round: (value: number) => number): number | undefined {
  if (/^(NaN|[+-]?Infinity)$/.test(text)) return Number(text);
  const value = NUMBER.test(text) ? round(Number(text)) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

function utcOf(moment: Moment | undefined): Exact | undefined {
  const micros = moment && timestampOf(moment.days, moment.micros - (moment.offset ?? 0) * MICROS_PER_SECOND);
  return typeof micros === "bigint" && micros !== BigInt.asIntN(64, micros) ? undefined : micros;
}

/** As text for the cast, since a time without an offset is in the session's zone, which is not known here. */
function instantOf(moment: Moment | undefined): string | undefined {
  const micros = utcOf(moment);
  return micros === undefined ? undefined : formatTimestamp(micros) + (moment?.offset === undefined ? "" : "Z");
}

function readBase64(text: string): Uint8Array | undefined {
  const bytes = Buffer.from(text, "base64");
  return bytes.toString("base64url") ===
    text
      .replace(/={1,2}$/, "")
      .replaceAll("+", "-")
      .replaceAll("/", "_")
    ? bytes
    : undefined;
}

export function readerOf(type: DataType, options: JsonOptions): TextReader {
  const readMoment = momentReader(type.kind === "date" ? options.date_format : options.timestamp_format);
  switch (type.kind) {
    case "boolean":
      return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : undefined);
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint": {
      const bits = INTEGER_BITS[type.kind];
      return (text) => {
        const read = readScaled(text, 0);
        return read?.isExact && read.value === BigInt.asIntN(bits, read.value) ? toExact(read.value) : undefined;
      };
    }
    case "decimal": {
      const limit = 10n ** BigInt(type.precision);
      return (text) => {
        const read = readScaled(text, type.scale);
        return read && read.value < limit && read.value > -limit ? toExact(read.value) : undefined;
      };
    }
    case "real":
    case "double":
      return (text) => readFloat(text, type.kind === "real" ? Math.fround : Number);
    case "date":
      return (text) => {
        const moment = readMoment(text);
        return moment?.micros === 0 ? moment.days : undefined;
      };
    case "timestamp":
      return (text) => utcOf(readMoment(text));
    case "timestamptz":
      return (text) => instantOf(readMoment(text));
    case "binary":
      return readBase64;
    default:
      return () => undefined;
  }
}

/** The type in which a declared one is read. Where they differ, a cast does the rest. */
export function storedTypeOf(type: DataType): DataType {
  switch (type.kind) {
    case "array":
      return arrayOf(storedTypeOf(type.element));
    case "map":
      return mapOf(STRING, storedTypeOf(type.value));
    case "struct":
      return structOf(type.fields.map(({ name, type: inner }) => ({ name, type: storedTypeOf(inner) })));
    case "timestamptz":
    case "interval":
      return STRING;
    default:
      return jsonFormOf(type) ? JSON_TEXT : plainType(type);
  }
}
