// Fetches the bytes of column chunks in few reads, since each may be a request to an object store.
import { type DataFile, readInto, readRange } from "../../data-file.ts";
import { Damage } from "../faults.ts";
import type { Workspace } from "./workspace.ts";

/** It lies within its file. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

/** The most that is read at a time, unless one page is larger. */
const WINDOW_BYTES = 16 << 20;
/** Chunks this close are read as one, with whatever lies between them. */
const WIDEST_GAP_BYTES = 16 << 10;

/** One chunk, read from front to back through a window. */
export class ChunkBytes {
  private readonly file: DataFile;
  private readonly end: number;
  private position: number;
  /** The bytes from `position` on that are at hand. */
  private window: Uint8Array;

  constructor(file: DataFile, { start, end }: Extent, window: Uint8Array) {
    this.file = file;
    this.position = start;
    this.end = end;
    this.window = window;
  }

  /** At least `length` of the next bytes, or all that are left. */
  peek(length: number): Uint8Array {
    const left = this.end - this.position;
    if (this.window.length < Math.min(length, left))
      this.window = readRange(this.file, this.position, Math.min(Math.max(length, WINDOW_BYTES), left));
    return this.window;
  }

  take(length: number): Uint8Array {
    if (length > this.end - this.position) throw new Damage("a page runs past the end of its chunk");
    const bytes = this.peek(length);
    this.window = bytes.subarray(length);
    this.position += length;
    return bytes.subarray(0, length);
  }
}

/** Reads neighbouring chunks together. One that is larger than a window is read when its pages are. */
export function openChunks(file: DataFile, extents: readonly Extent[], workspace: Workspace): Map<Extent, ChunkBytes> {
  const runs: { start: number; end: number; members: Extent[] }[] = [];
  for (const extent of extents.toSorted((a, b) => a.start - b.start)) {
    const run = runs.at(-1);
    if (run && extent.start - run.end <= WIDEST_GAP_BYTES && extent.end - run.start <= WINDOW_BYTES) {
      run.end = Math.max(run.end, extent.end);
      run.members.push(extent);
    } else runs.push({ start: extent.start, end: extent.end, members: [extent] });
  }
  const chunks = new Map<Extent, ChunkBytes>();
  for (const { start, end, members } of runs) {
    const bytes = workspace.take<Uint8Array>(Uint8Array, end - start <= WINDOW_BYTES ? end - start : 0);
    if (bytes.length > 0) readInto(file, start, bytes);
    for (const extent of members)
      chunks.set(extent, new ChunkBytes(file, extent, bytes.subarray(extent.start - start, extent.end - start)));
  }
  return chunks;
}
