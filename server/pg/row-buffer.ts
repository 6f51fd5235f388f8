import type { CivilDate } from "../../src/columns/calendar.ts";
import { SqlError, SqlState } from "../../src/columns/errors.ts";

const DATA_ROW = 0x44;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const SPACE = 0x20;
const COLON = 0x3a;

/** Clients read a message's length as a signed 32-bit number, and PostgreSQL never sends more than this. */
const MOST_BYTES = 1 << 30;
/** Up to this length, a loop beats a call into the runtime. */
const SHORT_BYTES = 48;
/** A length, a sign, a point, and the digits of a 32-bit number at the largest scale. */
const NUMBER_BYTES = 48;

/** Gathers DataRow messages. Each cell is its length, or -1 for NULL, and then its bytes. */
export class RowBuffer {
  length = 0;
  /** Any call that adds may put a larger buffer here. */
  bytes = Buffer.allocUnsafe(1024);
  private rowStart = 0;

  startRow(cells: number): void {
    this.reserve(7);
    const { bytes, length } = this;
    bytes[length] = DATA_ROW;
    bytes[length + 5] = cells >> 8;
    bytes[length + 6] = cells;
    this.rowStart = length;
    this.length += 7;
  }

  endRow(): void {
    this.setInt32(this.rowStart + 1, this.length - this.rowStart - 1);
  }

  addNull(): void {
    this.reserve(4);
    this.setInt32(this.length, -1);
    this.length += 4;
  }

  addBytes(source: Uint8Array, start: number, end: number): void {
    const size = end - start;
    this.reserve(4 + size);
    const { bytes } = this;
    const at = this.length + 4;
    if (size > SHORT_BYTES) bytes.set(source.subarray(start, end), at);
    else for (let i = 0; i < size; i++) bytes[at + i] = source[start + i];
    this.endCell(size);
  }

  /** Adds a cell for the caller to fill, and gives where its bytes start. */
  addBlank(size: number): number {
    this.reserve(4 + size);
    this.endCell(size);
    return this.length - size;
  }

  /** Makes all that has been added since a part of the cell whose bytes begin at `start`. */
  extendCell(start: number): void {
    this.setInt32(start - 4, this.length - start);
  }

  addText(text: string): void {
    if (text.length <= SHORT_BYTES && this.tryAscii(text)) return;
    this.reserve(4 + Buffer.byteLength(text));
    this.endCell(this.bytes.write(text, this.length + 4));
  }

  /** Writes a 32-bit integer with a point before its last `scale` digits: 5 at scale 2 is 0.05. */
  addScaled(unscaled: number, scale: number): void {
    this.reserve(NUMBER_BYTES);
    const { bytes } = this;
    let rest = Math.abs(unscaled) >>> 0;
    let digits = 1;
    for (let power = 10; power <= rest; power *= 10) digits++;
    digits = Math.max(digits, scale + 1);
    const size = digits + (scale > 0 ? 1 : 0) + (unscaled < 0 ? 1 : 0);
    let at = this.length + 4 + size;
    for (let digit = 1; digit <= digits; digit++) {
      const tens = (rest / 10) >>> 0;
      bytes[--at] = ZERO + rest - 10 * tens;
      if (digit === scale) bytes[--at] = POINT;
      rest = tens;
    }
    if (unscaled < 0) bytes[--at] = MINUS;
    this.endCell(size);
  }

  /** Adds a date with a year of four digits, and after it the time, if `seconds` since midnight are given. */
  addDate({ year, month, day }: CivilDate, seconds?: number): void {
    const at = this.addBlank(seconds === undefined ? 10 : 19);
    this.setPair(at, (year / 100) | 0, 0);
    this.setPair(at + 2, year % 100, MINUS);
    this.setPair(at + 5, month, MINUS);
    this.setPair(at + 8, day, seconds === undefined ? 0 : SPACE);
    if (seconds === undefined) return;
    this.setPair(at + 11, (seconds / 3600) | 0, COLON);
    this.setPair(at + 14, ((seconds / 60) | 0) % 60, COLON);
    this.setPair(at + 17, seconds % 60, 0);
  }

  /** Hands over the rows so far, and starts afresh. */
  take(): Buffer {
    const rows = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return rows;
  }

  /** Two digits, and the character that follows unless it is 0. */
  private setPair(at: number, value: number, following: number): void {
    const { bytes } = this;
    const tens = (value / 10) | 0;
    bytes[at] = ZERO + tens;
    bytes[at + 1] = ZERO + value - 10 * tens;
    if (following !== 0) bytes[at + 2] = following;
  }

  private tryAscii(text: string): boolean {
    this.reserve(4 + text.length);
    const { bytes } = this;
    const at = this.length + 4;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return false;
      bytes[at + i] = code;
    }
    this.endCell(text.length);
    return true;
  }

  private endCell(size: number): void {
    this.setInt32(this.length, size);
    this.length += 4 + size;
  }

  private setInt32(at: number, value: number): void {
    const { bytes } = this;
    bytes[at] = value >> 24;
    bytes[at + 1] = value >> 16;
    bytes[at + 2] = value >> 8;
    bytes[at + 3] = value;
  }

  private reserve(size: number): void {
    if (this.length + size > this.bytes.length) this.grow(this.length + size);
  }

  private grow(needed: number): void {
    if (needed > MOST_BYTES) throw new SqlError(SqlState.programLimitExceeded, "a row is too large to send");
    const larger = Buffer.allocUnsafe(Math.min(2 * needed, MOST_BYTES));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
