import { createHash } from "node:crypto";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { asBuffer } from "../../columns/vector.ts";
import { counted } from "../wording.ts";
import { badFile } from "./format.ts";

/** The first byte and the line end are changed by whatever mistakes the file for text. */
const MAGIC = Buffer.from("\x89HUNCH\r\n", "latin1");
export const FORMAT_VERSION = 1;
const [VERSION_AT, LENGTH_AT, BODY_AT] = [8, 12, 20];
const CHECKSUM_BYTES = 32;

const checksumOf = (file: Buffer): Buffer => createHash("sha256").update(file.subarray(0, -CHECKSUM_BYTES)).digest();

/** A whole file: the header, `body`, and the checksum of both. */
export function seal(body: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(BODY_AT + body.length + CHECKSUM_BYTES);
  const file = asBuffer(bytes);
  file.set(MAGIC);
  file.writeUInt32LE(FORMAT_VERSION, VERSION_AT);
  file.writeBigUInt64LE(BigInt(body.length), LENGTH_AT);
  file.set(body, BODY_AT);
  file.set(checksumOf(file), file.length - CHECKSUM_BYTES);
  return bytes;
}

function spoiled(how: "truncated" | "damaged", detail: string): SqlError {
  return badFile(`the model file is ${how}`, detail, "Copy or export it again.");
}

/** The body of a file that is whole and of a version that we read, as a view. */
export function unseal(bytes: Uint8Array): Uint8Array {
  const file = asBuffer(bytes);
  const size = `It has ${counted(file.length, "byte")}`;
  if (file.length === 0 || !file.subarray(0, MAGIC.length).equals(MAGIC.subarray(0, file.length))) {
    const detail = file.length === 0 ? "It is empty." : undefined;
    throw badFile("the file is not a Hunch model file", detail, "EXPORT MODEL writes such files.");
  }
  if (file.length < BODY_AT) throw spoiled("truncated", `${size}, fewer than a header.`);
  const version = file.readUInt32LE(VERSION_AT);
  if (version > FORMAT_VERSION) {
    const message = `the model file has format version ${version}, which is newer than version ${FORMAT_VERSION}`;
    throw new SqlError(SqlState.featureNotSupported, message, { hint: "Open it with a newer release of Hunch." });
  }
  if (version === 0) throw spoiled("damaged", "There is no format version 0.");
  const expected = BODY_AT + Number(file.readBigUInt64LE(LENGTH_AT)) + CHECKSUM_BYTES;
  if (file.length !== expected) {
    const detail = `${size}, and its header promises ${counted(expected, "byte")}.`;
    throw spoiled(file.length < expected ? "truncated" : "damaged", detail);
  }
  if (!checksumOf(file).equals(file.subarray(-CHECKSUM_BYTES)))
    throw spoiled("damaged", "Its checksum does not match.");
  return file.subarray(BODY_AT, -CHECKSUM_BYTES);
}
