// Detection looks at both ends of a file many times over, and in object storage each read is a request.
import { type DataFile, readInto, readRange } from "../data-file.ts";

const END_BYTES = 128 << 10;

let latest: { readonly file: DataFile; head?: Buffer; tail?: Buffer } | undefined;

/** Like `readInto`, but it keeps both ends of the latest file. */
export function readKeepingEnds(file: DataFile, offset: number, target: Uint8Array): void {
  if (latest?.file !== file) latest = { file };
  const length = Math.min(file.size, END_BYTES);
  const tailStart = file.size - length;
  if (offset + target.length <= length) {
    latest.head ??= readRange(file, 0, length);
    latest.head.copy(target, 0, offset);
  } else if (offset >= tailStart) {
    latest.tail ??= readRange(file, tailStart, length);
    latest.tail.copy(target, 0, offset - tailStart);
  } else readInto(file, offset, target);
}
