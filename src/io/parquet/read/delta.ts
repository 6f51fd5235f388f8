// The three delta encodings.
import { SqlState } from "../../../columns/errors.ts";
import { copyBytes } from "../../../columns/gather.ts";
import type { Allocator } from "../../../columns/memory.ts";
import { ByteReader } from "../bytes.ts";
import { Damage, Unreadable } from "../faults.ts";
import type { Stored } from "../stored.ts";

/** The low and the high word of a zigzag number of 64 bits. */
function readZigzag64(input: ByteReader): [low: number, high: number] {
  let [low, high] = [0, 0];
  for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
    if (shift > 63) throw new Damage("a number is too long");
    byte = input.byte();
    const bits = byte & 0x7f;
    if (shift < 32) low |= bits << shift;
    if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
  }
  const sign = -(low & 1);
  return [((low >>> 1) | (high << 31)) ^ sign, (high >>> 1) ^ sign];
}

/** Up to 32 bits, from any bit on. Those past the end are zeros. */
function bitsAt(bytes: Uint8Array, start: number, bit: number, width: number): number {
  const at = start + ((bit / 8) | 0);
  const shift = bit & 7;
  const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  const bits = shift === 0 ? word : (word >>> shift) | (bytes[at + 4] << (32 - shift));
  return width === 32 ? bits : bits & ((1 << width) - 1);
}

/** What the unsigned sum of two words carries into the next. */
const carryOf = (a: number, b: number, sum: number): number => ((a & b) | ((a | b) & ~sum)) >>> 31;

/**
 * Integers as the first one and then blocks of differences. A block has its least difference, and miniblocks that
 * pack what each difference has above that, at a width of their own. Sums wrap round, here in two words of 32 bits.
 */
export class DeltaDecoder {
  private readonly input: ByteReader;
  private readonly miniblocks: number;
  private readonly miniblockValues: number;
  private left: number;
  private isAtFirst = true;
  private last: [low: number, high: number];
  private least: [low: number, high: number] = [0, 0];
  private widths: Uint8Array = new Uint8Array(0);
  private nextMiniblock = 0;
  /** Of the current miniblock. */
  private width = 0;
  private start = 0;
  private index: number;

  constructor(input: ByteReader) {
    this.input = input;
    const blockValues = input.varint();
    this.miniblocks = input.varint();
    this.miniblockValues = blockValues / this.miniblocks;
    if (!(this.miniblockValues > 0 && this.miniblockValues % 8 === 0 && blockValues < 2 ** 31))
      throw new Damage("a block of deltas has an impossible size");
    this.index = this.miniblockValues;
    this.left = input.varint();
    this.last = readZigzag64(input);
  }

  /** Fills `out` with values of one or two words each. */
  read(out: Int32Array, words: 1 | 2): Int32Array {
    const count = out.length / words;
    if (count > this.left) throw new Damage("a page has fewer values than it claims");
    this.left -= count;
    let at = 0;
    if (this.isAtFirst && count > 0) {
      out.set(this.last.slice(0, words));
      this.isAtFirst = false;
      at = words;
    }
    while (at < out.length) {
      if (this.index === this.miniblockValues) this.startMiniblock();
      const end = Math.min(out.length, at + words * (this.miniblockValues - this.index));
      this.addDeltas(out, at, end, words);
      at = end;
    }
    return out;
  }

  /** Moves the input past all the values, of which none has been read. */
  skipAll(): void {
    for (let left = this.left - 1; left > 0; left -= this.miniblockValues) this.startMiniblock();
  }

  private startMiniblock(): void {
    const { input } = this;
    if (this.nextMiniblock === this.widths.length) {
      this.least = readZigzag64(input);
      this.widths = input.take(this.miniblocks);
      this.nextMiniblock = 0;
    }
    this.width = this.widths[this.nextMiniblock++];
    if (this.width > 64) throw new Damage("a bit width is above 64");
    this.start = input.at;
    this.index = 0;
    // Some writers leave out the padding of the last miniblock.
    input.skip(Math.min((this.width * this.miniblockValues) / 8, input.left));
  }

  private addDeltas(out: Int32Array, at: number, end: number, words: number): void {
    const { width, start } = this;
    const { bytes } = this.input;
    const leastLow = this.least[0] | 0;
    const leastHigh = this.least[1] | 0;
    const lowWidth = Math.min(width, 32);
    let low = this.last[0] | 0;
    let high = this.last[1] | 0;
    let bit = this.index * width;
    this.index += (end - at) / words;
    if (start + (this.index * width) / 8 > bytes.length) throw new Damage("a block of deltas is cut short");
    for (let i = at; i < end; i += words, bit += width) {
      const above = width === 0 ? 0 : bitsAt(bytes, start, bit, lowWidth);
      const delta = (leastLow + above) | 0;
      const sum = (low + delta) | 0;
      out[i] = sum;
      if (words === 2) {
        const aboveHigh = width > 32 ? bitsAt(bytes, start, bit + 32, width - 32) : 0;
        high = (high + leastHigh + aboveHigh + carryOf(leastLow, above, delta) + carryOf(low, delta, sum)) | 0;
        out[i + 1] = high;
      }
      low = sum;
    }
    this.last = [low, high];
  }
}

/** Gives a reader of the lengths at the front of `input`, and moves `input` to what follows them. */
function lengthsAt(input: ByteReader): (count: number) => Int32Array {
  const decoder = new DeltaDecoder(new ByteReader(input.bytes, input.at));
  new DeltaDecoder(input).skipAll();
  return (count) => {
    const lengths = decoder.read(new Int32Array(count), 1);
    if (lengths.some((length) => length < 0)) throw new Damage("a value has a negative length");
    return lengths;
  };
}

/** Byte arrays as all their lengths, and then all their bytes. */
export function deltaLengthByteArrays(input: ByteReader, allocator: Allocator): (count: number) => Required<Stored> {
  const readLengths = lengthsAt(input);
  return (count) => {
    const [lengths, offsets] = [readLengths(count), allocator(Int32Array, count + 1)];
    let size = 0;
    for (let i = 0; i < count; i++) offsets[i + 1] = size += lengths[i];
    const source = input.take(size);
    const bytes = allocator(Uint8Array, size);
    bytes.set(source);
    return { count, bytes, offsets };
  };
}

/** Shared prefixes let a small page hold any number of bytes. */
const MOST_EXPANDED_BYTES = 1 << 30;

/** Byte arrays as the length of the prefix that each shares with the one before, and then the rest of each. */
export function deltaByteArrays(input: ByteReader, allocator: Allocator): (count: number) => Required<Stored> {
  const readPrefixes = lengthsAt(input);
  const readSuffixes = deltaLengthByteArrays(input, allocator);
  let previous: Uint8Array = new Uint8Array(0);
  return (count) => {
    const [prefixes, suffixes] = [readPrefixes(count), readSuffixes(count)];
    const offsets = allocator(Int32Array, count + 1);
    for (let i = 0, length = previous.length; i < count; i++) {
      if (prefixes[i] > length) throw new Damage("a prefix is longer than the value before it");
      length = prefixes[i] + suffixes.offsets[i + 1] - suffixes.offsets[i];
      if (offsets[i] + length > MOST_EXPANDED_BYTES)
        throw new Unreadable("over 1 GB of text in one group of rows", SqlState.programLimitExceeded);
      offsets[i + 1] = offsets[i] + length;
    }
    const bytes = allocator(Uint8Array, offsets[count]);
    for (let i = 0; i < count; i++) {
      if (i === 0) copyBytes(previous, 0, prefixes[0], bytes, 0);
      else copyBytes(bytes, offsets[i - 1], offsets[i - 1] + prefixes[i], bytes, offsets[i]);
      copyBytes(suffixes.bytes, suffixes.offsets[i], suffixes.offsets[i + 1], bytes, offsets[i] + prefixes[i]);
    }
    if (count > 0) previous = bytes.slice(offsets[count - 1]);
    return { count, bytes, offsets };
  };
}
