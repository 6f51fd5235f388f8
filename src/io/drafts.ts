// Output is written under a hidden name, flushed, and only then moved into place, so it appears whole or not at all.
import { randomUUID } from "node:crypto";
import { link, lstat, mkdir, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { SqlError, SqlState } from "../columns/errors.ts";
import { fileError } from "./data-file.ts";
import { FileAccess, type Storage } from "./file-access.ts";

export interface Destination {
  readonly path: string;
  readonly overwrite: boolean;
}

/** Takes a file's bytes, in order. */
export type Append = (bytes: Uint8Array) => Promise<void>;
export type FileFiller = (append: Append) => Promise<void>;
/** Adds a file to a folder. Its name may have folders before it. */
export type AddFile = (name: string, fill: FileFiller) => Promise<void>;

const hiddenBeside = (real: string): string => join(dirname(real), `.hunch-${randomUUID()}.tmp`);
const exists = (real: string): Promise<boolean> => lstat(real).then(Boolean, () => false);

export function alreadyThere(path: string): SqlError {
  return new SqlError(SqlState.duplicateFile, `file "${path}" already exists`, {
    hint: "Add OVERWRITE to replace it.",
  });
}

async function createFile(real: string, fill: FileFiller): Promise<void> {
  const file = await open(real, "wx");
  try {
    await fill((bytes) => file.writeFile(bytes));
    await file.sync();
  } finally {
    await file.close();
  }
}

async function withDraft(path: string, real: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = hiddenBeside(real);
  try {
    await write(draft);
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    throw (error as NodeJS.ErrnoException).code === "EEXIST" ? alreadyThere(path) : fileError(path, error, "write");
  } finally {
    await rm(draft, { force: true, recursive: true });
  }
}

export async function writeFile({ path, overwrite }: Destination, storage: Storage, fill: FileFiller): Promise<void> {
  const access = await storage.at(path);
  if (!(access instanceof FileAccess)) return access.writeFile(overwrite, fill);
  const real = await access.resolveForWriting(path);
  if (!overwrite && (await exists(real))) throw alreadyThere(path);
  await withDraft(path, real, async (draft) => {
    await createFile(draft, fill);
    // Unlike a rename, a link fails if the name has been taken meanwhile.
    await (overwrite ? rename : link)(draft, real);
  });
}

export async function writeFolder(
  { path, overwrite }: Destination,
  storage: Storage,
  fill: (add: AddFile) => Promise<void>,
): Promise<void> {
  const access = await storage.at(path);
  if (!(access instanceof FileAccess)) return access.writeFolder(overwrite, fill);
  const real = await access.resolveFolderForWriting(path);
  if (!overwrite && (await exists(real))) throw alreadyThere(path);
  await withDraft(path, real, async (draft) => {
    await mkdir(draft, { recursive: true });
    await fill(async (name, fillFile) => {
      await mkdir(dirname(join(draft, name)), { recursive: true });
      await createFile(join(draft, name), fillFile);
    });
    if (!(await exists(real))) return rename(draft, real);
    if (!overwrite) throw alreadyThere(path);
    // No system call of Node's swaps two folders, so the old one steps aside, and comes back if the new one cannot follow.
    const old = hiddenBeside(real);
    await rename(real, old);
    await rename(draft, real).catch((error) => rename(old, real).then(() => Promise.reject(error)));
    await rm(old, { force: true, recursive: true });
  });
}
