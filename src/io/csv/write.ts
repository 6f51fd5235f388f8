import { gzipSync } from "node:zlib";
import { dayOf, timeOfDay, timestampOf } from "../../columns/calendar.ts";
import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { type Formatter, shortestReal, textFormatter } from "../../columns/text.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import { type DataType, isDatetime, isFloat, isNumeric } from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import { asBuffer, type DictionaryVector, isNumberVector, type Vector, valueAt } from "../../columns/vector.ts";
import type { Output, Writer } from "../format.ts";
import { iconv, UTF8, unitBytesOf } from "../text/encodings.ts";
import { patternFormatter } from "./date-format.ts";
import type { CsvWriteOptions } from "./options.ts";
import { Quoter } from "./quoting.ts";
import { Sink } from "./sink.ts";

type CsvOutput = Output<CsvWriteOptions>;
/** Writes a row's value, which is not NULL. The sink has room for a number or a timestamp. */
type CellWriter = (row: number) => void;

const TYPICAL_CELL_BYTES = 10;
const ROWS_BETWEEN_CHECKS = 4096;
/** Much faster than the usual level, for files that are a little larger. */
const GZIP_LEVEL = 4;
const VALUE_CHARACTERS = /[\w.:+ -]/;

function patternOf({ kind }: DataType, options: CsvWriteOptions): string | null {
  if (kind === "date") return options.date_format;
  return kind === "timestamp" || kind === "timestamptz" ? options.timestamp_format : null;
}

function formatterOf(type: DataType, { options, timeZone }: CsvOutput): Formatter {
  const pattern = patternOf(type, options);
  if (pattern !== null) {
    const [format, zone] = [patternFormatter(pattern), timeZoneNamed(timeZone)];
    if (type.kind === "date") return (value) => format(timestampOf(value as number, 0), 0);
    if (type.kind === "timestamp") return (value) => format(value as Exact, 0);
    return (value) => format(zone.toLocal(value as Exact), zone.offsetAt(value as Exact));
  }
  if (type.kind === "boolean") return String;
  const format = textFormatter(type, timeZone);
  return isFloat(type) ? (value) => format(value).replace(/^-?\d+$/, "$&.0") : format;
}

function plainWriter(type: DataType, values: ArrayLike<number>, sink: Sink): CellWriter | undefined {
  switch (type.kind) {
    case "boolean":
      return (row) => sink.ascii(values[row] ? "true" : "false");
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
      return (row) => sink.decimal(values[row], 0);
    case "decimal":
      return (row) => sink.decimal(values[row], type.scale);
    case "real":
      return (row) => sink.double(shortestReal(values[row]));
    case "double":
      return (row) => sink.double(values[row]);
    case "date":
      return (row) => sink.date(values[row]);
    case "timestamp":
      return (row) => {
        sink.date(dayOf(values[row]));
        sink.clock(timeOfDay(values[row]));
      };
    default:
      return undefined;
  }
}

/** An entry is quoted once, and then copied from where it was first written. */
function dictionaryWriter({ codes, dictionary }: DictionaryVector, quoter: Quoter, sink: Sink): CellWriter {
  const [{ offsets }, bytes] = [dictionary, asBuffer(dictionary.bytes)];
  const [starts, ends] = [new Float64Array(dictionary.length), new Float64Array(dictionary.length)];
  return (row) => {
    const code = codes[row];
    if (ends[code] > 0) sink.copy(sink.bytes, starts[code], ends[code]);
    else {
      starts[code] = sink.size;
      quoter.write(sink, bytes, offsets[code], offsets[code + 1], true);
      ends[code] = sink.size;
    }
  };
}

function cellWriter(type: DataType, vector: Vector, output: CsvOutput, quoter: Quoter, sink: Sink): CellWriter {
  const { options } = output;
  if (vector.encoding === "dictionary") return dictionaryWriter(vector, quoter, sink);
  if (vector.encoding === "utf8") {
    const [{ offsets }, bytes] = [vector, asBuffer(vector.bytes)];
    return (row) => quoter.write(sink, bytes, offsets[row], offsets[row + 1], true);
  }
  const mayClash = VALUE_CHARACTERS.test(options.sep + options.quote) || /^-?\d/.test(options.null_value);
  const isPlain = isNumberVector(vector) && !mayClash && !options.quote_all && patternOf(type, options) === null;
  const plain = isPlain && plainWriter(type, vector.values, sink);
  if (plain) return plain;
  const format = formatterOf(type, output);
  const isText = !isNumeric(type) && !isDatetime(type) && type.kind !== "boolean";
  return (row) => {
    const bytes = Buffer.from(format(valueAt(vector, row)));
    quoter.write(sink, bytes, 0, bytes.length, isText);
  };
}

/** The byte order that Windows has, unless the name says otherwise. */
const encodingOf = ({ encoding }: CsvWriteOptions): string => (encoding ?? UTF8).replace(/^UTF-(16|32)$/, "$&LE");

function recode(bytes: Buffer, encoding: string): Buffer {
  const text = bytes.toString();
  const recoded = iconv().encode(text, encoding);
  const back = unitBytesOf(encoding) > 1 ? text : iconv().decode(recoded, encoding, { stripBOM: false });
  if (back === text) return recoded;
  let at = 0;
  while (back[at] === text[at]) at++;
  const character = quoteForMessage(String.fromCodePoint(text.codePointAt(at) ?? 0));
  throw new SqlError(SqlState.untranslatableCharacter, `the character ${character} cannot be written in ${encoding}`, {
    hint: "Excel reads UTF-8 if the option bom is true.",
  });
}

/** Each piece is a gzip member of its own, and members in a row make a valid file. */
function finish({ bytes, size }: Sink, options: CsvWriteOptions): Uint8Array {
  const [text, encoding] = [bytes.subarray(0, size), encodingOf(options)];
  const recoded = encoding === UTF8 ? text : recode(text, encoding);
  return options.compression === "gzip" ? gzipSync(recoded, { level: GZIP_LEVEL, chunkSize: 1 << 18 }) : recoded;
}

function checkOptions(options: CsvWriteOptions): void {
  const { sep, quote, null_value, bom, quote_all } = options;
  const refuse = (message: string): never => {
    throw new SqlError(SqlState.invalidParameterValue, message);
  };
  if (quote !== "" && sep.includes(quote)) refuse("the separator must not hold the quote character");
  if (quote === "" && quote_all) refuse("quote_all needs a quote character");
  if ([sep, quote, "\r", "\n"].some((mark) => mark !== "" && null_value.includes(mark)))
    refuse("null_value must not hold the separator, the quote character or a line break");
  if (bom && !encodingOf(options).startsWith("UTF")) refuse(`${options.encoding} has no byte-order mark`);
}

export const csvWriter: Writer<CsvWriteOptions, null> = {
  header({ fields, options }) {
    checkOptions(options);
    const [sink, quoter] = [new Sink(0), new Quoter(options, true)];
    if (options.bom ?? /^UTF-(16|32)$/.test(options.encoding ?? "")) sink.copy(Buffer.from("\ufeff"));
    for (const [column, { name }] of options.header ? fields.entries() : []) {
      const bytes = Buffer.from(name);
      quoter.write(sink, bytes, 0, bytes.length, true);
      sink.copy(Buffer.from(column < fields.length - 1 ? options.sep : options.line_sep));
    }
    return finish(sink, options);
  },

  encode(output, { length, columns }, _index, checkCancelled) {
    const { fields, options } = output;
    const sink = new Sink(length * columns.length * TYPICAL_CELL_BYTES);
    const quoter = new Quoter(options, fields.length === 1);
    const writers = columns.map((vector, column) => cellWriter(fields[column].type, vector, output, quoter, sink));
    const nulls = columns.map((vector) => vector.nulls);
    const [nullText, separator, lineEnd] = [options.null_value, options.sep, options.line_sep].map((text) =>
      Buffer.from(text),
    );
    for (let row = 0; row < length; row++) {
      if (row % ROWS_BETWEEN_CHECKS === 0) checkCancelled();
      for (let column = 0; column < writers.length; column++) {
        if (nulls[column]?.[row]) sink.copy(nullText);
        else writers[column](row);
        sink.copy(column < writers.length - 1 ? separator : lineEnd);
      }
    }
    return { bytes: finish(sink, options), summary: null };
  },

  footer: () => new Uint8Array(0),
};
