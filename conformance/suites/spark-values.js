// Writes our values as Spark's test harness would write equal values of the golden type. Our type may be wider or
// narrower than Spark's, but a value of another sort (text for a number, say) is written so that it cannot match.
import {
  formatDate,
  formatDecimal,
  formatTimestamp,
  shortestReal,
  textFormatter,
} from "../../dist/src/columns/text.js";
import { timeZoneNamed } from "../../dist/src/columns/time-zone.js";
import { isNumeric, typeName } from "../../dist/src/columns/types.js";

export const TIME_ZONE = "America/Los_Angeles";

function javaDouble(value) {
  if (!Number.isFinite(value)) return String(value);
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7);
  const text = isPlain ? `${Object.is(value, -0) ? "-" : ""}${value}` : value.toExponential().replace(/e\+?/, "E");
  return text.replace(/^-?\d+(?=E|$)/, "$&.0");
}

/** Adds or drops trailing zeros, and never a digit that counts. */
function withScale(text, scale) {
  const [whole, fraction = ""] = text.split(".");
  const digits = fraction.replace(/0+$/, "").padEnd(scale, "0");
  return digits === "" ? whole : `${whole}.${digits}`;
}

function writeNumber(value, type, golden) {
  const text = type.kind === "decimal" ? formatDecimal(value, type.scale) : String(value);
  const double = type.kind === "decimal" ? Number(text) : Number(value);
  if (golden.kind === "double") return javaDouble(double);
  if (golden.kind === "float") return javaDouble(shortestReal(Math.fround(double)));
  return /^(decimal|\w*int)$/.test(golden.kind) ? withScale(text, golden.scale) : null;
}

const pad = (number, width) => String(number).padStart(width, "0");

/** Splits a count of microseconds into its sign and parts that are not negative. */
function splitMicros(micros) {
  const size = BigInt(micros < 0 ? -micros : micros);
  const [days, hours, minutes] = [size / 86_400_000_000n, (size / 3_600_000_000n) % 24n, (size / 60_000_000n) % 60n];
  return { sign: micros < 0 ? "-" : "", days, hours, minutes, rest: size % 60_000_000n };
}

function writeInterval([months, micros], golden) {
  const { sign, days, hours, minutes, rest } = splitMicros(micros);
  const [years, oddMonths] = [Math.trunc(months / 12), months % 12];
  if (/^interval (year|month)/.test(golden.kind)) {
    return micros === 0 ? `${months < 0 ? "-" : ""}${Math.abs(years)}-${Math.abs(oddMonths)}` : null;
  }
  const seconds = formatDecimal(rest, 6);
  if (golden.kind.startsWith("interval ")) {
    return months === 0 ? `${sign}${days} ${pad(hours, 2)}:${pad(minutes, 2)}:${pad(seconds, 9)}000` : null;
  }
  if (golden.kind !== "interval") return null;
  const parts = [
    `${years} years`,
    `${oddMonths} months`,
    `${sign}${days} days`,
    `${sign}${hours} hours`,
    `${sign}${minutes} minutes`,
    `${sign}${withScale(seconds, 0)} seconds`,
  ];
  return parts.filter((part) => !/^-?0 /.test(part)).join(" ") || "0 seconds";
}

const withSignedYear = (text) => text.replace(/^\d{5,}/, "+$&");

function writeNested(value, type, golden) {
  const inner = (item, itemType, itemGolden) => {
    if (item === null) return "null";
    const text = writeValue(item, itemType, itemGolden);
    return itemType.kind === "string" ? `"${text}"` : text;
  };
  if (type.kind === "array") return `[${value.map((item) => inner(item, type.element, golden.element))}]`;
  if (type.kind === "map") {
    const entry = ([key, item]) => `${inner(key, type.key, golden.key)}:${inner(item, type.value, golden.value)}`;
    return `{${value.map(entry).sort()}}`;
  }
  if (type.fields.length !== golden.fields.length) return null;
  return `{${type.fields.map((field, i) => `"${field.name}":${inner(value[i], field.type, golden.fields[i])}`)}}`;
}

/** Gives null if no value of the golden type equals ours. */
function writeAsGolden(value, type, golden) {
  if (isNumeric(type)) return writeNumber(value, type, golden);
  if (type.kind === "interval") return writeInterval(value, golden);
  if (type.kind === "string") return /^string|char/.test(golden.kind) ? value : null;
  if (type.kind.startsWith("timestamp") && golden.kind.startsWith("timestamp")) {
    return withSignedYear(formatTimestamp(type.kind === "timestamp" ? value : timeZoneNamed(TIME_ZONE).toLocal(value)));
  }
  if (type.kind !== golden.kind) return null;
  if (type.kind === "boolean") return String(value);
  if (type.kind === "binary") return Buffer.from(value).toString("utf8");
  return type.kind === "date" ? withSignedYear(formatDate(value)) : writeNested(value, type, golden);
}

export function writeValue(value, type, golden) {
  if (value === null) return "NULL";
  return writeAsGolden(value, type, golden) ?? `<${typeName(type)} ${textFormatter(type, TIME_ZONE)(value)}>`;
}
