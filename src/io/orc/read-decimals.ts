import { SqlState } from "../../columns/errors.ts";
import type { Allocator } from "../../columns/memory.ts";
import { formatDecimal } from "../../columns/text.ts";
import { type DecimalType, typeName } from "../../columns/types.ts";
import { writeInt128 } from "../../columns/vector.ts";
import { check, Unreadable } from "./damage.ts";
import type { InputStream } from "./input-stream.ts";
import type { IntegerReader } from "./read-integers.ts";
import { quartersOf, TWO_32, widen } from "./wide.ts";

/** 38 digits take 19 bytes, but old writers had no limit, and could add zeros and raise the scale. */
const LONGEST_VARINT = 70;
const LARGEST_SHIFT = 150;
/** Far more than a rough value can be out by. */
const ROUNDING = 1e-12;

const WIDE_POWERS = Array.from({ length: LARGEST_SHIFT + 1 }, (_, exponent) => 10n ** BigInt(exponent));
const POWERS = Float64Array.from(WIDE_POWERS, Number);

/** Exact if it is a safe integer, and otherwise close. The sign is taken off first, so that it costs no bit. */
function roughVarint(bytes: Uint8Array, start: number, end: number): number {
  let size = 0;
  for (let at = end - 1; at > start; at--) size = size * 128 + (bytes[at] & 127);
  size = size * 64 + ((bytes[start] & 127) >> 1);
  return bytes[start] & 1 ? -size - 1 : size;
}

function wideVarint(bytes: Uint8Array, start: number, end: number): bigint {
  const stored = bytes.subarray(start, end).reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 127), 0n);
  return (stored >> 1n) ^ -(stored & 1n);
}

/** Sets the 128-bit value at `index`, which is 0, to a varint that fits it. */
function putVarint(quarters: Int32Array, index: number, bytes: Uint8Array, start: number, end: number): void {
  const first = 4 * index;
  quarters[first] = (bytes[start] & 127) >> 1;
  for (let at = start + 1, bit = 6; at < end && bit < 128; at++, bit += 7) {
    const digit = bytes[at] & 127;
    quarters[first + (bit >> 5)] |= digit << (bit & 31);
    if ((bit & 31) > 25 && bit < 96) quarters[first + (bit >> 5) + 1] = digit >> (32 - (bit & 31));
  }
  if (bytes[start] & 1) for (let i = first; i < first + 4; i++) quarters[i] = ~quarters[i];
}

/** Six digits at a time, which keeps each product exact. */
function multiplyByPowerOfTen(quarters: Int32Array, index: number, exponent: number): void {
  for (let left = exponent; left > 0; left -= 6) {
    const factor = POWERS[Math.min(left, 6)];
    for (let i = 4 * index, carry = 0; i < 4 * index + 4; i++) {
      const product = (quarters[i] >>> 0) * factor + carry;
      quarters[i] = product | 0;
      carry = Math.floor(product / TWO_32);
    }
  }
}

/** Each value is a varint of any length, and has a scale of its own. */
export class DecimalReader {
  private readonly digits: InputStream;
  private readonly scales: IntegerReader;
  private readonly type: DecimalType;
  private storedScales = new Int32Array(0);

  constructor(digits: InputStream, scales: IntegerReader, type: DecimalType) {
    this.digits = digits;
    this.scales = scales;
    this.type = type;
  }

  /** At the type's scale: the first `count` of `out`, or 128-bit values instead if one is not a safe integer. */
  read(out: Float64Array, count: number, allocator: Allocator): BigInt64Array | null {
    if (this.storedScales.length < count) this.storedScales = new Int32Array(count);
    const { digits, storedScales } = this;
    const { scale, precision } = this.type;
    const limit = POWERS[precision] * (1 - ROUNDING);
    this.scales.readInt32(storedScales, count);
    let words: BigInt64Array | null = null;
    let quarters: Int32Array | null = null;
    for (let i = 0; i < count; i++) {
      digits.prepare(LONGEST_VARINT);
      const { bytes, at: start } = digits;
      let end = start + 1;
      while (bytes[end - 1] >= 128 && end - start < LONGEST_VARINT) end++;
      digits.at = end;
      const shift = scale - storedScales[i];
      check(bytes[end - 1] < 128 && Math.abs(shift) <= LARGEST_SHIFT, "a decimal is too long");
      digits.checkInside();
      out[i] = roughVarint(bytes, start, end) * POWERS[Math.max(0, shift)];
      // A BigInt is made only for a value that has digits to lose, or that may be too large for its type.
      const checked =
        shift >= 0 && Math.abs(out[i]) < limit ? null : this.rescaled(wideVarint(bytes, start, end), shift);
      if (checked !== null) out[i] = Number(checked);
      if (words === null && Math.abs(out[i]) <= Number.MAX_SAFE_INTEGER) continue;
      words ??= widen(out, i, allocator);
      quarters ??= quartersOf(words);
      if (checked !== null) writeInt128(words, i, checked);
      else {
        putVarint(quarters, i, bytes, start, end);
        multiplyByPowerOfTen(quarters, i, shift);
      }
    }
    return words;
  }

  private rescaled(stored: bigint, shift: number): bigint {
    const { precision, scale } = this.type;
    const value = shift === 0 ? stored : shift > 0 ? stored * WIDE_POWERS[shift] : stored / WIDE_POWERS[-shift];
    const isWhole = shift >= 0 || value * WIDE_POWERS[-shift] === stored;
    if (isWhole && (value < 0n ? -value : value) < WIDE_POWERS[precision]) return value;
    const shown = shift > scale ? String(stored * WIDE_POWERS[shift - scale]) : formatDecimal(stored, scale - shift);
    throw new Unreadable(SqlState.badFileFormat, `${shown} does not fit ${typeName(this.type)}`, {
      hint: "Where a file states no precision, the option decimal_scale sets the digits after the point.",
    });
  }
}
