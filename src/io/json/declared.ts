// Values of the types that only a declaration asks for. Each reader gives undefined for text that does not fit.
import { daysFromCivil, isValidDate, MICROS_PER_SECOND, timestampOf } from "../../columns/calendar.ts";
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

export type TextReader = (text: string) => Value | undefined;

const NUMBER = /^([+-]?\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i;
const LONGEST_NUMBER = 2000;
const MOMENT =
  /^([+-]?\d{4,7})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(Z|UTC|[+-]\d\d(?::?[0-5]\d){0,2})?)?$/i;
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

interface Moment {
  readonly days: number;
  readonly micros: number;
  /** Seconds east of Greenwich. */
  readonly offset?: number;
}

function readMoment(text: string): Moment | undefined {
  const match = MOMENT.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((digits) => Number(digits ?? 0));
  const [fraction = "", zone] = match.slice(7);
  const [hours = 0, minutes = 0, seconds = 0] = zone?.match(/\d\d/g)?.map(Number) ?? [];
  if (!isValidDate(year, month, day) || hour > 23 || minute > 59 || second > 59 || hours > 18) return undefined;
  const days = daysFromCivil(year, month, day);
  const micros = (3600 * hour + 60 * minute + second) * MICROS_PER_SECOND + Number(fraction.slice(0, 6).padEnd(6, "0"));
  const offset = zone ? (zone[0] === "-" ? -1 : 1) * (3600 * hours + 60 * minutes + seconds) : undefined;
  return days === (days | 0) ? { days, micros, offset } : undefined;
}

function utcOf(moment: Moment | undefined): Exact | undefined {
  const micros = moment && timestampOf(moment.days, moment.micros - (moment.offset ?? 0) * MICROS_PER_SECOND);
  return typeof micros === "bigint" && micros !== BigInt.asIntN(64, micros) ? undefined : micros;
}

/** As text for the cast, since a time without an offset is in the session's zone, which is not known here. */
function readInstant(text: string): string | undefined {
  const moment = readMoment(text);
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

export function readerOf(type: DataType): TextReader {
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
      return readInstant;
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
