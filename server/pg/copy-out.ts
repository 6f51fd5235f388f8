// Writes the data of COPY TO STDOUT, a row to a message. It starts from DataRows, so that values have one encoder.
import type { Field } from "../../src/columns/types.ts";
import { BINARY_SIGNATURE, type CopyFormat } from "../../src/engine/copy/format.ts";
import { copyData } from "./backend.ts";
import { RowBuffer } from "./row-buffer.ts";

const COPY_DATA = "d".charCodeAt(0);
const [LINE_FEED, BACKSLASH, FULL_STOP] = [0x0a, 0x5c, 0x2e];
const NOTHING = Buffer.alloc(0);

export interface CopyWriter {
  readonly header: Buffer;
  rows(dataRows: Buffer): Buffer;
  trailer(): Buffer;
}

/** Writes `cells[start .. end)` to `out` at `at`, and gives where it stopped. At most it doubles, and gains two quotes. */
type CellEncoder = (cells: Buffer, start: number, end: number, column: number, out: Buffer, at: number) => number;

function textEncoder({ delimiter }: CopyFormat): CellEncoder {
  const escapes = new Uint8Array(256);
  const letters = {
    [delimiter]: delimiter,
    "\\": "\\",
    "\b": "b",
    "\f": "f",
    "\n": "n",
    "\r": "r",
    "\t": "t",
    "\v": "v",
  };
  for (const [character, letter] of Object.entries(letters)) escapes[character.charCodeAt(0)] = letter.charCodeAt(0);
  return (cells, start, end, _, out, from) => {
    let at = from;
    for (let i = start; i < end; i++) {
      const letter = escapes[cells[i]];
      if (letter !== 0) out[at++] = BACKSLASH;
      out[at++] = letter || cells[i];
    }
    return at;
  };
}

function csvEncoder(format: CopyFormat): CellEncoder {
  const [quote, escapeMark] = [format.quote.charCodeAt(0), format.escape.charCodeAt(0)];
  const nullText = Buffer.from(format.nullText);
  const isSpecial = new Uint8Array(256);
  for (const mark of [format.delimiter, format.quote, "\n", "\r"]) isSpecial[mark.charCodeAt(0)] = 1;
  const needsQuotes = (cells: Buffer, start: number, end: number): boolean => {
    for (let i = start; i < end; i++) if (isSpecial[cells[i]]) return true;
    const isEndMark = end - start === 2 && cells[start] === BACKSLASH && cells[start + 1] === FULL_STOP;
    return isEndMark || (end - start === nullText.length && nullText.compare(cells, start, end) === 0);
  };
  return (cells, start, end, column, out, from) => {
    const isQuoted = format.forceQuote[column] || needsQuotes(cells, start, end);
    let at = from;
    if (isQuoted) out[at++] = quote;
    for (let i = start; i < end; i++) {
      if (isQuoted && (cells[i] === quote || cells[i] === escapeMark)) out[at++] = escapeMark;
      out[at++] = cells[i];
    }
    if (isQuoted) out[at++] = quote;
    return at;
  };
}

function lineWriter(columns: number, format: CopyFormat): CopyWriter["rows"] {
  const encode = format.kind === "csv" ? csvEncoder(format) : textEncoder(format);
  const delimiter = format.delimiter.charCodeAt(0);
  const nullText = Buffer.from(format.nullText);
  return (cells) => {
    // A NULL's four bytes of length must pay for its text.
    const out = Buffer.allocUnsafe(cells.length * Math.max(2, Math.ceil((nullText.length + 1) / 4)));
    let at = 0;
    for (let next = 0; next < cells.length; ) {
      const rowStart = at;
      at += 5;
      next += 7;
      for (let column = 0; column < columns; column++) {
        const size = cells.readInt32BE(next);
        const start = next + 4;
        next = start + Math.max(0, size);
        at = size < 0 ? at + nullText.copy(out, at) : encode(cells, start, next, column, out, at);
        out[at++] = column === columns - 1 ? LINE_FEED : delimiter;
      }
      out[rowStart] = COPY_DATA;
      out.writeInt32BE(at - rowStart - 1, rowStart + 1);
    }
    return out.subarray(0, at);
  };
}

/** A binary row is the body of a DataRow, so only the type bytes change. */
function retyped(dataRows: Buffer): Buffer {
  for (let at = 0; at < dataRows.length; at += 1 + dataRows.readInt32BE(at + 1)) dataRows[at] = COPY_DATA;
  return dataRows;
}

/** Readers expect the file's header in one message with the first row, or with the trailer if there is none. */
function binaryWriter(): CopyWriter {
  let header: Buffer | null = Buffer.concat([BINARY_SIGNATURE, Buffer.alloc(8)]);
  const afterHeader = (messages: Buffer): Buffer => {
    if (!header) return messages;
    const firstEnd = 1 + messages.readInt32BE(1);
    const first = copyData(Buffer.concat([header, messages.subarray(5, firstEnd)]));
    header = null;
    return Buffer.concat([first, messages.subarray(firstEnd)]);
  };
  return {
    header: NOTHING,
    rows: (dataRows) => afterHeader(retyped(dataRows)),
    trailer: () => afterHeader(copyData(Buffer.from([0xff, 0xff]))),
  };
}

export function copyWriter(fields: readonly Field[], format: CopyFormat): CopyWriter {
  if (format.kind === "binary") return binaryWriter();
  const names = new RowBuffer();
  names.startRow(fields.length);
  for (const { name } of fields) names.addText(name);
  names.endRow();
  const header =
    format.header === "true" ? lineWriter(fields.length, { ...format, forceQuote: [] })(names.take()) : NOTHING;
  return { header, rows: lineWriter(fields.length, format), trailer: () => NOTHING };
}
