// Writes DataRow messages straight from column vectors. Text, dates and short numbers never become JavaScript strings; the
// rest goes through `textFormatter`, which is also what the short cuts are tested against.

import { civilFromDays, daysFromCivil, MICROS_PER_DAY, MICROS_PER_SECOND } from "../../src/columns/calendar.ts";
import type { RowGroup } from "../../src/columns/table.ts";
import { formatDate, formatDecimal, formatDouble, formatTimestamp, textFormatter } from "../../src/columns/text.ts";
import { type DataType, type Field, isInteger } from "../../src/columns/types.ts";
import { type Vector, valueAt } from "../../src/columns/vector.ts";
import { binaryWriter, isSameAsText } from "./binary-cells.ts";
import { RowBuffer } from "./row-buffer.ts";

const CHUNK_BYTES = 64 << 10;
const SHORT_SCALE = 4;
const SHORT_FACTOR = 10 ** SHORT_SCALE;

/** Writes the cell of a row in which the column is not NULL. */
type CellWriter = (out: RowBuffer, row: number) => void;

function addExact(out: RowBuffer, unscaled: number, scale: number): void {
  if ((unscaled | 0) === unscaled) out.addScaled(unscaled, scale);
  else out.addText(formatDecimal(unscaled, scale));
}

/** Two decimals of up to 15 digits are never the same double, so a short one that reads back is the shortest. */
function addDouble(out: RowBuffer, value: number): void {
  let unscaled = Math.round(value * SHORT_FACTOR) | 0;
  if (!Object.is(unscaled / SHORT_FACTOR, value)) {
    out.addText(formatDouble(value));
    return;
  }
  let scale = SHORT_SCALE;
  for (; scale > 0 && unscaled % 10 === 0; scale--) unscaled = (unscaled / 10) | 0;
  out.addScaled(unscaled, scale);
}

const [FIRST_DAY, LAST_DAY] = [daysFromCivil(0, 1, 1), daysFromCivil(9999, 12, 31)];
const SECONDS_PER_DAY = MICROS_PER_DAY / MICROS_PER_SECOND;

function addDay(out: RowBuffer, days: number): void {
  if (days >= FIRST_DAY && days <= LAST_DAY) out.addDate(civilFromDays(days));
  else out.addText(formatDate(days));
}

/** The safe integers reach only 285 years from 1970. */
function addTimestamp(out: RowBuffer, micros: number): void {
  const seconds = Math.round(micros / MICROS_PER_SECOND);
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  if (seconds * MICROS_PER_SECOND === micros) out.addDate(civilFromDays(days), (seconds - days * SECONDS_PER_DAY) | 0);
  else out.addText(formatTimestamp(micros));
}

function textWriter(type: DataType, vector: Vector, timeZone: string): CellWriter {
  if (vector.encoding === "utf8") {
    const { bytes, offsets } = vector;
    return (out, row) => out.addBytes(bytes, offsets[row], offsets[row + 1]);
  }
  if (vector.encoding === "dictionary") {
    const { codes } = vector;
    const { bytes, offsets } = vector.dictionary;
    return (out, row) => out.addBytes(bytes, offsets[codes[row]], offsets[codes[row] + 1]);
  }
  if (vector.encoding === "int32" && isInteger(type)) {
    const { values } = vector;
    return (out, row) => out.addScaled(values[row], 0);
  }
  if (vector.encoding === "int32" && type.kind === "date") {
    const { values } = vector;
    return (out, row) => addDay(out, values[row]);
  }
  if (vector.encoding === "float64") {
    const { values } = vector;
    if (type.kind === "timestamp") return (out, row) => addTimestamp(out, values[row]);
    if (type.kind === "double") return (out, row) => addDouble(out, values[row]);
    if (type.kind === "bigint") return (out, row) => addExact(out, values[row], 0);
    if (type.kind === "decimal") return (out, row) => addExact(out, values[row], type.scale);
  }
  const format = textFormatter(type, timeZone);
  return (out, row) => out.addText(format(valueAt(vector, row)));
}

function cellWriter(type: DataType, vector: Vector, timeZone: string, isBinary: boolean): CellWriter {
  if (!isBinary || isSameAsText(type)) return textWriter(type, vector, timeZone);
  const write = binaryWriter(type, timeZone);
  return (out, row) => write(out, valueAt(vector, row));
}

export interface RowStyle {
  readonly timeZone: string;
  /** A flag for each column. Without it, all are text. */
  readonly binaryColumns?: readonly boolean[];
}

/** The group's rows, in chunks of whole messages that are small enough to leave the event loop free between them. */
export function* dataRows(fields: readonly Field[], group: RowGroup, style: RowStyle): Generator<Buffer> {
  const { timeZone, binaryColumns = [] } = style;
  const writers = fields.map(({ type }, column) =>
    cellWriter(type, group.columns[column], timeZone, binaryColumns[column]),
  );
  const nulls = group.columns.map((column) => column.nulls);
  const out = new RowBuffer();
  for (let row = 0; row < group.length; ) {
    row = fillChunk(out, writers, nulls, row, group.length);
    yield out.take();
  }
}

/** Gives the first row that was not written. */
function fillChunk(
  out: RowBuffer,
  writers: CellWriter[],
  nulls: Vector["nulls"][],
  start: number,
  end: number,
): number {
  let row = start;
  for (; row < end && out.length < CHUNK_BYTES; row++) {
    out.startRow(writers.length);
    for (let column = 0; column < writers.length; column++) {
      if (nulls[column]?.[row]) out.addNull();
      else writers[column](out, row);
    }
    out.endRow();
  }
  return row;
}
