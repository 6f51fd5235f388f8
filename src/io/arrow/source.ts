import { type DataFile, readRange } from "../data-file.ts";
import { ensure } from "./damage.ts";
import type { Span } from "./read-metadata.ts";

/** The bytes of an Arrow file or stream, wherever they are. */
export interface Source {
  readonly name: string;
  readonly size: number;
  /** Throws if the range is not inside. What it gives must not be changed or kept. */
  read(offset: number, length: number): Uint8Array;
}

function sourceOf(name: string, size: number, read: Source["read"]): Source {
  return {
    name,
    size,
    read(offset, length) {
      ensure(offset >= 0 && length >= 0 && offset + length <= size, "it is cut short, or points past its own end");
      return read(offset, length);
    },
  };
}

export const sourceOfFile = (file: DataFile): Source =>
  sourceOf(file.name, file.size, (offset, length) => readRange(file, offset, length));

export const sourceOfBytes = (bytes: Uint8Array, name: string): Source =>
  sourceOf(name, bytes.length, (offset, length) => bytes.subarray(offset, offset + length));

/** Reading this much more costs less than a second read. */
const CHEAP_BYTES = 64 << 10;

/** Serves reads from its latest one, which it widens to the span that `extentOf` gives. */
function windowed(source: Source, extentOf: (offset: number) => Span | undefined): Source {
  let window = { offset: 0, bytes: new Uint8Array(0) as Uint8Array };
  const holds = (offset: number, length: number, span: Span): boolean =>
    offset >= span.offset && offset + length <= span.offset + span.length;
  return sourceOf(source.name, source.size, (offset, length) => {
    if (!holds(offset, length, { offset: window.offset, length: window.bytes.length })) {
      const extent = extentOf(offset);
      if (!extent || !holds(offset, length, extent)) return source.read(offset, length);
      window = { offset: extent.offset, bytes: source.read(extent.offset, extent.length) };
    }
    return window.bytes.subarray(offset - window.offset, offset - window.offset + length);
  });
}

export const readingAhead = (source: Source, end = source.size): Source =>
  windowed(source, (offset) => ({ offset, length: Math.min(CHEAP_BYTES, end - offset) }));

/** A source that takes each run of neighbours among `spans` in one read, when the first of them is asked for. */
export function readingTogether(source: Source, spans: readonly Span[]): Source {
  const runs: { offset: number; length: number }[] = [];
  for (const { offset, length } of spans.toSorted((a, b) => a.offset - b.offset)) {
    const last = runs.at(-1);
    if (last && offset <= last.offset + last.length + CHEAP_BYTES)
      last.length = Math.max(last.length, offset + length - last.offset);
    else runs.push({ offset, length });
  }
  return windowed(source, (offset) => runs.findLast((run) => run.offset <= offset));
}
