import { isAscii } from "node:buffer";
import { scratch } from "../../columns/memory.ts";
import { asBuffer, type BytesVector, boolVector, bytesVector, int32Vector, type Vector } from "../../columns/vector.ts";
import type { ScalarOverload } from "../declaration.ts";

// Kernels that work on the UTF-8 bytes of a whole vector, and so make no string for any row.

type Vectorized = NonNullable<ScalarOverload["vectorized"]>;

/** Runs `kernel` if the first argument is plain text and the rest are constants. */
function overText(kernel: (vector: BytesVector) => Vector | null): Vectorized {
  return ([first, ...rest]) => (first?.encoding === "utf8" && rest.every((arg) => !arg) ? kernel(first) : null);
}

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

export const byteCounts = overText(({ offsets, length, nulls }) => {
  const counts = scratch(Int32Array, length);
  for (let row = 0; row < length; row++) counts[row] = offsets[row + 1] - offsets[row];
  return int32Vector(counts, nulls);
});

const isAllAscii = ({ offsets, bytes, length }: BytesVector): boolean =>
  isAscii(bytes.subarray(offsets[0], offsets[length]));

export const characterCounts = overText((vector) => {
  if (isAllAscii(vector)) return byteCounts([vector]);
  const { offsets, bytes, length, nulls } = vector;
  const counts = scratch(Int32Array, length);
  for (let row = 0; row < length; row++) {
    let count = 0;
    for (let at = offsets[row], end = offsets[row + 1]; at < end; at++) count += Number(!isContinuation(bytes[at]));
    counts[row] = count;
  }
  return int32Vector(counts, nulls);
});

/** Declines text that is not all ASCII. */
function withCase(vector: BytesVector, change: (text: string) => string): BytesVector | null {
  const { offsets, bytes, length, nulls } = vector;
  const [first, last] = [offsets[0], offsets[length]];
  if (last - first > 2 ** 28 || !isAllAscii(vector)) return null;
  const changed = scratch(Uint8Array, last - first);
  asBuffer(changed).write(change(asBuffer(bytes).toString("latin1", first, last)), "latin1");
  const moved = scratch(Int32Array, length + 1);
  for (let row = 0; row <= length; row++) moved[row] = offsets[row] - first;
  return bytesVector("utf8", moved, changed, nulls);
}

export const changeCase = (change: (text: string) => string): Vectorized =>
  overText((vector) => withCase(vector, change));

function skipCharacters(bytes: Uint8Array, start: number, end: number, count: number): number {
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    do at++;
    while (at < end && isContinuation(bytes[at]));
  }
  return at;
}

/** `count` characters of each row, after the first `skipped`. */
export const substrings = (skipped: number, count: number): Vectorized =>
  overText(({ offsets, bytes, length, nulls }) => {
    const ends = scratch(Int32Array, length + 1);
    const kept = scratch(Uint8Array, Math.min(offsets[length] - offsets[0], 4 * count * length));
    let size = 0;
    ends[0] = 0;
    for (let row = 0; row < length; row++) {
      const start = skipCharacters(bytes, offsets[row], offsets[row + 1], skipped);
      const end = skipCharacters(bytes, start, offsets[row + 1], count);
      for (let at = start; at < end; at++) kept[size++] = bytes[at];
      ends[row + 1] = size;
    }
    return bytesVector("utf8", ends, kept.subarray(0, size), nulls);
  });

function holdsAt(bytes: Uint8Array, at: number, part: Uint8Array): boolean {
  for (let i = 0; i < part.length; i++) if (bytes[at + i] !== part[i]) return false;
  return true;
}

/** Finds a part in a vector's bytes. One search runs on through the rows that lack the part, and serves them all. */
class PartFinder {
  private found = -1;

  constructor(
    private readonly haystack: string,
    private readonly part: string,
  ) {}

  /** The end of the first occurrence from `start` on, or Infinity. Starts must not decrease. */
  endAfter(start: number): number {
    if (this.found < start) {
      const at = this.haystack.indexOf(this.part, start);
      this.found = at < 0 ? Infinity : at;
    }
    return this.found + this.part.length;
  }
}

function matchParts(vector: BytesVector, prefix: Buffer, middle: readonly string[], suffix: Buffer): Vector | null {
  const { offsets, bytes, length, nulls } = vector;
  const first = offsets[0];
  if (offsets[length] - first > 2 ** 28) return null;
  // As Latin-1, each byte is one character, and the search is V8's own with no call into C++ for each row.
  const haystack = middle.length > 0 ? asBuffer(bytes).toString("latin1", first, offsets[length]) : "";
  const finders = middle.map((part) => new PartFinder(haystack, part));
  const flags = scratch(Uint8Array, length);
  for (let row = 0; row < length; row++) {
    const end = offsets[row + 1] - suffix.length;
    let at = offsets[row] + prefix.length;
    let matches = at <= end && holdsAt(bytes, offsets[row], prefix) && holdsAt(bytes, end, suffix);
    for (let i = 0; matches && i < finders.length; i++) {
      at = finders[i].endAfter(at - first) + first;
      matches = at <= end;
    }
    flags[row] = Number(matches);
  }
  return boolVector(flags, nulls);
}

/** Whether each row is two or more `parts` with anything between them, which is LIKE with `%` as its only wildcard. */
export function partsMatcher(parts: readonly string[], { ignoresCase = false } = {}): Vectorized {
  const [prefix, suffix] = [Buffer.from(parts[0]), Buffer.from(parts[parts.length - 1])];
  const middle = parts.slice(1, -1).map((part) => Buffer.from(part).toString("latin1"));
  return overText((vector) => {
    const text = ignoresCase ? withCase(vector, (all) => all.toLowerCase()) : vector;
    return text && matchParts(text, prefix, middle, suffix);
  });
}
