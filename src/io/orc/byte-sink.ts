import { grown } from "../../columns/memory.ts";
import type { Exact } from "../../columns/value.ts";

/** Below this size, a number is still exact once it has been doubled for its sign or taken from another. */
export const LARGEST_PLAIN = 2 ** 51;

/** Moves the sign to the lowest bit: 0, -1, 1, -2 become 0, 1, 2, 3. */
export const zigzag = (value: number): number => (value < 0 ? -2 * value - 1 : 2 * value);
export const zigzagWide = (value: bigint): bigint => (value < 0n ? -2n * value - 1n : 2n * value);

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
    if (typeof value === "number" && Math.abs(value) < LARGEST_PLAIN) {
      this.varint(zigzag(value));
      return;
    }
    let rest = zigzagWide(BigInt(value));
    for (; rest >= 1n << 28n; rest >>= 28n) {
      const bits = Number(BigInt.asUintN(28, rest));
      for (let shift = 0; shift < 28; shift += 7) this.byte((bits >> shift) | 128);
    }
    this.varint(Number(rest));
  }

  finish(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}
