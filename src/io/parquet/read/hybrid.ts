import { ByteReader, bitWidthOf, viewOf } from "../bytes.ts";
import { Damage } from "../faults.ts";

/** Levels, or codes of a dictionary, in order. */
export interface SmallIntegers {
  /** Puts the next `count` in `out`, from `at` on. */
  read(out: Int32Array, at: number, count: number): void;
  /** Passes over the next `count` if it is plain to see that they all equal `value`, and says whether it did. */
  skipRun(value: number, count: number): boolean;
}

const outOfRange = (): Damage => new Damage("a level or a dictionary code is out of range");

/** Up to 32 bits, from any bit on. Those past the end are zeros. */
export function bitsAt(bytes: Uint8Array, start: number, bit: number, width: number): number {
  const at = start + ((bit / 8) | 0);
  const shift = bit & 7;
  const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  const bits = shift === 0 ? word : (word >>> shift) | (bytes[at + 4] << (32 - shift));
  return width === 32 ? bits : bits & ((1 << width) - 1);
}

/** Two values of up to this many bits lie within four bytes, at whichever even bit they start. */
const WIDEST_PAIR = 13;
/** And one of up to this many, at whichever bit. */
const WIDEST_SINGLE = 25;

const wordAt = (view: DataView, start: number, bit: number): number =>
  view.getInt32((start + (bit >>> 3)) | 0, true) >> (bit & 7);

/**
 * Fills `out` from `from` to `to`, a multiple of four apart, and may read three bytes too many. The result is negative
 * if a value is above `most`. With `| 0`, V8 checks no sum for overflow.
 */
function unpackWords(packed: HybridDecoder, start: number, out: Int32Array, from: number, to: number): number {
  const { view } = packed;
  const width = packed.width | 0;
  const most = packed.most | 0;
  const mask = (1 << width) - 1;
  const inPairs = width <= WIDEST_PAIR;
  let signs = 0;
  for (let i = from, bit = 0; i < to; i = (i + 4) | 0, bit = (bit + (width << 2)) | 0) {
    const third = (bit + (width << 1)) | 0;
    const front = wordAt(view, start, bit);
    const back = wordAt(view, start, third);
    const a = front & mask;
    const b = (inPairs ? front >> width : wordAt(view, start, (bit + width) | 0)) & mask;
    const c = back & mask;
    const d = (inPairs ? back >> width : wordAt(view, start, (third + width) | 0)) & mask;
    out[i] = a;
    out[(i + 1) | 0] = b;
    out[(i + 2) | 0] = c;
    out[(i + 3) | 0] = d;
    signs |= (most - a) | (most - b) | (most - c) | (most - d);
  }
  return signs;
}

/**
 * The hybrid of run lengths and bit packing. With a width of 3, the bytes `0A 05` are five 5s, and `03 88 C6 FA` are
 * one packed group of eight, 0 to 7: a header's lowest bit tells the two apart, and its other bits count.
 */
export class HybridDecoder implements SmallIntegers {
  private readonly input: ByteReader;
  readonly view: DataView;
  readonly width: number;
  readonly most: number;
  /** Of the current run. */
  private left = 0;
  private isPacked = false;
  private repeated = 0;
  private packedStart = 0;
  private packedIndex = 0;

  /** No value may be above `most`. */
  constructor(bytes: Uint8Array, most: number, width: number = bitWidthOf(most)) {
    if (width > 32) throw new Damage("a bit width is above 32");
    this.input = new ByteReader(bytes);
    this.view = viewOf(bytes);
    this.width = width;
    this.most = most;
  }

  read(out: Int32Array, at: number, count: number): void {
    for (let from = at, end = at + count; from < end; ) {
      if (this.left === 0) this.startRun();
      const to = Math.min(from + this.left, end);
      if (this.isPacked) this.unpack(out, from, to);
      else if (to - from > 32) out.fill(this.repeated, from, to);
      else for (let i = from; i < to; i++) out[i] = this.repeated;
      this.left -= to - from;
      from = to;
    }
  }

  skipRun(value: number, count: number): boolean {
    if (this.left === 0 && count > 0) this.startRun();
    if (this.isPacked || this.repeated !== value || this.left < count) return false;
    this.left -= count;
    return true;
  }

  private startRun(): void {
    const { input, width } = this;
    const header = input.varint();
    if (header >= 2 ** 32) throw new Damage("a run is too long");
    this.isPacked = (header & 1) === 1;
    if (this.isPacked) {
      // Some writers leave out the padding of the last group.
      const length = Math.min((header >>> 1) * width, input.left);
      this.left = width === 0 ? 8 * (header >>> 1) : Math.floor((8 * length) / width);
      this.packedStart = input.at;
      this.packedIndex = 0;
      input.skip(length);
    } else {
      const value = input.integer((width + 7) >> 3);
      if (value > this.most) throw outOfRange();
      this.left = header >>> 1;
      this.repeated = value;
    }
  }

  private unpack(out: Int32Array, from: number, to: number): void {
    const { width } = this;
    const groupsFrom = Math.min(to, from + (-this.packedIndex & 7));
    this.unpackSlowly(out, from, groupsFrom);
    let count = 0;
    if (width > 0 && width <= WIDEST_SINGLE) {
      const start = this.packedStart + (this.packedIndex >>> 3) * width;
      const room = this.input.bytes.length - 3 - start;
      count = (to - groupsFrom) & ~7;
      while (count > 0 && (count >> 3) * width > room) count -= 8;
      if (unpackWords(this, start, out, groupsFrom, groupsFrom + count) < 0) throw outOfRange();
      this.packedIndex += count;
    }
    this.unpackSlowly(out, groupsFrom + count, to);
  }

  private unpackSlowly(out: Int32Array, from: number, to: number): void {
    for (let i = from; i < to; i++) {
      out[i] = bitsAt(this.input.bytes, this.packedStart, this.packedIndex++ * this.width, this.width);
      if (out[i] >>> 0 > this.most) throw outOfRange();
    }
  }
}

/** The first encoding of levels, which has no runs and puts the highest bit first. */
export function bitPackedLevels(input: ByteReader, most: number, total: number): SmallIntegers {
  const width = bitWidthOf(most);
  const bytes = input.take(Math.ceil((total * width) / 8));
  let bit = 0;
  return {
    skipRun: () => false,
    read(out, at, count) {
      for (let i = at; i < at + count; i++, bit += width) {
        const byte = Math.floor(bit / 8);
        out[i] = (((bytes[byte] << 8) | bytes[byte + 1]) >> (16 - width - (bit & 7))) & ((1 << width) - 1);
        if (out[i] > most) throw outOfRange();
      }
    },
  };
}
