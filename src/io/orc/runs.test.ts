import fc from "fast-check";
import { expect, test } from "vitest";
import { allocateLocal } from "../../columns/memory.ts";
import { type Exact, toExact } from "../../columns/value.ts";
import { float64Vector, int128Vector, valuesOf } from "../../columns/vector.ts";
import { ByteSink } from "./byte-sink.ts";
import { InputStream } from "./input-stream.ts";
import { WIDTHS } from "./integer-runs.ts";
import { BitReader } from "./read-bytes.ts";
import { IntegerReader } from "./read-integers.ts";
import { writeIntegerRuns } from "./write-runs.ts";

const SEEDED = { seed: 1, numRuns: 300 };

/** In chunks of five bytes, so that runs straddle them. */
function streamOf(given: ArrayLike<number>): InputStream {
  const bytes = Uint8Array.from(given);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 5) }, (_, i) => bytes.subarray(5 * i, 5 * i + 5));
  return new InputStream(chunks.values());
}

function decode(bytes: ArrayLike<number>, count: number, isSigned = false, version: 1 | 2 = 2): Exact[] {
  const reader = new IntegerReader(streamOf(bytes), { isSigned, version });
  return [count >> 1, count - (count >> 1)].flatMap((size) => {
    const out = new Float64Array(size);
    const words = reader.read(out, size, allocateLocal);
    return valuesOf(words ? int128Vector(words) : float64Vector(out)) as Exact[];
  });
}

function packed(values: readonly bigint[], width: number): number[] {
  const bits = values.map((value) => value.toString(2).padStart(width, "0")).join("");
  return (bits.match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
}

function varint(value: bigint): number[] {
  const sink = new ByteSink();
  sink.signedVarint(value);
  return [...sink.finish()];
}

const header = (kind: number, width: number, count: number): number[] => [
  (kind << 6) | (WIDTHS.indexOf(width) << 1) | ((count - 1) >> 8),
  (count - 1) & 255,
];
const bitsOf = (width: number) => fc.bigInt(0n, 2n ** BigInt(width) - 1n);
const wrapped = (value: bigint): Exact => toExact(BigInt.asIntN(64, value));
const anyLong = fc.integer({ min: 1, max: 64 }).chain((width) => bitsOf(width).map((v) => BigInt.asIntN(width, v)));

test("version 1 has steps and literals, of 64 bits", () => {
  expect(decode([1, 0xfe, 9, 0xfe, 0x80, 1, 7], 6, false, 1)).toEqual([9, 7, 5, 3, 128, 7]);
  const bytes = [0xff, ...varint(-(2n ** 63n)), 0, 1, ...varint(2n ** 31n - 2n)];
  expect(decode(bytes, 4, true, 1)).toEqual([-(2n ** 63n), 2 ** 31 - 2, 2 ** 31 - 1, 2 ** 31]);
});

test("a short repeat has up to eight bytes", () => {
  expect(decode([0b00_001_001, 1, 1], 4, true)).toEqual([-129, -129, -129, -129]);
  expect(decode([0b00_111_000, ...packed([2n ** 64n - 1n], 64)], 3, true)).toEqual(Array(3).fill(-(2n ** 63n)));
});

test.each(WIDTHS)("a direct run of %i bits", (width) => {
  const property = fc.property(fc.array(bitsOf(width), { minLength: 9, maxLength: 20 }), (values) => {
    const bytes = [...header(1, width, values.length), ...packed(values, width)];
    expect(decode(bytes, values.length)).toEqual(values.map(wrapped));
    expect(decode(bytes, values.length, true)).toEqual(values.map((value) => wrapped((value >> 1n) ^ -(value & 1n))));
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

test("a delta run adds up in 64 bits, the way of its first step", () => {
  const steps = fc.constantFrom(...WIDTHS.slice(1)).chain((w) => fc.tuple(fc.constant(w), fc.array(bitsOf(w))));
  const property = fc.property(anyLong, anyLong, steps, (first, step, [width, sizes]) => {
    const values = [first, first + step];
    for (const size of sizes) values.push(values[values.length - 1] + (step < 0n ? -size : size));
    const bytes = [...header(3, width, values.length), ...varint(first), ...varint(step), ...packed(sizes, width)];
    expect(decode(bytes, values.length, true)).toEqual(values.map(wrapped));
  });
  fc.assert(property, SEEDED);
});

test("a patched run has a signed base, and gaps of more than 255", () => {
  const narrow = fc.constantFrom(...WIDTHS.slice(0, -1));
  const runs = fc
    .tuple(narrow, narrow, fc.integer({ min: 1, max: 8 }))
    .filter(([width, patchWidth]) => width + patchWidth <= 64)
    .chain(([width, patchWidth, baseSize]) =>
      fc.tuple(fc.constant({ width, patchWidth, baseSize }), bitsOf(width), bitsOf(patchWidth), bitsOf(8 * baseSize)),
    );
  const property = fc.property(runs, ([{ width, patchWidth, baseSize }, low, patch, stored]) => {
    const sign = 1n << BigInt(8 * baseSize - 1);
    const base = stored >= sign ? sign - stored : stored;
    const gap = (size: bigint): bigint => size << BigInt(patchWidth);
    const bytes = [
      ...header(2, width, 300),
      ((baseSize - 1) << 5) | WIDTHS.indexOf(patchWidth),
      (7 << 5) | 3,
      ...packed([stored], 8 * baseSize),
      ...packed(Array(300).fill(low), width),
      ...packed([gap(2n) | patch, gap(255n), gap(9n) | patch], WIDTHS.find((w) => w >= patchWidth + 8) as number),
    ];
    const valueAt = (i: number): Exact => wrapped(base + low + (i === 2 || i === 266 ? patch << BigInt(width) : 0n));
    expect(decode(bytes, 300, true)).toEqual(Array.from({ length: 300 }, (_, i) => valueAt(i)));
  });
  fc.assert(property, SEEDED);
});

test("what we encode decodes", () => {
  const stretch = fc
    .tuple(anyLong, fc.oneof(fc.constant(0n), anyLong), fc.nat(40), fc.constantFrom(1, 1, 4, 11, 600))
    .map(([first, step, jitter, length]) =>
      Array.from({ length }, (_, i) => BigInt.asIntN(64, first + BigInt(i) * step + BigInt(i % (jitter >> 3 || 1)))),
    );
  const property = fc.property(fc.array(stretch, { maxLength: 4 }), fc.boolean(), (stretches, isSigned) => {
    const sink = new ByteSink();
    const values = stretches.flat();
    writeIntegerRuns(sink, BigInt64Array.from(values.flatMap((value) => [value, value >> 64n])), isSigned);
    expect(decode(sink.finish(), values.length, isSigned)).toEqual(values.map(toExact));
  });
  fc.assert(property, SEEDED);
});

test("bits carry over from one read to the next", () => {
  const reader = new BitReader(streamOf([0xfe, 0b1010_0000, 0b0000_0011, 0, 0xff]), { inverted: false });
  const read = (count: number): string => {
    const out = new Uint8Array(count);
    reader.read(out, count);
    return out.join("");
  };
  expect([3, 2, 20, 15].map(read)).toEqual(["101", "00", "00000000011111111111", "1".repeat(15)]);
  expect(() => read(1)).toThrow("a stream ends too soon");
});
