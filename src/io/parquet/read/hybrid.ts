import { createKernelMemory, instantiateKernels } from "../../../kernels/loader.ts";
import { ByteReader, bitWidthOf } from "../bytes.ts";
import { Damage } from "../faults.ts";

/** Levels, or codes of a dictionary, in order. */
export interface SmallIntegers {
  /** Puts the next `count` in `out`, from `at` on. */
  read(out: Int32Array, at: number, count: number): void;
  /** Passes over the next `count` if it is plain to see that they all equal `value`, and says whether it did. */
  skipRun(value: number, count: number): boolean;
}

const outOfRange = (): Damage => new Damage("a level or a dictionary code is out of range");

interface Kernels {
  unpack(from: number, width: number, to: number, groups: number): void;
  anyAbove(at: number, count: number, most: number): number;
}

// The kernels' memory holds a block of values, with some room on both sides, and then the bytes that they come from.
const BLOCK_VALUES = 1 << 13;
const MARGIN_VALUES = 16;
const INPUT_START = 4 * (BLOCK_VALUES + 2 * MARGIN_VALUES);
/** For the headers of runs, and the parts of groups at both ends. */
const SPARE_INPUT_BYTES = 256;

const memory = createKernelMemory(2 * (INPUT_START + SPARE_INPUT_BYTES));
const { unpack, anyAbove } = instantiateKernels<Kernels>("parquet", memory);
const [heapBytes, heapValues] = [new Uint8Array(memory.buffer), new Int32Array(memory.buffer)];

/**
 * The hybrid of run lengths and bit packing. With a width of 3, the bytes `0A 05` are five 5s, and `03 88 C6 FA` are
 * one packed group of eight, 0 to 7: a header's lowest bit tells the two apart, and its other bits count.
 */
export class HybridDecoder implements SmallIntegers {
  private readonly input: ByteReader;
  private readonly width: number;
  private readonly most: number;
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
    this.width = width;
    this.most = most;
  }

  read(out: Int32Array, at: number, count: number): void {
    for (let from = at; from < at + count; from += BLOCK_VALUES) {
      const length = Math.min(BLOCK_VALUES, at + count - from);
      // Copies to and from shared memory are slow unless both sides are aligned alike.
      const first = MARGIN_VALUES + ((out.byteOffset / 4 + from) % 2);
      this.decodeBlock(first, first + length);
      if (anyAbove(4 * first, length, this.most)) throw outOfRange();
      out.set(heapValues.subarray(first, first + length), from);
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

  /** Decodes into the kernels' memory. A group may spill over either end: only the first run can start inside one. */
  private decodeBlock(first: number, end: number): void {
    const { width } = this;
    const { bytes } = this.input;
    let [copiedEnd, shift] = [-1, 0];
    for (let at = first; at < end; ) {
      if (this.left === 0) this.startRun();
      const count = Math.min(this.left, end - at);
      if (this.isPacked) {
        const skipped = this.packedIndex & 7;
        const start = this.packedStart + Math.floor(this.packedIndex / 8) * width;
        const groups = (skipped + count + 7) >> 3;
        if (start + groups * width > copiedEnd) {
          copiedEnd = start + (((end - at) * width) >> 3) + SPARE_INPUT_BYTES;
          shift = INPUT_START + ((bytes.byteOffset + start) % 8) - start;
          heapBytes.set(bytes.subarray(start, copiedEnd), start + shift);
        }
        unpack(start + shift, width, 4 * (at - skipped), groups);
        this.packedIndex += count;
      } else for (let i = at, value = this.repeated; i < at + count; i++) heapValues[i] = value;
      this.left -= count;
      at += count;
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
