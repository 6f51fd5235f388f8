// From a path, which may be a file, a folder or a glob, to files in a fixed order.
import picomatch from "picomatch";
import { quoteForMessage, SqlError, SqlState } from "../columns/errors.ts";
import { compareStrings } from "../columns/value.ts";
import type { DataFile } from "./data-file.ts";

export const MOST_FILES = 100_000;
export const MOST_VISITED = 1_000_000;
const MOST_LEVELS = 64;

export type Place =
  | { readonly kind: "file"; readonly file: DataFile }
  /** `identity` is the same by whichever link it is reached. */
  | { readonly kind: "folder"; readonly identity: string };

/** Where files are: the local disk, or a bucket. Paths have `/` between their names. */
export interface FileTree {
  /** Undefined if there is nothing of use there. Throws if SQL may not look. */
  find(path: string): Promise<Place | undefined>;
  namesIn(folder: string): Promise<string[]>;
  /** The error for a path without wildcards at which nothing was found. */
  explainMissing(path: string): Promise<SqlError>;
}

export interface FoundFile {
  readonly file: DataFile;
  /** The folders between it and the fixed start of the path. */
  readonly folders: readonly string[];
  /** Whether it was found in a folder, and not by a pattern for its own name. */
  readonly isFromFolder: boolean;
}

const hasWildcards = (text: string): boolean => /[*?]|\[.+\]|\{.+\}/.test(text);

/** As in Spark, whose output holds `_SUCCESS` and `.crc` files. */
const isHidden = (name: string): boolean => name.startsWith(".") || (name.startsWith("_") && !name.includes("="));

const below = (folder: string, name: string): string =>
  folder === "." ? name : `${folder.replace(/\/$/, "")}/${name}`;

class Walk {
  readonly found = new Map<string, FoundFile>();
  private readonly tree: FileTree;
  private readonly checkCancelled: () => void;
  private visited = 0;

  constructor(tree: FileTree, checkCancelled: () => void) {
    this.tree = tree;
    this.checkCancelled = checkCancelled;
  }

  /** Adds what `patterns`, one for each level, match below `path`. With none left, that is all that is there. */
  async visit(
    path: string,
    patterns: readonly string[],
    names: readonly string[],
    above: readonly string[],
    isFromFolder = false,
  ): Promise<void> {
    this.checkCancelled();
    if (++this.visited > MOST_VISITED || this.found.size > MOST_FILES || names.length > MOST_LEVELS) {
      const message = `a path may name at most ${MOST_FILES} files, among ${MOST_VISITED}, and ${MOST_LEVELS} folders deep`;
      throw new SqlError(SqlState.programLimitExceeded, message);
    }
    const place = await this.tree.find(path);
    if (place?.kind === "file" && patterns.length === 0)
      this.found.set(path, { file: place.file, folders: names.slice(0, -1), isFromFolder });
    // A link to a folder above would lead round for ever.
    if (place?.kind !== "folder" || above.includes(place.identity)) return;
    const [pattern, ...rest] = patterns;
    if (pattern === "**" && rest.length > 0) await this.visit(path, rest, names, above);
    const takesAll = pattern === undefined || (pattern === "**" && rest.length === 0);
    const next = takesAll ? [] : pattern === "**" ? patterns : rest;
    for (const name of await this.matching(path, takesAll ? "*" : pattern))
      await this.visit(below(path, name), next, [...names, name], [...above, place.identity], takesAll);
  }

  private async matching(folder: string, pattern: string): Promise<string[]> {
    if (!hasWildcards(pattern)) return [pattern];
    const matches = picomatch(pattern, { dot: true, noextglob: true, nonegate: true, posix: true });
    const names = await this.tree.namesIn(folder);
    return names.filter((name) => (isHidden(pattern) || !isHidden(name)) && matches(name)).sort(compareStrings);
  }
}

export async function listFiles(path: string, tree: FileTree, checkCancelled: () => void): Promise<FoundFile[]> {
  // A name such as `sales [final].csv` means itself, if there is such a file.
  const place = await tree.find(path);
  if (place?.kind === "file") return [{ file: place.file, folders: [], isFromFolder: false }];
  if (!place && !hasWildcards(path)) throw await tree.explainMissing(path);
  const names = path.split("/");
  const first = place ? names.length : names.findIndex(hasWildcards);
  if (first < 0)
    throw new SqlError(SqlState.invalidParameterValue, `in ${quoteForMessage(path)}, a {…} or […] holds a slash`);
  const start = first === 0 ? "." : names.slice(0, first).join("/") || "/";
  const walk = new Walk(tree, checkCancelled);
  await walk.visit(start, names.slice(first).filter(Boolean), [], []);
  if (walk.found.size > 0) return [...walk.found.values()];
  throw new SqlError(SqlState.undefinedFile, place ? `folder "${path}" holds no files` : `no file matches "${path}"`, {
    hint: "Names that begin with _ or . are left out.",
  });
}
