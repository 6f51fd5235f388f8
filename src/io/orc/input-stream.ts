import type { Allocator } from "../../columns/memory.ts";
import { check } from "./damage.ts";

/** Decoders load whole words, and so look a little past the bytes that they use. */
const SLACK = 8;
/** Room for more bytes than this is taken only once they have turned out to be there. */
const LARGEST_TRUSTED_SIZE = 16 << 20;

/** The window is this many times what a decoder asks for, so that few bytes are moved twice. */
const WINDOW_RUNS = 8;

const NOTHING = new Uint8Array(0);

function join(pieces: Iterable<Uint8Array>, out: Uint8Array): Uint8Array {
  let at = 0;
  for (const piece of pieces) {
    out.set(piece, at);
    at += piece.length;
  }
  return out;
}

/** A window that moves over a stream's uncompressed bytes. Decoders read `bytes` from `at` on, and advance `at`. */
export class InputStream {
  bytes = NOTHING;
  view = new DataView(NOTHING.buffer);
  at = 0;
  end = 0;
  private readonly chunks: Iterator<Uint8Array, void>;
  /** What is left of the last chunk. */
  private rest: Uint8Array = NOTHING;
  private isDrained = false;

  /** No chunk may be written over once it has been given. */
  constructor(chunks: Iterator<Uint8Array, void>) {
    this.chunks = chunks;
  }

  /**
   * Makes the next `size` bytes safe to read, so that a decoder need not check each one. Past the stream's end they
   * are rubbish, and `checkInside` then fails.
   */
  prepare(size: number): void {
    if (this.at + size > this.end) this.refill(size);
  }

  checkInside(): void {
    check(this.at <= this.end, "a stream ends too soon");
  }

  copyTo(out: Uint8Array): void {
    join(this.pieces(out.length), out);
  }

  /** The next `size` bytes, where that size is only the file's claim. */
  take(size: number, allocator: Allocator): Uint8Array {
    const pieces = size > LARGEST_TRUSTED_SIZE ? [...this.pieces(size)] : this.pieces(size);
    return join(pieces, allocator(Uint8Array, size));
  }

  private *pieces(size: number): Generator<Uint8Array> {
    const held = this.bytes.subarray(this.at, Math.min(this.end, this.at + size));
    this.at += held.length;
    yield held;
    for (let left = size - held.length; left > 0; ) {
      const piece = this.nextPiece(left);
      check(piece.length > 0, "a stream ends too soon");
      left -= piece.length;
      yield piece;
    }
  }

  /** Up to `most` bytes, and none only at the stream's end. */
  private nextPiece(most: number): Uint8Array {
    while (this.rest.length === 0) {
      const chunk = this.chunks.next();
      if (chunk.done) return NOTHING;
      this.rest = chunk.value;
    }
    const piece = this.rest.subarray(0, most);
    this.rest = this.rest.subarray(piece.length);
    return piece;
  }

  private refill(size: number): void {
    this.checkInside();
    if (this.isDrained && this.at + size + SLACK <= this.bytes.length) return;
    const held = this.bytes.subarray(this.at, this.end);
    const capacity = WINDOW_RUNS * size;
    if (this.bytes.length < capacity + SLACK) {
      this.bytes = new Uint8Array(capacity + SLACK);
      this.view = new DataView(this.bytes.buffer);
    }
    this.bytes.set(held);
    this.at = 0;
    this.end = held.length;
    while (this.end < capacity && !this.isDrained) {
      const piece = this.nextPiece(capacity - this.end);
      this.bytes.set(piece, this.end);
      this.end += piece.length;
      this.isDrained = piece.length === 0;
    }
  }
}
