import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { share } from "../../columns/memory.ts";
import { type Compression, CompressionError, compress, decompress } from "./index.ts";

const CODECS: Compression[] = ["snappy", "gzip", "deflate", "zstd", "lz4", "lz4-frame", "brotli"];
const sample = (length: number): Uint8Array => Uint8Array.from({ length }, (_, i) => (i * i) % 251);

describe.each(CODECS)("%s", (codec) => {
  it.each([0, 1, 1000, 300_000])("gives back %i bytes, from shared memory too", (length) => {
    const bytes = share(sample(length));
    const packed = share(new Uint8Array(compress(codec, bytes)));
    for (const bound of [length, 2 ** 40]) expect(Buffer.compare(decompress(codec, packed, bound), bytes)).toBe(0);
  });

  it("holds to the bound", () => {
    const packed = compress(codec, new Uint8Array(1 << 20));
    expect(decompress(codec, packed, 1 << 20)).toHaveLength(1 << 20);
    for (const bound of [0, (1 << 20) - 1]) expect(() => decompress(codec, packed, bound)).toThrow(CompressionError);
  });

  it("meets damage with its own error", () => {
    const packed = compress(codec, sample(2000));
    const place = fc.nat(packed.length - 1);
    const property = fc.property(place, fc.nat(255), fc.option(place), (at, byte, end) => {
      const damaged = new Uint8Array(packed).fill(byte, at, at + 1).subarray(0, end ?? undefined);
      try {
        return decompress(codec, damaged, 2000).length <= 2000;
      } catch (error) {
        return error instanceof CompressionError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

it("expands Snappy's repeats at any distance, and blocks beyond the memory that it keeps", () => {
  const repeats = fc.array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 40, size: "max" }), fc.nat(200)));
  const property = fc.property(repeats, (runs) => {
    const bytes = Buffer.concat(runs.map(([pattern, length]) => Buffer.alloc(length, pattern)));
    return bytes.equals(decompress("snappy", compress("snappy", bytes), bytes.length));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  const large = Buffer.alloc(9 << 20, "abc");
  expect(large.equals(decompress("snappy", compress("snappy", large), large.length))).toBe(true);
  const farCopy = Uint8Array.of(5, 4, 97, 98, 0b1011, 2, 0, 0, 0);
  expect(Buffer.from(decompress("snappy", farCopy, 5)).toString()).toBe("ababa");
});

it("reads an LZ4 frame whose second block refers to the first", () => {
  const header = [0x04, 0x22, 0x4d, 0x18, 0x40, 0x40, 0xc0];
  const stored = [4, 0, 0, 0x80, ...Buffer.from("abcd")];
  const linked = [9, 0, 0, 0, 0x04, 4, 0, 0x50, ...Buffer.from("vwxyz")];
  const frame = Uint8Array.from([...header, ...stored, ...linked, 0, 0, 0, 0]);
  expect(Buffer.from(decompress("lz4-frame", frame, 100)).toString()).toBe("abcdabcdabcdvwxyz");
});
