// What the first bytes of a file tell about it.
import { isUtf8 } from "node:buffer";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { type DataFile, readRange } from "../data-file.ts";
import { UTF8 } from "./encodings.ts";

export interface Signature {
  readonly isGzip: boolean;
  /** The length of the byte-order mark. */
  readonly markBytes: number;
  /** Absent unless a mark or a pattern of zeros shows it. */
  readonly encoding?: string;
  readonly startsAsUtf8: boolean;
}

const HEAD_BYTES = 4096;
const UNPACK = "Decompress it first, or compress it with gzip.";
const EXPORT = "Export the data as CSV.";

/** How files that are not text begin, in hexadecimal. */
const REFUSED: readonly [start: RegExp, description: string, hint: string][] = [
  [/^28b52ffd/, "compressed with zstd", UNPACK],
  [/^425a683.314159/, "compressed with bzip2", UNPACK],
  [/^fd377a585a00/, "compressed with xz", UNPACK],
  [/^04224d18/, "compressed with lz4", UNPACK],
  [/^ff060000734e61507059/, "compressed with snappy", UNPACK],
  [/^377abcaf271c/, "a 7z archive", UNPACK],
  [/^504b0304/, "a zip archive or an Excel workbook", `Unpack an archive first. From a workbook, export a CSV file.`],
  [/^d0cf11e0/, "an Excel workbook", EXPORT],
  [/^255044462d/, "a PDF document", EXPORT],
  [/^53514c69746520666f726d6174203300/, "a SQLite database", EXPORT],
  [/^5041523115/, "a Parquet file", "Use read_parquet."],
  [/^4f5243(0[0-8]|1.|0a0[0-8])/, "an ORC file", "Use read_orc."],
  [/^(4152524f57310000|ffffffff)/, "an Arrow file", "Use read_arrow."],
];

const MARKS = [
  ["efbbbf", UTF8],
  ["fffe0000", "UTF-32LE"],
  ["0000feff", "UTF-32BE"],
  ["fffe", "UTF-16LE"],
  ["feff", "UTF-16BE"],
];

/** Separators, digits and line breaks are ASCII in any language, so wide text has zeros, mostly on one side. */
function wideEncodingOf(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  const zeros = [0, 0, 0, 0];
  for (const [at, byte] of head.entries()) if (byte === 0) zeros[at % 4]++;
  const units = head.length >> 2;
  if (units > 0 && zeros[3] >= units && zeros[2] > units / 2 && zeros[0] < units / 2) return "UTF-32LE";
  if (units > 0 && zeros[0] >= units && zeros[1] > units / 2 && zeros[3] < units / 2) return "UTF-32BE";
  const [even, odd] = [zeros[0] + zeros[2], zeros[1] + zeros[3]];
  if (Math.max(even, odd) < Math.max(2, head.length / 40)) return undefined;
  return odd > 4 * even ? "UTF-16LE" : even > 4 * odd ? "UTF-16BE" : undefined;
}

/** Where the last character of UTF-8 starts, unless it is ASCII: a block may have cut it short. */
export function endOfWholeCharacters(block: Uint8Array): number {
  for (let at = block.length - 1; at >= Math.max(1, block.length - 3); at--) if (block[at] >= 0xc0) return at;
  return block.length;
}

/** Refuses a file that is plainly something else than text. */
export function signatureOf(file: DataFile): Signature {
  const head = readRange(file, 0, Math.min(file.size, HEAD_BYTES));
  const hex = head.toString("hex", 0, 16);
  const refused = REFUSED.find(([start]) => start.test(hex));
  if (refused) {
    const message = `file "${file.name}" is ${refused[1]}, which cannot be read as text`;
    throw new SqlError(SqlState.featureNotSupported, message, { hint: refused[2] });
  }
  const [mark = "", encoding = wideEncodingOf(head)] = MARKS.find(([start]) => hex.startsWith(start)) ?? [];
  const whole = head.length < file.size ? head.subarray(0, endOfWholeCharacters(head)) : head;
  return { isGzip: hex.startsWith("1f8b"), markBytes: mark.length / 2, encoding, startsAsUtf8: isUtf8(whole) };
}
