// A segment is one row group, as an Arrow file.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { SqlError } from "../columns/errors.ts";
import type { RowGroup } from "../columns/table.ts";
import type { Field } from "../columns/types.ts";
import { fileError } from "../io/data-file.ts";
import type { Task } from "../runtime/task.ts";
import { checksumOf, damaged, writeFlushed, writing } from "./disk.ts";
import type { FileRecord } from "./records.ts";

const arrowFiles = () => import("../io/arrow/in-memory.ts");

export async function writeRecorded(folder: string, name: string, bytes: Uint8Array): Promise<FileRecord> {
  await writing(name, writeFlushed(join(folder, name), bytes));
  return { name, bytes: bytes.length, sha256: checksumOf(bytes) };
}

/** `owner` is what needs the file, such as `table "trips"`. */
export function readFailure({ name }: FileRecord, owner: string, error: unknown): SqlError {
  const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
  return isMissing ? damaged(`file "${name}" of ${owner}`, "it is missing") : fileError(name, error);
}

export function checkRecorded(file: FileRecord, owner: string, bytes: Uint8Array): Uint8Array {
  if (bytes.length === file.bytes && checksumOf(bytes) === file.sha256) return bytes;
  const fault =
    bytes.length === file.bytes ? "its checksum does not match" : `it has ${bytes.length} bytes, not ${file.bytes}`;
  throw damaged(`file "${file.name}" of ${owner}`, fault);
}

export async function readRecorded(folder: string, file: FileRecord, owner: string): Promise<Uint8Array> {
  const bytes = await readFile(join(folder, file.name)).catch((error) =>
    Promise.reject(readFailure(file, owner, error)),
  );
  return checkRecorded(file, owner, bytes);
}

export const writeSegmentTask: Task<
  { folder: string; name: string; fields: readonly Field[]; group: RowGroup },
  FileRecord
> = {
  name: "storage.write",
  run: async ({ folder, name, fields, group }) =>
    writeRecorded(folder, name, (await arrowFiles()).encodeArrowFile(fields, [group])),
};

export const readSegmentTask: Task<{ folder: string; file: FileRecord; owner: string }, RowGroup> = {
  name: "storage.read",
  run: async ({ folder, file, owner }) =>
    (await arrowFiles()).decodeArrowFile(await readRecorded(folder, file, owner), file.name).groups[0],
};
