// Temporary files, for input that must be unpacked or recoded before threads can read it by position.
import { randomUUID } from "node:crypto";
import { createWriteStream, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type DataFile, dataFileOf, fileError } from "./data-file.ts";

const FOLDER_NAME = /^hunch-spool-(\d+)-/;
/** A process in another container may share the folder and not the ids, so only what is also old is taken for abandoned. */
const ABANDONED_AFTER_MILLISECONDS = 24 * 3600 * 1000;

let folder: string | undefined;

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

async function removeAbandoned(): Promise<void> {
  for (const name of readdirSync(tmpdir())) {
    const owner = FOLDER_NAME.exec(name)?.[1];
    if (owner === undefined || isRunning(Number(owner))) continue;
    const path = join(tmpdir(), name);
    if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MILLISECONDS) await rm(path, { recursive: true });
  }
}

/** A new path in a folder that only this user can read, and that goes when the process does. */
export function temporaryPath(): string {
  if (!folder) {
    const made = mkdtempSync(join(tmpdir(), `hunch-spool-${process.pid}-`));
    process.once("exit", () => rmSync(made, { recursive: true, force: true }));
    removeAbandoned().catch(() => {});
    folder = made;
  }
  return join(folder, randomUUID());
}

const remove = (path: string): Promise<void> => rm(path, { force: true }).catch(() => {});
const removals = new FinalizationRegistry<string>(remove);

/**
 * Writes `bytes` to a temporary file, which goes by `name` in messages. It lasts for as long as the main thread holds
 * the very object that is returned: a copy that has been to a worker and back does not count.
 */
export async function spool(name: string, bytes: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<DataFile> {
  let path: string | undefined;
  try {
    path = temporaryPath();
    await pipeline(bytes, createWriteStream(path, { flags: "wx" }), { signal });
    const file = dataFileOf(name, path, await stat(path));
    removals.register(file, path);
    return file;
  } catch (error) {
    if (path) await remove(path);
    signal.throwIfAborted();
    throw "syscall" in (error as object) ? fileError(`a temporary copy of ${name}`, error, "write") : error;
  }
}
