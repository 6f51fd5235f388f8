// In a compressed file, every stream and message is a series of chunks. A chunk's header is three bytes, the lowest
// first: twice its length, plus one if it was left as it is because it would not shrink.
import { type Compression, CompressionError, compress, decompress } from "../compression/index.ts";
import { ByteSink } from "./byte-sink.ts";
import { check, Damage } from "./damage.ts";

const CODECS = { zlib: "deflate", snappy: "snappy", lz4: "lz4", zstd: "zstd" } satisfies Record<string, Compression>;

export interface Chunking {
  readonly compression: keyof typeof CODECS | "none";
  /** No chunk holds more once it is expanded. */
  readonly blockSize: number;
}

const HEADER_BYTES = 3;
/** What a header can express. */
export const LARGEST_BLOCK = 1 << 23;
const LARGEST_SECTION = 64 << 20;

function expand(codec: Compression, body: Uint8Array, blockSize: number): Uint8Array {
  try {
    return decompress(codec, body, blockSize);
  } catch (error) {
    throw error instanceof CompressionError ? new Damage(error.message) : error;
  }
}

/** The uncompressed bytes of a stream that comes in pieces of any size. */
export function* expandChunks(
  pieces: Iterable<Uint8Array>,
  { compression, blockSize }: Chunking,
  checkCancelled?: () => void,
): Generator<Uint8Array, void> {
  if (compression === "none") return yield* pieces;
  let held: Uint8Array = new Uint8Array(0);
  for (const piece of pieces) {
    held = held.length === 0 ? piece : Buffer.concat([held, piece]);
    while (held.length >= HEADER_BYTES) {
      const header = held[0] | (held[1] << 8) | (held[2] << 16);
      const end = HEADER_BYTES + (header >> 1);
      if (end > held.length) break;
      checkCancelled?.();
      const body = held.subarray(HEADER_BYTES, end);
      held = held.subarray(end);
      yield header & 1 ? body : expand(CODECS[compression], body, blockSize);
    }
  }
  check(held.length === 0, "a compressed chunk is cut short");
}

/** A footer, or the stripes' statistics. Undefined if it has more than `most` bytes. */
export function expandUpTo(stored: Uint8Array, chunking: Chunking, most: number): Uint8Array | undefined {
  const sink = new ByteSink();
  for (const chunk of expandChunks([stored], chunking)) {
    if (sink.length + chunk.length > most) return undefined;
    sink.append(chunk);
  }
  return sink.finish();
}

export function expandSection(stored: Uint8Array, chunking: Chunking): Uint8Array {
  const bytes = expandUpTo(stored, chunking, LARGEST_SECTION);
  check(bytes !== undefined, "its metadata is too large");
  return bytes;
}

/** `positionOf` turns an offset in the given bytes into what an index holds for it. */
export function compressChunks(
  bytes: Uint8Array,
  { compression, blockSize }: Chunking,
): { bytes: Uint8Array; positionOf(offset: number): number[] } {
  if (compression === "none") return { bytes, positionOf: (offset) => [offset] };
  const sink = new ByteSink();
  const starts = [0];
  for (let at = 0; at < bytes.length; at += blockSize) {
    const block = bytes.subarray(at, at + blockSize);
    const packed = compress(CODECS[compression], block);
    const body = packed.length < block.length ? packed : block;
    const header = 2 * body.length + Number(body === block);
    sink.append(Uint8Array.of(header, header >> 8, header >> 16));
    sink.append(body);
    starts.push(sink.length);
  }
  return { bytes: sink.finish(), positionOf: (offset) => [starts[Math.floor(offset / blockSize)], offset % blockSize] };
}
