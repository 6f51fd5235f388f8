// Lines above and below a table. They are not records, so quotes mean nothing in them.
import type { DataFile } from "../data-file.ts";
import { readKeepingEnds } from "./ends.ts";

const BLOCK_BYTES = 64 << 10;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
/** DOS programs end a file with it. */
const CONTROL_Z = 0x1a;

/** Reads single bytes, a block at a time. */
export class Margins {
  private readonly file: DataFile;
  private readonly checkCancelled: () => void;
  private block: Uint8Array = new Uint8Array(0);
  private blockStart = 0;

  constructor(file: DataFile, checkCancelled: () => void) {
    this.file = file;
    this.checkCancelled = checkCancelled;
  }

  private byteAt(offset: number): number {
    if (offset < this.blockStart || offset >= this.blockStart + this.block.length) {
      if (offset < 0 || offset >= this.file.size) return -1;
      this.checkCancelled();
      this.blockStart = offset - (offset % BLOCK_BYTES);
      this.block = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, this.file.size - this.blockStart));
      readKeepingEnds(this.file, this.blockStart, this.block);
    }
    return this.block[offset - this.blockStart];
  }

  private isBreak(offset: number): boolean {
    return this.byteAt(offset) === LINE_FEED || this.byteAt(offset) === RETURN;
  }

  endsInCrLf(end: number): boolean {
    return this.byteAt(end - 2) === RETURN && this.byteAt(end - 1) === LINE_FEED;
  }

  /** The end of the file, or the start of a last line that only marks it. */
  end(): number {
    const { size } = this.file;
    return this.byteAt(size - 1) === CONTROL_Z && this.isBreak(size - 2) ? size - 1 : size;
  }

  skipLines(at: number, count: number): number {
    for (; count > 0 && at < this.file.size; count--) {
      while (at < this.file.size && !this.isBreak(at)) at++;
      at += this.endsInCrLf(at + 2) ? 2 : 1;
    }
    return Math.min(at, this.file.size);
  }

  /** The start of the last line between two offsets that has more than blanks and `fillers`, or else -1. */
  lastFilledLine(start: number, end: number, fillers: string): number {
    const ignored = Buffer.from(` \t\r\n${fillers}`);
    let at = end;
    while (at > start && ignored.includes(this.byteAt(at - 1))) at--;
    if (at <= start) return -1;
    while (at > start && !this.isBreak(at - 1)) at--;
    return at;
  }

  holds(start: number, end: number, mark: string): boolean {
    for (let at = start; at < end; at++) if (this.byteAt(at) === mark.charCodeAt(0)) return true;
    return false;
  }
}
