import { gzipSync } from "node:zlib";
import { dayOf, MICROS_PER_SECOND, timeOfDay, timestampOf } from "../../columns/calendar.ts";
import { sliceGroup } from "../../columns/table.ts";
import { type Formatter, formatClock, formatDate, jsonFormatter, textFormatter } from "../../columns/text.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import { type DataType, type Field, isDatetime, isReference, jsonFormOf } from "../../columns/types.ts";
import type { Exact, Value } from "../../columns/value.ts";
import { asBuffer, valuesOf } from "../../columns/vector.ts";
import { patternFormatter } from "../csv/date-format.ts";
import type { Output, Writer } from "../format.ts";
import type { JsonWriteOptions } from "./options.ts";

type JsonOutput = Output<JsonWriteOptions>;

const ROWS_AT_A_TIME = 1024;

/** ISO 8601 gives a year of more than four digits a sign. */
const isoDate = (days: number): string => formatDate(days).replace(/^\d{5}/, "+$&");
const isoTimestamp = (micros: Exact): string => `${isoDate(dayOf(micros))}T${formatClock(timeOfDay(micros))}`;

function instantFormatter(timeZone: string): Formatter {
  const zone = timeZoneNamed(timeZone);
  return (value) => {
    const east = zone.offsetAt(value as Exact);
    const offset =
      east === 0 ? "Z" : (east < 0 ? "-" : "+") + formatClock(Math.abs(east) * MICROS_PER_SECOND).replace(/:00$/, "");
    return `"${isoTimestamp(zone.toLocal(value as Exact))}${offset}"`;
  };
}

function patternedFormatter({ kind }: DataType, pattern: string, timeZone: string): Formatter {
  const format = patternFormatter(pattern);
  const zone = timeZoneNamed(kind === "timestamptz" ? timeZone : "UTC");
  return (value) => {
    const instant = kind === "date" ? timestampOf(value as number, 0) : (value as Exact);
    return JSON.stringify(format(zone.toLocal(instant), zone.offsetAt(instant)));
  };
}

/** Takes the value of each field. */
function objectFormatter(fields: readonly Field[], output: JsonOutput): (values: readonly Value[]) => string {
  const labels = fields.map(({ name }) => `${JSON.stringify(name)}:`);
  const formats = fields.map(({ type }) => formatterOf(type, output));
  const dropsNulls = output.options.ignore_null_fields;
  return (values) => {
    let members = "";
    for (let i = 0; i < values.length; i++)
      if (values[i] !== null || !dropsNulls) members += (members ? "," : "") + labels[i] + formats[i](values[i]);
    return `{${members}}`;
  };
}

function presentFormatter(type: DataType, output: JsonOutput): Formatter {
  const plain = jsonFormatter(type, output.timeZone);
  if (isReference(type)) return plain;
  // In valid JSON, a line break can only be between tokens.
  if (jsonFormOf(type)) return (value) => (value as string).replace(/[\r\n]/g, " ");
  const pattern = type.kind === "date" ? output.options.date_format : output.options.timestamp_format;
  if (isDatetime(type) && pattern !== null) return patternedFormatter(type, pattern, output.timeZone);
  switch (type.kind) {
    case "real":
    case "double":
      // A whole number keeps its point, so that it is read back as a float.
      return (value) => (Number.isInteger(value) ? plain(value).replace(/^-?\d+$/, "$&.0") : plain(value));
    case "binary":
      return (value) => `"${asBuffer(value as Uint8Array).toString("base64")}"`;
    case "date":
      return (value) => `"${isoDate(value as number)}"`;
    case "timestamp":
      return (value) => `"${isoTimestamp(value as Exact)}"`;
    case "timestamptz":
      return instantFormatter(output.timeZone);
    case "array": {
      const element = formatterOf(type.element, output);
      return (value) => `[${(value as Value[]).map(element).join()}]`;
    }
    case "map": {
      const keyText = type.key.kind === "boolean" ? String : textFormatter(type.key, output.timeZone);
      const item = formatterOf(type.value, output);
      return (value) =>
        `{${(value as Value[][]).map(([key, held]) => `${JSON.stringify(keyText(key))}:${item(held)}`).join()}}`;
    }
    case "struct":
      return objectFormatter(type.fields, output) as Formatter;
    default:
      return plain;
  }
}

function formatterOf(type: DataType, output: JsonOutput): Formatter {
  const format = presentFormatter(type, output);
  return (value) => (value === null ? "null" : format(value));
}

/** A gzip file may be a series of members, so each piece is compressed by itself. */
const packed = ({ options }: JsonOutput, bytes: Buffer): Uint8Array =>
  options.compression === "gzip" ? gzipSync(bytes) : bytes;

export const jsonWriter: Writer<JsonWriteOptions, null> = {
  header: (output) => (output.options.array ? packed(output, Buffer.from("[")) : new Uint8Array(0)),
  encode(output, group, index, checkCancelled) {
    const format = objectFormatter(output.fields, output);
    const blocks: Buffer[] = [];
    for (let start = 0; start < group.length; start += ROWS_AT_A_TIME) {
      checkCancelled();
      const { length, columns } = sliceGroup(group, start, Math.min(start + ROWS_AT_A_TIME, group.length));
      const values = columns.map(valuesOf);
      const records = Array.from({ length }, (_, row) => format(values.map((column) => column[row])));
      const comma = index === 0 && start === 0 ? "" : ",";
      blocks.push(Buffer.from(output.options.array ? `${comma}\n${records.join(",\n")}` : `${records.join("\n")}\n`));
    }
    return { bytes: packed(output, Buffer.concat(blocks)), summary: null };
  },
  footer(output, pieces) {
    const isNeeded = output.options.array || pieces.length === 0;
    return isNeeded ? packed(output, Buffer.from(output.options.array ? "\n]\n" : "")) : new Uint8Array(0);
  },
};
