import { readlinkSync, realpathSync, statSync } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { quoteForMessage, SqlError, SqlState, unsupported } from "../columns/errors.ts";
import { didYouMean } from "../columns/suggest.ts";
import { dataFileOf, fileError } from "./data-file.ts";
import type { FileTree, Place } from "./listing.ts";
import type { ObjectPath } from "./stores/object-path.ts";

/** Where a statement's paths lead: to the local folders, or into an object store. */
export interface Storage {
  at(path: string): Promise<FileAccess | ObjectPath>;
}

const MOST_LINKS = 40;
const LONGEST_PATH = 4096;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Where an absolute path leads, whether or not anything is there: dangling links are followed too. */
function destinationOf(path: string, links = { left: MOST_LINKS }): string {
  const real = attempt(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const folder = destinationOf(dirname(path), links);
  const place = join(folder, basename(path));
  const target = attempt(() => readlinkSync(place));
  return target === undefined || links.left-- <= 0 ? place : destinationOf(resolve(folder, target), links);
}

function isUnder(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

function realFolder(folder: string): string {
  const stats = attempt(() => statSync(folder));
  if (stats?.isDirectory()) return realpathSync.native(folder);
  const fault = stats ? "is not a folder" : "does not exist";
  throw new SqlError(SqlState.undefinedFile, `the files folder "${folder}" ${fault}`);
}

/** Decides which files SQL may touch: those under `folders` and not under `forbidden`, once links are followed. */
export class FileAccess implements FileTree, Storage {
  private readonly folders: readonly string[];
  private readonly forbidden: readonly string[];

  constructor(folders: readonly string[], forbidden: readonly string[] = []) {
    this.folders = folders.map(realFolder);
    this.forbidden = forbidden.map((folder) => resolve(folder));
  }

  async at(): Promise<FileAccess> {
    return this;
  }

  /** A relative `path` starts at the first folder. */
  async find(path: string): Promise<Place | undefined> {
    const real = this.locate(path);
    const stats = await stat(real).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT" && error.code !== "ENOTDIR") throw fileError(path, error);
    });
    if (!stats) return undefined;
    if (stats.isDirectory()) return { kind: "folder", identity: real };
    if (stats.isFile()) return { kind: "file", file: dataFileOf(path, real, stats) };
    throw new SqlError(SqlState.wrongObjectType, `"${path}" is a pipe, socket or device, not a file`);
  }

  /** The data directory is often inside a --files folder, and a glob passes it by. */
  async namesIn(folder: string): Promise<string[]> {
    const real = this.locate(folder);
    const names = await readdir(real).catch((error) => Promise.reject(fileError(folder, error)));
    const forbidden = this.forbidden.map((each) => destinationOf(each));
    return names.filter((name) => !forbidden.includes(join(real, name)));
  }

  async explainMissing(path: string): Promise<SqlError> {
    const real = this.locate(path);
    const folder = dirname(real);
    const names = this.allows(folder) ? await readdir(folder).catch(() => []) : [];
    const others = names.filter((name) => name !== basename(real));
    const start = isAbsolute(path) ? undefined : "Relative paths start at the first --files folder.";
    const hint = didYouMean(basename(real), others) ?? start;
    return new SqlError(SqlState.undefinedFile, `file "${path}" does not exist`, { hint });
  }

  /** The real path of an ordinary file. */
  async resolveForReading(path: string): Promise<string> {
    const place = await this.find(path);
    if (place?.kind === "file") return place.file.realPath;
    throw place
      ? new SqlError(SqlState.wrongObjectType, `"${path}" is a folder, not a file`)
      : await this.explainMissing(path);
  }

  /** The real path at which a folder may be made or replaced, with all that is in it. */
  async resolveFolderForWriting(path: string): Promise<string> {
    const real = this.locate(path);
    if ([...this.folders, ...this.forbidden].some((folder) => isUnder(destinationOf(folder), real))) {
      throw new SqlError(SqlState.insufficientPrivilege, `permission denied to replace folder "${path}"`, {
        hint: "It is, or holds, a --files folder or the data directory. Name a folder inside it.",
      });
    }
    if ((await this.find(path))?.kind === "file")
      throw new SqlError(SqlState.wrongObjectType, `"${path}" is there already, and is not a folder`);
    return real;
  }

  /** The real path at which an ordinary file may be made or replaced. */
  async resolveForWriting(path: string): Promise<string> {
    const real = this.locate(path);
    const [folder, existing] = await Promise.all([dirname(real), real].map((place) => stat(place).catch(() => null)));
    if (existing && !existing.isFile())
      throw new SqlError(SqlState.wrongObjectType, `"${path}" is there already, and is not a file`);
    if (!folder?.isDirectory()) throw new SqlError(SqlState.undefinedFile, `the folder of "${path}" does not exist`);
    return real;
  }

  private locate(path: string): string {
    if (path === "" || path.includes("\0") || path.length > LONGEST_PATH) {
      throw new SqlError(SqlState.invalidParameterValue, `${quoteForMessage(path)} is not a valid path`);
    }
    if (/^[a-z][a-z\d+.-]+:\/\//i.test(path)) {
      throw unsupported("such a URL", undefined, "Give the path of a file on the server, in S3 or in Azure.");
    }
    const real = destinationOf(resolve(this.folders[0] ?? sep, path));
    if (this.allows(real)) return real;
    throw new SqlError(SqlState.insufficientPrivilege, `permission denied for file "${path}"`, {
      hint: "SQL may touch only files under the --files folders, and never the data directory.",
    });
  }

  private allows(real: string): boolean {
    // A forbidden folder may be made, or linked elsewhere, after we start.
    const isForbidden = this.forbidden.some((folder) => isUnder(real, destinationOf(folder)));
    return !isForbidden && this.folders.some((folder) => isUnder(real, folder));
  }
}

/** Runs `use` on the real path of one file, or of a copy of it if it is in a store. */
export async function withLocalFile<T>(
  path: string,
  storage: Storage,
  use: (realPath: string) => Promise<T>,
): Promise<T> {
  const place = await storage.at(path);
  if (place instanceof FileAccess) return use(await place.resolveForReading(path));
  const copy = await place.downloadOne();
  return use(copy.realPath).finally(() => rm(copy.realPath, { force: true }));
}
