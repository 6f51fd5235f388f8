import { SqlError, SqlState } from "../../columns/errors.ts";
import { type DataFile, readInto } from "../data-file.ts";

const HEAD_BYTES = 64;
const UTF8_MARK = "efbbbf";
const UNPACK = "Decompress it first.";
const RECODE = "Save it as UTF-8.";
const EXPORT = "Export the data as CSV.";

/** How files that are not UTF-8 text begin, in hexadecimal. */
const SIGNATURES: readonly [start: RegExp, description: string, hint: string][] = [
  [/^1f8b/, "compressed with gzip", UNPACK],
  [/^28b52ffd/, "compressed with zstd", UNPACK],
  [/^425a683.314159/, "compressed with bzip2", UNPACK],
  [/^fd377a585a00/, "compressed with xz", UNPACK],
  [/^504b0304/, "a zip archive or an Excel workbook", EXPORT],
  [/^d0cf11e0/, "an Excel workbook", EXPORT],
  [/^5041523115/, "a Parquet file", EXPORT],
  [/^(fffe0000|0000feff)/, "encoded in UTF-32", RECODE],
  [/^(fffe|feff|..00..00|00..00..)/, "encoded in UTF-16", RECODE],
];

/** Where the file's text starts, after any byte-order mark. Refuses a file that is plainly something else. */
export function findTextStart(file: DataFile): number {
  const head = Buffer.alloc(Math.min(file.size, HEAD_BYTES));
  readInto(file, 0, head);
  const hex = head.toString("hex");
  const signature = SIGNATURES.find(([start]) => start.test(hex));
  if (!signature) return hex.startsWith(UTF8_MARK) ? UTF8_MARK.length / 2 : 0;
  const [, description, hint] = signature;
  const message = `file "${file.name}" is ${description}, which is not supported`;
  throw new SqlError(SqlState.featureNotSupported, message, { hint });
}
