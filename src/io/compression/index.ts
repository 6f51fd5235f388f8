// Compression of whole blocks in memory, as columnar files use it. A codec's library is loaded on its first use.
import { createRequire } from "node:module";
import { CompressionError, tooLargeError } from "./errors.ts";
import { compressLz4, compressLz4Frame, decompressLz4, decompressLz4Frames } from "./lz4.ts";
import { compressSnappy, expandSnappy } from "./snappy.ts";
import { compressZstd, decompressZstd } from "./zstd.ts";

export { CompressionError };

/** `deflate` has no header, and `lz4` is one block without a frame. */
export type Compression = "snappy" | "gzip" | "deflate" | "zstd" | "lz4" | "lz4-frame" | "brotli";

interface BlockCodec {
  compress(bytes: Uint8Array): Uint8Array;
  decompress(bytes: Uint8Array, mostBytes: number): Uint8Array;
  /** No valid block grows by a larger factor. */
  readonly mostGrowth: number;
  /** Whether what it decompresses lasts only until its next call. */
  readonly lends?: boolean;
}

/** Gives an array of at least this length. */
export type Room = (length: number) => Uint8Array;

const freshRoom: Room = (length) => Buffer.allocUnsafeSlow(length);

const require = createRequire(import.meta.url);
const zlib = (): typeof import("node:zlib") => require("node:zlib");

const MOST_BLOCK_BYTES = 1 << 30;
/** Brotli's default, 11, is a hundred times slower. */
const BROTLI_QUALITY = 4;

/** Output comes in chunks, so a size that is only claimed takes no room. */
const boundedBy = (mostBytes: number): { maxOutputLength: number; chunkSize: number } => ({
  maxOutputLength: Math.max(1, mostBytes),
  chunkSize: Math.min(mostBytes + 64, 1 << 21),
});

const CODECS: Record<Compression, BlockCodec> = {
  snappy: { compress: compressSnappy, decompress: expandSnappy, mostGrowth: 22, lends: true },
  gzip: {
    compress: (bytes) => zlib().gzipSync(bytes),
    decompress: (bytes, mostBytes) => zlib().gunzipSync(bytes, boundedBy(mostBytes)),
    mostGrowth: 1032,
  },
  deflate: {
    compress: (bytes) => zlib().deflateRawSync(bytes),
    decompress: (bytes, mostBytes) => zlib().inflateRawSync(bytes, boundedBy(mostBytes)),
    mostGrowth: 1032,
  },
  brotli: {
    compress: (bytes) =>
      zlib().brotliCompressSync(bytes, { params: { [zlib().constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY } }),
    decompress: (bytes, mostBytes) => zlib().brotliDecompressSync(bytes, boundedBy(mostBytes)),
    mostGrowth: 1 << 24,
  },
  zstd: { compress: compressZstd, decompress: decompressZstd, mostGrowth: 1 << 15 },
  lz4: { compress: compressLz4, decompress: decompressLz4, mostGrowth: 255 },
  "lz4-frame": { compress: compressLz4Frame, decompress: decompressLz4Frames, mostGrowth: 255 },
};

export function compress(codec: Compression, bytes: Uint8Array): Uint8Array {
  return CODECS[codec].compress(bytes);
}

/**
 * Gives at most `mostBytes`, and at most 1 GiB, or throws a `CompressionError`. The bound may come straight from the
 * file. The result is the caller's to keep, and may start at any alignment. A codec that works in memory of its own
 * copies the result to what `room` gives, which lets a caller reuse a buffer.
 */
export function decompress(
  codec: Compression,
  bytes: Uint8Array,
  mostBytes: number,
  room: Room = freshRoom,
): Uint8Array {
  const { decompress, mostGrowth, lends } = CODECS[codec];
  const bound = Math.max(0, Math.min(mostBytes, bytes.length * mostGrowth, MOST_BLOCK_BYTES));
  try {
    const result = decompress(bytes, bound);
    if (result.length > bound) throw tooLargeError();
    if (!lends) return result;
    const target = room(result.length).subarray(0, result.length);
    target.set(result);
    return target;
  } catch (error) {
    if (!isFaultOfData(error)) throw error;
    if (error.code === "ERR_BUFFER_TOO_LARGE") throw tooLargeError();
    throw new CompressionError(`a block that is compressed with ${codec} is damaged`);
  }
}

/** zlib's faults have a number, and those of the native libraries one code. Failing to load a library is neither. */
function isFaultOfData(error: unknown): error is NodeJS.ErrnoException {
  const { code, errno, syscall } = error as NodeJS.ErrnoException;
  return code === "ERR_BUFFER_TOO_LARGE" || code === "GenericFailure" || (errno !== undefined && !syscall);
}
