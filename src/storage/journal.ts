// The catalog on disk: a manifest, and a small file for each commit since. A commit is the rename of that file, so no
// file is ever half there, and one that fails its checksum is damaged beyond doubt.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { keyOf } from "../catalog/catalog.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import { damaged, flushFolder, remove, replaceFile, writing } from "./disk.ts";
import { applyChange, type Commit, changeBetween, type EntryRecord, type Manifest, seal, unseal } from "./records.ts";

export const MANIFEST = "manifest";
export const COMMITS = "commits";

/** Commits are folded into the manifest once there are this many, and writing it costs no more than they did. */
const FEWEST_FOLDED_COMMITS = 128;
const BLOCK_BYTES = 4096;

const commitName = (sequence: number): string => `${COMMITS}/${String(sequence).padStart(12, "0")}`;

export class Journal {
  /** By catalog key, as of the last commit. */
  readonly entries = new Map<string, EntryRecord>();
  private readonly folder: string;
  private sequence = 0;
  /** Null until there is a manifest. */
  private folded: { sequence: number; bytes: number } | null = null;
  /** Set once the disk may hold a commit that memory does not. */
  private doubt: SqlError | null = null;

  constructor(folder: string) {
    this.folder = folder;
    if (!existsSync(join(folder, MANIFEST))) return;
    const bytes = readFileSync(join(folder, MANIFEST));
    const { sequence, entries } = unseal<Manifest>(bytes, join(folder, MANIFEST));
    this.sequence = sequence;
    this.folded = { sequence, bytes: bytes.length };
    for (const entry of entries) this.entries.set(keyOf(entry), entry);
    this.replay();
  }

  get hasManifest(): boolean {
    return this.folded !== null;
  }

  /** Whether the file is a commit that the manifest does not include yet. */
  needs(name: string): boolean {
    const sequence = Number(name.slice(COMMITS.length + 1));
    return name === commitName(sequence) && sequence > (this.folded?.sequence ?? 0);
  }

  /** A manifest of all that has been committed. */
  snapshot(): Buffer {
    return seal({ sequence: this.sequence, entries: [...this.entries.values()] });
  }

  /** If it throws anything but 08007, nothing has changed. */
  async commit(changed: readonly EntryRecord[], removed: readonly string[]): Promise<void> {
    if (this.doubt) throw this.doubt;
    const changes = changed.map((entry) => changeBetween(this.entries.get(keyOf(entry)), entry));
    const commit = { sequence: this.sequence + 1, changes, removed };
    const name = commitName(commit.sequence);
    const path = join(this.folder, name);
    await writing(name, replaceFile(path, seal(commit)));
    await writing(name, flushFolder(dirname(path))).catch((error) => this.takeBack(path, error));
    this.apply(commit);
  }

  get isWorthFolding(): boolean {
    const commits = this.sequence - (this.folded?.sequence ?? 0);
    return commits >= FEWEST_FOLDED_COMMITS && commits * BLOCK_BYTES >= (this.folded?.bytes ?? 0);
  }

  /** Writes the manifest anew, and removes the commits that it now includes. A failure loses nothing. */
  async fold(): Promise<void> {
    const { sequence, folded, folder } = this;
    if (this.doubt || folded?.sequence === sequence) return;
    const bytes = this.snapshot();
    await writing(MANIFEST, replaceFile(join(folder, MANIFEST), bytes));
    await writing(MANIFEST, flushFolder(folder));
    this.folded = { sequence, bytes: bytes.length };
    const first = (folded?.sequence ?? 0) + 1;
    await Promise.all(
      Array.from({ length: sequence + 1 - first }, (_, i) => remove(join(folder, commitName(first + i)))),
    );
  }

  private async takeBack(path: string, cause: SqlError): Promise<never> {
    try {
      await rm(path);
      await flushFolder(dirname(path));
    } catch {
      const hint = "Mend the disk, and restart the server. What was acknowledged before is safe.";
      this.doubt = new SqlError(SqlState.ioError, "the data directory takes no more writes after a failure", { hint });
      const message = `it is not known whether the commit is on disk: ${cause.message}`;
      throw new SqlError(SqlState.transactionResolutionUnknown, message, { hint });
    }
    throw cause;
  }

  private replay(): void {
    const folder = join(this.folder, COMMITS);
    const names = (existsSync(folder) ? readdirSync(folder) : []).map((name) => `${COMMITS}/${name}`);
    for (const name of names.filter((each) => this.needs(each)).sort()) {
      const [path, expected] = [name, commitName(this.sequence + 1)].map((each) => join(this.folder, each));
      if (path !== expected) throw damaged(`the data directory "${this.folder}"`, `"${expected}" is missing`);
      const commit = unseal<Commit>(readFileSync(path), path);
      if (commit.sequence !== this.sequence + 1) throw damaged(`"${path}"`, `it holds commit ${commit.sequence}`);
      this.apply(commit);
    }
  }

  private apply({ sequence, changes, removed }: Commit): void {
    for (const key of removed) this.entries.delete(key);
    for (const change of changes) {
      const key = keyOf(change.entry);
      this.entries.set(key, applyChange(this.entries.get(key), change));
    }
    this.sequence = sequence;
  }
}
