import { mkdirSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Catalog, keyOf } from "../catalog/catalog.ts";
import type { Entry } from "../catalog/entries.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import { LARGEST_MERGED_ROWS, type RowGroup } from "../columns/table.ts";
import { fileError } from "../io/data-file.ts";
import type { AddFile } from "../io/drafts.ts";
import type { Job } from "../runtime/job.ts";
import { DataFiles, MODELS, type ModelCodec, SEGMENTS } from "./data-files.ts";
import { damaged, flushFolder, remove } from "./disk.ts";
import { COMMITS, Journal, MANIFEST } from "./journal.ts";
import { lockFolder } from "./lock.ts";
import { type FileRecord, filesOf } from "./records.ts";
import { readRecorded } from "./segments.ts";

const TEMPORARY = "spill";
const FOLDERS = [COMMITS, SEGMENTS, MODELS];
/** Nothing else is ever removed, whatever folder we have been pointed at. */
const OWN_FILE =
  /^(commits\/\d{12}(\.tmp)?|segments\/[\da-f-]{36}\.arrow|models\/[\da-f-]{36}\.hunch|spill\/[\da-f-]{36})$/;

/** A data directory, which this process has to itself from construction until `close`. */
export class Store {
  /** As of the last commit. */
  catalog: Catalog;
  /** For files that last no longer than a statement. */
  readonly temporaryFolder: string;
  private readonly folder: string;
  private readonly journal: Journal;
  private readonly files: DataFiles;
  private readonly unlock: () => void;
  private readonly leftovers: readonly string[];
  private preparation: Promise<void> | null = null;

  /** It reads the manifest, and no table's rows. A new directory starts with the entries `initial`. */
  constructor(path: string, initial: readonly Entry[], models: ModelCodec) {
    const folder = resolve(path);
    this.folder = folder;
    this.temporaryFolder = join(folder, TEMPORARY);
    this.unlock = claim(folder);
    try {
      this.journal = new Journal(folder);
      this.files = new DataFiles(folder, models);
      const names = ownFilesIn(folder);
      if (!this.journal.hasManifest && names.length > 0)
        throw damaged(`the data directory "${folder}"`, `it has no ${MANIFEST}`);
      for (const entry of this.journal.hasManifest ? [] : initial)
        this.journal.entries.set(keyOf(entry), this.files.recordOf(entry));
      const records = [...this.journal.entries.values()];
      this.catalog = new Catalog(records.map((record) => this.files.entryOf(record)));
      this.files.hold(records.flatMap(filesOf));
      this.leftovers = names.filter((name) => !this.files.has(name) && !this.journal.needs(name));
    } catch (error) {
      this.unlock();
      throw fileError(folder, error);
    }
    this.prepare().catch(() => {});
  }

  /**
   * Writes the large files of a transaction while others still commit, and gives the function that lets go of them
   * afterwards. Small row groups wait for `save`, by when they may have been merged.
   */
  async stage(entries: readonly Entry[], job: Job): Promise<() => void> {
    await this.prepare();
    const written: FileRecord[] = [];
    const release = (): void => this.files.release(written);
    await this.files.write(entries, written, job, LARGEST_MERGED_ROWS).catch((error) => {
      release();
      throw error;
    });
    return release;
  }

  /** Makes `catalog` what is on disk, in one step. Calls of this, `tidy` and `close` must not overlap. */
  async save(catalog: Catalog, job: Job): Promise<void> {
    const { files, journal } = this;
    const changed = catalog.all().filter((entry) => this.catalog.get(keyOf(entry)) !== entry);
    const removed = [...journal.entries.keys()].filter((key) => !catalog.get(key));
    const written: FileRecord[] = [];
    try {
      await this.prepare();
      await files.write(changed, written, job);
      const records = changed.map((entry) => files.recordOf(entry));
      const replaced = [...changed.map(keyOf), ...removed].flatMap((key) => filesOf(journal.entries.get(key)));
      await journal.commit(records, removed).catch((error: SqlError) => {
        // The next start decides whether these are needed.
        if (error.code === SqlState.transactionResolutionUnknown) files.hold(records.flatMap(filesOf));
        throw error;
      });
      this.catalog = catalog;
      files.hold(records.flatMap(filesOf));
      files.release(replaced);
      for (const entry of changed) if (entry.kind === "model") files.unloadOldVersions(entry);
    } finally {
      files.release(written);
    }
  }

  /** Upkeep that no commit need wait for. If it fails, it is tried again after the next. */
  async tidy(): Promise<void> {
    if (this.journal.isWorthFolding) await this.journal.fold();
  }

  load(groups: readonly RowGroup[], table: string, job: Job): Promise<void> {
    return this.files.load(groups, table, job);
  }

  /** Copies what has been committed by now, checking each file on the way. */
  async backUp(add: AddFile, job: Job): Promise<void> {
    const manifest = this.journal.snapshot();
    const records = [...this.journal.entries.values()];
    const held = records.flatMap(filesOf);
    this.files.hold(held);
    try {
      let done = 0;
      for (const record of records) {
        for (const file of filesOf(record)) {
          job.checkCancelled();
          const bytes = await readRecorded(this.folder, file, `${record.kind} "${record.name}"`);
          await add(file.name, (append) => append(bytes));
          job.report({ activity: "backing up", done: ++done, total: held.length, unit: "files" });
        }
      }
      await add(MANIFEST, (append) => append(manifest));
    } finally {
      this.files.release(held);
    }
  }

  async close(): Promise<void> {
    await this.prepare()
      .then(() => this.journal.fold())
      .catch(() => {});
    await this.files.close();
    this.unlock();
  }

  /** What must be on disk before anything else is written. After a failure, the next write tries again. */
  private prepare(): Promise<void> {
    const { folder, journal } = this;
    const steps = async (): Promise<void> => {
      if (!journal.hasManifest) await journal.fold();
      // A killed process may have renamed its last commit and not flushed it, and what that made dead is about to go.
      for (const each of [join(folder, COMMITS), folder]) await flushFolder(each);
      await flushFolder(dirname(folder)).catch(() => {});
      for (const name of this.leftovers) await remove(join(folder, name));
    };
    this.preparation ??= steps().catch((error) => {
      this.preparation = null;
      throw fileError(folder, error, "write");
    });
    return this.preparation;
  }
}

function claim(folder: string): () => void {
  let unlock: (() => void) | null;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    unlock = lockFolder(folder);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EEXIST" && code !== "ENOTDIR") throw fileError(folder, error, "write");
    throw new SqlError(SqlState.wrongObjectType, `the data directory "${folder}" is not a folder`);
  }
  if (unlock) return unlock;
  throw new SqlError(SqlState.objectInUse, `the data directory "${folder}" is in use by another process`, {
    hint: "Connect to that server, stop it, or choose another directory with --data-dir.",
  });
}

/** Makes the folders that are missing, too. */
function ownFilesIn(folder: string): string[] {
  return [...FOLDERS, TEMPORARY].flatMap((name) => {
    mkdirSync(join(folder, name), { recursive: true, mode: 0o700 });
    return readdirSync(join(folder, name))
      .map((file) => `${name}/${file}`)
      .filter((path) => OWN_FILE.test(path));
  });
}
