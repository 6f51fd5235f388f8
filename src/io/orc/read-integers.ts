import type { Allocator } from "../../columns/memory.ts";
import { check } from "./damage.ts";
import type { InputStream } from "./input-stream.ts";
import { decodeRunV1, decodeRunV2, LONGEST_RUN_BYTES, Run } from "./integer-runs.ts";
import { putHalves, quartersOf, TWO_32, widen } from "./wide.ts";

/** From this many values on, a native copy is worth the view that it needs. */
const LONG_COPY = 64;

/** A stream of run-length encoded integers. */
export class IntegerReader {
  private readonly input: InputStream;
  private readonly isSigned: boolean;
  private readonly version: 1 | 2;
  private readonly run = new Run();
  /** How many of the run's values have been given out. */
  private used = 0;

  constructor(input: InputStream, { isSigned, version }: { isSigned: boolean; version: 1 | 2 }) {
    this.input = input;
    this.isSigned = isSigned;
    this.version = version;
  }

  readInt32(out: Int32Array, count: number): void {
    const { run } = this;
    const { low, high } = run;
    for (let at = 0; at < count; ) {
      const size = this.available(count - at);
      const from = this.used;
      if (!run.isNarrow) {
        let excess = 0;
        for (let i = from; i < from + size; i++) excess |= high[i] ^ (low[i] >> 31);
        check(excess === 0, "an integer is out of range");
      }
      if (size >= LONG_COPY) out.set(size === low.length ? low : low.subarray(from, from + size), at);
      else for (let i = 0; i < size; i++) out[at + i] = low[from + i];
      this.used += size;
      at += size;
    }
  }

  /** Fills the first `count` of `out`, or gives 128-bit values instead if one is not a safe integer. */
  read(out: Float64Array, count: number, allocator: Allocator): BigInt64Array | null {
    const done = this.readSafe(out, count);
    if (done === count) return null;
    const words = widen(out, done, allocator);
    this.readWide(words, done, count);
    return words;
  }

  /** Reads for as long as the values are safe integers, and gives the number that it has read. */
  readSafe(out: Float64Array, count: number): number {
    const { run } = this;
    const { low, high } = run;
    for (let at = 0; at < count; ) {
      const size = this.available(count - at);
      const from = this.used;
      if (run.isNarrow) for (let i = 0; i < size; i++) out[at + i] = low[from + i];
      else {
        for (let i = 0; i < size; i++) {
          const value = high[from + i] * TWO_32 + (low[from + i] >>> 0);
          if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
            this.used += i;
            return at + i;
          }
          out[at + i] = value;
        }
      }
      this.used += size;
      at += size;
    }
    return count;
  }

  private readWide(words: BigInt64Array, start: number, end: number): void {
    const quarters = quartersOf(words);
    const { run } = this;
    const { low, high } = run;
    for (let at = start; at < end; ) {
      const size = this.available(end - at);
      for (let i = this.used; i < this.used + size; i++)
        putHalves(quarters, at++, low[i], run.isNarrow ? low[i] >> 31 : high[i]);
      this.used += size;
    }
  }

  /** How many of the `wanted` values the run can give, once it has been replaced if it was used up. */
  private available(wanted: number): number {
    const { input, run } = this;
    if (this.used === run.length) {
      input.prepare(LONGEST_RUN_BYTES);
      if (this.version === 2) decodeRunV2(input, this.isSigned, run);
      else decodeRunV1(input, this.isSigned, run);
      input.checkInside();
      this.used = 0;
    }
    return Math.min(wanted, run.length - this.used);
  }
}
