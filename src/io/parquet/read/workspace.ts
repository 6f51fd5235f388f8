import { type ArrayKind, kindOf } from "../../../columns/memory.ts";
import type { ReadContext } from "../../format.ts";

const KEPT_BYTES = 16 << 20;

/** This thread's memory, while no workspace has it. */
let spare: ArrayBuffer | undefined;

/**
 * Memory for what is needed only while one row group is read: its chunks, pages and levels. Fresh buffers for those
 * would keep the garbage collector busy. It is not zeroed, and no vector may be in it.
 */
export class Workspace {
  private readonly buffer = spare ?? new ArrayBuffer(KEPT_BYTES);
  private used = 0;

  constructor() {
    spare = undefined;
  }

  take<T extends Uint8Array | Int32Array>(kind: ArrayKind<T>, length: number): T {
    const [start, bytes] = [this.used, length * kind.BYTES_PER_ELEMENT];
    if (start + bytes > KEPT_BYTES) return new kind(length);
    this.used += (bytes + 15) & ~15;
    return new kind(this.buffer, start, length);
  }

  /** The array itself if it has room for `length` elements, or else a longer copy. */
  grown<T extends Uint8Array | Int32Array>(array: T, length: number): T {
    if (length <= array.length) return array;
    const longer = this.take(kindOf(array), Math.max(length, 2 * array.length));
    longer.set(array);
    return longer;
  }

  close(): void {
    spare = this.buffer;
  }
}

export interface ChunkContext extends Required<ReadContext> {
  readonly workspace: Workspace;
}
