// The few steps by which bytes become durable.
import { createHash } from "node:crypto";
import { open, rename, rm } from "node:fs/promises";
import { SqlError, SqlState } from "../columns/errors.ts";
import { fileError } from "../io/data-file.ts";

export const checksumOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex");

export function damaged(what: string, fault: string): SqlError {
  return new SqlError(SqlState.dataCorrupted, `${what} is damaged: ${fault}`, {
    hint: "Restore the data directory from a backup, or drop what needs this file.",
  });
}

/** Gives a failure of the system a SQLSTATE, and the file's name within the data directory. */
export function writing<T>(name: string, work: Promise<T>): Promise<T> {
  return work.catch((error) => Promise.reject(fileError(`${name} of the data directory`, error, "write")));
}

/** What is left over is removed at the next start, so a failure here harms nothing. */
export const remove = (path: string): Promise<void> => rm(path, { force: true, recursive: true }).catch(() => {});

/** The bytes are on disk when this resolves. Its name is not, until its folder is flushed. A failure leaves no file. */
export async function writeFlushed(path: string, bytes: Uint8Array): Promise<void> {
  try {
    const file = await open(path, "w", 0o600);
    try {
      await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
  } catch (error) {
    await remove(path);
    throw error;
  }
}

export async function flushFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and NTFS journals its names anyway.
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}

/** The file appears whole or not at all. The caller flushes its folder. */
export async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const draft = `${path}.tmp`;
  await writeFlushed(draft, bytes);
  await rename(draft, path).catch((error) => remove(draft).then(() => Promise.reject(error)));
}
