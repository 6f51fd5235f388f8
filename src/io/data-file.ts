import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { SqlError, SqlState } from "../columns/errors.ts";
import { askForRange } from "../runtime/questions.ts";

/** A file as it was when it was found. It is plain data, so any thread can read it by position. */
export interface DataFile {
  /** The path as the user would write it, for messages. */
  readonly name: string;
  readonly size: number;
  /** For an object in a store, its key. */
  readonly realPath: string;
  /** Differs once the file has been changed or replaced. */
  readonly version: string;
  /** For an object, which only a worker can read: the name of the connection that found it. */
  readonly connection?: string;
}

const REASONS: Record<string, string> = {
  EACCES: "permission denied",
  EDQUOT: "the disk quota is used up",
  ELOOP: "too many symbolic links",
  EMFILE: "too many open files",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** Leaves out the system's own message, which holds the real path. */
export function fileError(name: string, error: unknown, verb: "read" | "write" = "read"): SqlError {
  if (error instanceof SqlError) return error;
  const { code = "unknown error" } = error as NodeJS.ErrnoException;
  const isDenied = code === "EACCES" || code === "EROFS";
  const isFull = code === "ENOSPC" || code === "EDQUOT";
  const state = isDenied ? SqlState.insufficientPrivilege : isFull ? SqlState.diskFull : SqlState.ioError;
  return new SqlError(state, `could not ${verb} file "${name}": ${REASONS[code] ?? code}`);
}

export function changedError(name: string): SqlError {
  return new SqlError(SqlState.ioError, `file "${name}" changed while it was being read`, {
    hint: "Try again once it is completely written.",
  });
}

/** For a file whose bytes break the rules of its format. */
export function damagedError({ name }: Pick<DataFile, "name">, format: string, fault: string): SqlError {
  return new SqlError(SqlState.badFileFormat, `file "${name}" is not valid ${format}: ${fault}`);
}

const versionOf = ({ dev, ino, size, mtimeMs, ctimeMs }: Stats): string => [dev, ino, size, mtimeMs, ctimeMs].join();

export function dataFileOf(name: string, realPath: string, stats: Stats): DataFile {
  return { name, size: stats.size, realPath, version: versionOf(stats) };
}

/** Should a link or a pipe have taken the checked file's place, it is neither followed nor waited for. */
const READ_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** The most of an object that the main thread holds for a worker at a time. */
const LARGEST_RANGE_BYTES = 32 << 20;

function readObjectInto(file: DataFile, offset: number, target: Uint8Array): void {
  for (let done = 0; done < target.length; done += LARGEST_RANGE_BYTES) {
    const length = Math.min(target.length - done, LARGEST_RANGE_BYTES);
    target.set(askForRange({ kind: "range", file, offset: offset + done, length }), done);
  }
}

/** Nothing stays open, since a scan may have 100,000 files. */
function readLocalInto(file: DataFile, offset: number, target: Uint8Array): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file.realPath, READ_FLAGS);
    for (let done = 0; done < target.length; ) {
      const count = readSync(descriptor, target, done, Math.min(target.length - done, 1 << 30), offset + done);
      if (count === 0) throw changedError(file.name);
      done += count;
    }
    if (versionOf(fstatSync(descriptor)) !== file.version) throw changedError(file.name);
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ENOENT" ? changedError(file.name) : fileError(file.name, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Fills `target` with the bytes from `offset` on. */
export function readInto(file: DataFile, offset: number, target: Uint8Array): void {
  if (file.connection === undefined) readLocalInto(file, offset, target);
  else readObjectInto(file, offset, target);
}

/** The range is checked before any room is taken for it, so it may come straight from the file's own bytes. */
export function readRange(file: DataFile, offset: number, length: number): Buffer {
  const isInside = [offset, length].every((n) => Number.isSafeInteger(n) && n >= 0) && offset + length <= file.size;
  if (!isInside) {
    throw new SqlError(
      SqlState.badFileFormat,
      `file "${file.name}" is damaged or cut short: it points past its own end`,
    );
  }
  const bytes = Buffer.allocUnsafeSlow(length);
  readInto(file, offset, bytes);
  return bytes;
}
