import { civilFromDays, MICROS_PER_SECOND } from "../../columns/calendar.ts";
import { formatDouble } from "../../columns/text.ts";

const SPACE = 0x20;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
/** More than any number or timestamp takes. */
const VALUE_BYTES = 64;
const POWERS = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const MOST_QUICK_DECIMALS = 6;

/** Text that grows at its end. Numbers and dates are written without a string in between. */
export class Sink {
  bytes: Buffer;
  size = 0;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity + VALUE_BYTES);
  }

  /** Makes room for `count` bytes, and for one number or timestamp after them. */
  reserve(count: number): void {
    if (this.size + count + VALUE_BYTES <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.bytes.length, this.size + count + VALUE_BYTES));
    this.bytes.copy(larger, 0, 0, this.size);
    this.bytes = larger;
  }

  copy(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    const { bytes } = this;
    let { size } = this;
    if (end - start > VALUE_BYTES) bytes.set(source.subarray(start, end), size);
    else for (let at = start; at < end; at++) bytes[size++] = source[at];
    this.size += end - start;
  }

  ascii(text: string): void {
    for (let i = 0; i < text.length; i++) this.bytes[this.size++] = text.charCodeAt(i);
  }

  /** A safe integer that is not negative, in `width` digits at least. */
  private digits(value: number, width: number): void {
    if (value >= 1e9) {
      const low = value % 1e9;
      this.digits((value - low) / 1e9, width - 9);
      this.digits(low, 9);
      return;
    }
    let count = Math.max(1, width);
    while (count < 9 && value >= POWERS[count]) count++;
    const { bytes, size } = this;
    for (let at = size + count - 1, rest = value | 0; at >= size; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.size += count;
  }

  /** A safe integer, with a point before its last `scale` digits. */
  decimal(unscaled: number, scale: number): void {
    if (unscaled < 0) this.bytes[this.size++] = MINUS;
    this.digits(Math.abs(unscaled), scale + 1);
    if (scale === 0) return;
    const { bytes } = this;
    const end = this.size++;
    for (let at = end; at > end - scale; at--) bytes[at] = bytes[at - 1];
    bytes[end - scale] = POINT;
  }

  /** The shortest digits that read back the same, and as a double: a whole one ends in `.0`. */
  double(value: number): void {
    const size = Math.abs(value);
    if (size >= 1e-4 && size < 1e9) {
      for (let scale = 1; scale <= MOST_QUICK_DECIMALS; scale++) {
        const unscaled = Math.round(value * POWERS[scale]);
        if (unscaled / POWERS[scale] !== value) continue;
        this.decimal(unscaled, scale);
        return;
      }
    }
    this.ascii(formatDouble(value));
    if (size < 1e15 && Number.isInteger(value)) this.ascii(".0");
  }

  private field(mark: number, value: number): void {
    this.bytes[this.size++] = mark;
    this.digits(value, 2);
  }

  date(days: number): void {
    const { year, month, day } = civilFromDays(days);
    if (year < 0) this.bytes[this.size++] = MINUS;
    this.digits(Math.abs(year), 4);
    this.field(MINUS, month);
    this.field(MINUS, day);
  }

  /** What follows the date in a timestamp. */
  clock(micros: number): void {
    const seconds = Math.floor(micros / MICROS_PER_SECOND);
    this.field(SPACE, (seconds / 3600) | 0);
    this.field(COLON, ((seconds / 60) | 0) % 60);
    this.field(COLON, seconds % 60);
    const fraction = micros - seconds * MICROS_PER_SECOND;
    if (fraction === 0) return;
    this.bytes[this.size++] = POINT;
    this.digits(fraction, 6);
    while (this.bytes[this.size - 1] === ZERO) this.size--;
  }
}
