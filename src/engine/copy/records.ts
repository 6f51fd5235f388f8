// Splits COPY data into fields, by PostgreSQL's rules: nothing is trimmed, and nothing is guessed.
import { decodeUtf8 } from "../../columns/utf8.ts";
import { badCopyData } from "./blocks.ts";
import type { CopyFormat } from "./format.ts";

const [LINE_FEED, CARRIAGE_RETURN, BACKSLASH] = [0x0a, 0x0d, 0x5c];
const END_MARK = /\\\.(?:\r\n?|\n|$)/y;
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))/gs;
const ESCAPED: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export interface Records<Field> {
  /** The lines, or for binary data the rows, that have been read to their end. */
  readonly lines: number;
  /** Whether the data's own end mark has been met. */
  readonly isEnded: boolean;
  /** The next row's fields, or null if there is none. */
  next(): (Field | null)[] | null;
}

export const dataAfterEnd = (): Error => badCopyData("there is data after the end-of-copy marker");

/** Numeric escapes stand for bytes, several of which may make one character, so it works on bytes. */
function unescaped(text: string): string {
  const bytes = Buffer.from(text)
    .toString("latin1")
    .replace(ESCAPE, (_, octal?: string, hex?: string, other?: string) =>
      other === undefined
        ? String.fromCharCode(Number.parseInt((octal ?? hex) as string, octal ? 8 : 16) & 0xff)
        : (ESCAPED[other] ?? other),
    );
  return decodeUtf8(Buffer.from(bytes, "latin1"));
}

/** Text and CSV. */
export class LineRecords implements Records<string> {
  lines = 0;
  isEnded = false;
  private readonly text: string;
  private readonly format: CopyFormat;
  private readonly delimiter: number;
  private at = 0;
  private breaksInRow = 0;

  constructor(text: string, format: CopyFormat) {
    this.text = text;
    this.format = format;
    this.delimiter = format.delimiter.charCodeAt(0);
  }

  next(): (string | null)[] | null {
    const { text } = this;
    if (text.charCodeAt(this.at) === BACKSLASH) this.acceptEndMark();
    if (this.at >= text.length) return null;
    const fields: (string | null)[] = [];
    const isCsv = this.format.kind === "csv";
    do fields.push(isCsv ? this.csvField(fields.length) : this.textField());
    while (text.charCodeAt(this.at++) === this.delimiter);
    if (text.charCodeAt(this.at - 1) === CARRIAGE_RETURN && text.charCodeAt(this.at) === LINE_FEED) this.at++;
    this.lines += 1 + this.breaksInRow;
    this.breaksInRow = 0;
    return fields;
  }

  private acceptEndMark(): void {
    END_MARK.lastIndex = this.at;
    if (!END_MARK.test(this.text)) return;
    if (END_MARK.lastIndex < this.text.length) throw dataAfterEnd();
    this.at = this.text.length;
    this.isEnded = true;
  }

  /** Goes to the end of the field, or to the next `mark` in it. Gives whether it was the mark. */
  private skipTo(mark: number): boolean {
    const { text, delimiter } = this;
    let { at } = this;
    let code = -1;
    for (; at < text.length; at++) {
      code = text.charCodeAt(at);
      if (code === delimiter || code === mark || code === LINE_FEED || code === CARRIAGE_RETURN) break;
    }
    this.at = at;
    return at < text.length && code === mark;
  }

  private textField(): string | null {
    const start = this.at;
    let hasEscapes = false;
    for (; this.skipTo(BACKSLASH); this.at += 2) hasEscapes = true;
    const raw = this.text.slice(start, this.at);
    if (raw === this.format.nullText) return null;
    return hasEscapes ? unescaped(raw) : raw;
  }

  private csvField(column: number): string | null {
    const { text, format } = this;
    const quote = format.quote.charCodeAt(0);
    let [value, isQuoted] = ["", false];
    for (let start = this.at; ; start = this.at) {
      const opensQuotes = this.skipTo(quote);
      value += text.slice(start, this.at);
      if (!opensQuotes) break;
      value += this.quotedPart(quote, format.escape.charCodeAt(0));
      isQuoted = true;
    }
    const mayBeNull = isQuoted ? format.forceNull[column] : !format.forceNotNull[column];
    return mayBeNull && value === format.nullText ? null : value;
  }

  private quotedPart(quote: number, escapeMark: number): string {
    const { text } = this;
    let value = "";
    for (let start = this.at + 1, at = start; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === LINE_FEED) this.breaksInRow++;
      if (code === escapeMark && (text.charCodeAt(at + 1) === quote || text.charCodeAt(at + 1) === escapeMark)) {
        value += text.slice(start, at);
        start = ++at;
      } else if (code === quote) {
        this.at = at + 1;
        return value + text.slice(start, at);
      }
    }
    throw badCopyData("unterminated CSV quoted field");
  }
}

export class BinaryRecords implements Records<Buffer> {
  lines = 0;
  isEnded = false;
  private readonly bytes: Buffer;
  private at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  next(): (Buffer | null)[] | null {
    if (this.at === this.bytes.length) return null;
    const count = this.take(2).readInt16BE(0);
    if (count === -1) {
      if (this.at < this.bytes.length) throw dataAfterEnd();
      this.isEnded = true;
      return null;
    }
    const fields: (Buffer | null)[] = [];
    while (fields.length < count) {
      const size = this.take(4).readInt32BE(0);
      fields.push(size === -1 ? null : this.take(size));
    }
    this.lines++;
    return fields;
  }

  private take(size: number): Buffer {
    if (size < 0 || this.at + size > this.bytes.length) throw badCopyData("a row of binary COPY data is cut short");
    this.at += size;
    return this.bytes.subarray(this.at - size, this.at);
  }
}
