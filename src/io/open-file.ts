import { constants, readSync } from "node:fs";
import { open } from "node:fs/promises";
import { SqlError, SqlState } from "../columns/errors.ts";

/** A file that any thread can read by position. */
export interface OpenFile {
  /** The path as the user wrote it. */
  readonly name: string;
  readonly descriptor: number;
  readonly size: number;
}

const REASONS: Record<string, string> = {
  EACCES: "permission denied",
  ELOOP: "too many symbolic links",
  EMFILE: "too many open files",
  ENAMETOOLONG: "the name is too long",
};

/** Leaves out the system's own message, which holds the real path. */
export function fileError(name: string, error: unknown): SqlError {
  const { code = "unknown error" } = error as NodeJS.ErrnoException;
  const state = code === "EACCES" ? SqlState.insufficientPrivilege : SqlState.ioError;
  return new SqlError(state, `could not read file "${name}": ${REASONS[code] ?? code}`);
}

export function changedError(name: string): SqlError {
  return new SqlError(SqlState.ioError, `file "${name}" changed while it was being read`, {
    hint: "Try again once it is completely written.",
  });
}

export async function withOpenFile<T>(name: string, realPath: string, use: (file: OpenFile) => Promise<T>): Promise<T> {
  // Should a link or a pipe have taken the checked file's place, it is neither followed nor waited for.
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
  const handle = await open(realPath, flags).catch((error) => Promise.reject(fileError(name, error)));
  try {
    const before = await handle.stat();
    if (!before.isFile()) throw changedError(name);
    const result = await use({ name, descriptor: handle.fd, size: before.size });
    const after = await handle.stat();
    if (after.size !== before.size || after.mtimeMs !== before.mtimeMs) throw changedError(name);
    return result;
  } finally {
    await handle.close();
  }
}

/** Fills `target` with the bytes from `offset` on. */
export function readInto(file: OpenFile, offset: number, target: Uint8Array): void {
  for (let done = 0; done < target.length; ) {
    let count: number;
    try {
      count = readSync(file.descriptor, target, done, target.length - done, offset + done);
    } catch (error) {
      throw fileError(file.name, error);
    }
    if (count === 0) throw changedError(file.name);
    done += count;
  }
}
