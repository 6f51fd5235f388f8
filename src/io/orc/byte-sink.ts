import { grown } from "../../columns/memory.ts";
import type { Exact } from "../../columns/value.ts";
import { writeInt128 } from "../../columns/vector.ts";

/** Below this size, a number is still exact once it has been doubled for its sign or taken from another. */
export const LARGEST_PLAIN = 2 ** 51;

/** Moves the sign to the lowest bit: 0, -1, 1, -2 become 0, 1, 2, 3. */
export const zigzag = (value: number): number => (value < 0 ? -2 * value - 1 : 2 * value);

const ONE_WIDE = new BigInt64Array(2);
const ONE_WIDE_QUARTERS = new Int32Array(ONE_WIDE.buffer);

/** Bytes that grow at their end. */
export class ByteSink {
  bytes = new Uint8Array(64);
  length = 0;

  /** Takes `count` more bytes, and gives the place of the first. It may replace `bytes`. */
  claim(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) this.bytes = grown(this.bytes, this.length);
    return at;
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  append(source: Uint8Array): void {
    const at = this.claim(source.length);
    this.bytes.set(source, at);
  }

  varint(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.byte(rest | 128);
    this.byte(rest);
  }

  signedVarint(value: Exact): void {
    if (typeof value === "number" && Math.abs(value) < LARGEST_PLAIN) this.varint(zigzag(value));
    else {
      writeInt128(ONE_WIDE, 0, value);
      this.wideVarint(ONE_WIDE_QUARTERS, 0);
    }
  }

  /** The 128-bit value at `index`, with its sign. */
  wideVarint(quarters: Int32Array, index: number): void {
    const sign = quarters[4 * index + 3] >> 31;
    let a = quarters[4 * index] ^ sign;
    let b = quarters[4 * index + 1] ^ sign;
    let c = quarters[4 * index + 2] ^ sign;
    let d = quarters[4 * index + 3] ^ sign;
    // The first byte has the sign and six bits, and the others seven.
    for (let digit = (a << 1) - sign, used = 6, hasMore = true; hasMore; digit = a, used = 7) {
      a = (a >>> used) | (b << (32 - used));
      b = (b >>> used) | (c << (32 - used));
      c = (c >>> used) | (d << (32 - used));
      d >>>= used;
      hasMore = (a | b | c | d) !== 0;
      this.byte(hasMore ? digit | 128 : digit & 127);
    }
  }

  finish(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}
