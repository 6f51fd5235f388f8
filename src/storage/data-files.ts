import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Entry, ModelEntry, TableEntry } from "../catalog/entries.ts";
import { KeptModel } from "../catalog/kept-model.ts";
import { DeferredGroup, groupBytes, isInMemory, type RowGroup } from "../columns/table.ts";
import { forEachAtOnce } from "../runtime/at-once.ts";
import type { Job } from "../runtime/job.ts";
import { flushFolder, remove, writing } from "./disk.ts";
import type { EntryRecord, FileRecord } from "./records.ts";
import { checkRecorded, readFailure, readSegmentTask, writeRecorded, writeSegmentTask } from "./segments.ts";

export const SEGMENTS = "segments";
export const MODELS = "models";

/** Up to this size, encoding a segment on the main thread costs less than a message. */
const MOST_INLINE_BYTES = 64 << 10;

/** A model's own format, which only src/ml knows. */
export interface ModelCodec {
  encode(model: object, job: Job): Promise<Uint8Array>;
  decode(bytes: Uint8Array): object;
}

type Content = RowGroup | KeptModel;

interface Usage {
  /** By committed entries, and by commits and backups that are under way. */
  count: number;
  readonly content: WeakRef<Content>;
}

/** Which file holds which row group or model. It writes them, reads them when they are needed, and removes dead ones. */
export class DataFiles {
  private readonly folder: string;
  private readonly models: ModelCodec;
  private readonly fileOf = new WeakMap<Content, FileRecord>();
  private readonly usages = new Map<string, Usage>();
  private readonly loads = new WeakMap<RowGroup, Promise<void>>();
  private readonly removals = new Set<Promise<void>>();
  private readonly whenForgotten = new FinalizationRegistry<string>((name) => this.removeIfUnused(name));
  private isClosed = false;

  constructor(folder: string, models: ModelCodec) {
    this.folder = folder;
    this.models = models;
  }

  has(name: string): boolean {
    return this.usages.has(name);
  }

  /** The entry of a record, whose rows or models stay on disk for now. */
  entryOf(record: EntryRecord): Entry {
    if (record.kind === "table") {
      const { segments, ...table } = record;
      return { ...table, groups: segments.map(({ rows, ...file }) => this.note(new DeferredGroup(rows), file)) };
    }
    if (record.kind !== "model") return record;
    const versions = record.versions.map(({ file, ...version }) => {
      const kept = new KeptModel(null);
      kept.reload = this.modelReader(file, record.name);
      return { ...version, kept: this.note(kept, file) };
    });
    return { ...record, versions };
  }

  /** All of the entry's files must have been written. */
  recordOf(entry: Entry): EntryRecord {
    const fileOf = (content: Content): FileRecord => this.fileOf.get(content) as FileRecord;
    if (entry.kind === "table") {
      const { groups, ...table } = entry;
      return { ...table, segments: groups.map((group) => ({ ...fileOf(group), rows: group.length })) };
    }
    if (entry.kind !== "model") return entry;
    return { ...entry, versions: entry.versions.map(({ kept, ...version }) => ({ ...version, file: fileOf(kept) })) };
  }

  /** Keeps the files on disk until they are released. */
  hold(files: readonly FileRecord[]): void {
    for (const { name } of files) (this.usages.get(name) as Usage).count++;
  }

  release(files: readonly FileRecord[]): void {
    for (const { name } of files) {
      const usage = this.usages.get(name) as Usage;
      if (--usage.count > 0) continue;
      const content = usage.content.deref();
      // An older snapshot may yet ask for what is only on disk.
      const isNeeded = content && !(content instanceof KeptModel ? content.isInMemory : isInMemory(content));
      if (isNeeded) this.whenForgotten.register(content, name);
      else this.removeIfUnused(name);
    }
  }

  /**
   * Writes and flushes the files that the entries lack, leaving out row groups of fewer than `fewestRows`. Each is held,
   * and added to `written`, which the caller releases whatever happens.
   */
  async write(entries: readonly Entry[], written: FileRecord[], job: Job, fewestRows = 0): Promise<void> {
    const before = written.length;
    const keep = (content: Content, file: FileRecord): void => {
      this.note(content, file);
      this.hold([file]);
      written.push(file);
    };
    for (const entry of entries) {
      if (entry.kind === "table") await this.writeGroups(entry, fewestRows, keep, job);
      if (entry.kind !== "model") continue;
      for (const { kept } of entry.versions.filter((version) => !this.fileOf.has(version.kept))) {
        const bytes = await this.models.encode(kept.model, job);
        keep(kept, await writeRecorded(this.folder, `${MODELS}/${randomUUID()}.hunch`, bytes));
      }
    }
    for (const name of new Set(written.slice(before).map((file) => file.name.split("/")[0])))
      await writing(name, flushFolder(join(this.folder, name)));
  }

  /** Versions that no longer serve leave memory, so that retraining for months does not fill it. */
  unloadOldVersions({ name, versions, currentVersion }: ModelEntry): void {
    for (const { kept, number } of versions) {
      kept.reload = this.modelReader(this.fileOf.get(kept) as FileRecord, name);
      if (number !== currentVersion) kept.unload();
    }
  }

  /** Brings those of the groups into memory that are not. */
  async load(groups: readonly RowGroup[], table: string, job: Job): Promise<void> {
    const missing = groups.filter((group) => !isInMemory(group)) as DeferredGroup[];
    const owner = `table "${table}"`;
    const fileOf = (group: RowGroup): FileRecord => this.fileOf.get(group) as FileRecord;
    await job.memory.require(
      missing.reduce((sum, group) => sum + fileOf(group).bytes, 0),
      owner,
    );
    // Statements that want the same group share its load, so none of them may cancel it.
    const loader = job.detached();
    const read = async (group: DeferredGroup): Promise<void> => {
      const [{ columns }] = await loader.run(readSegmentTask, { folder: this.folder, file: fileOf(group), owner });
      group.fill(columns);
    };
    await forEachAtOnce(missing, job.threads, async (group) => {
      job.checkCancelled();
      if (!isInMemory(group) && !this.loads.has(group))
        this.loads.set(
          group,
          read(group).finally(() => this.loads.delete(group)),
        );
      await this.loads.get(group);
    });
  }

  /** Nothing may read after this, so what only old snapshots needed goes too. */
  async close(): Promise<void> {
    for (const name of [...this.usages.keys()]) this.removeIfUnused(name);
    this.isClosed = true;
    await Promise.all(this.removals);
  }

  private async writeGroups(
    table: TableEntry,
    fewestRows: number,
    keep: (group: RowGroup, file: FileRecord) => void,
    job: Job,
  ): Promise<void> {
    const fields = table.fields.map(({ name, type }) => ({ name, type }));
    const unwritten = table.groups.filter((group) => !this.fileOf.has(group) && group.length >= fewestRows);
    let done = 0;
    await forEachAtOnce(unwritten, job.threads, async (group) => {
      const name = `${SEGMENTS}/${randomUUID()}.arrow`;
      const threads = groupBytes(group) <= MOST_INLINE_BYTES ? 0 : 1;
      const input = { folder: this.folder, name, fields, group: { length: group.length, columns: group.columns } };
      const [file] = await job.run(writeSegmentTask, input, { threads }).catch(async (error) => {
        await remove(join(this.folder, name));
        throw error;
      });
      keep(group, file);
      job.report({ activity: `saving ${table.name}`, done: ++done, total: unwritten.length, unit: "segments" });
    });
  }

  private note<C extends Content>(content: C, file: FileRecord): C {
    this.fileOf.set(content, file);
    this.usages.set(file.name, { count: 0, content: new WeakRef(content) });
    return content;
  }

  private modelReader(file: FileRecord, model: string): () => object {
    const owner = `model "${model}"`;
    return () => {
      let bytes: Buffer;
      try {
        bytes = readFileSync(join(this.folder, file.name));
      } catch (error) {
        throw readFailure(file, owner, error);
      }
      return this.models.decode(checkRecorded(file, owner, bytes));
    };
  }

  private removeIfUnused(name: string): void {
    const usage = this.usages.get(name);
    if (usage?.count !== 0 || this.isClosed) return;
    const content = usage.content.deref();
    if (content) this.fileOf.delete(content);
    this.usages.delete(name);
    const removal: Promise<void> = remove(join(this.folder, name)).then(() => void this.removals.delete(removal));
    this.removals.add(removal);
  }
}
