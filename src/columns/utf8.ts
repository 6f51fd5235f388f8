import { isUtf8 } from "node:buffer";
import { SqlError, SqlState } from "./errors.ts";

/** Text from a client, which is refused where Node would put in replacement characters. */
export function decodeUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  throw new SqlError(SqlState.characterNotInRepertoire, 'invalid byte sequence for encoding "UTF8"', {
    hint: "The server reads and writes only UTF-8.",
  });
}
