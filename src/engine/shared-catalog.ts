import type { Catalog } from "../catalog/catalog.ts";
import type { TableEntry } from "../catalog/entries.ts";
import { SqlError, SqlState, toSqlError } from "../columns/errors.ts";
import type { RowGroup } from "../columns/table.ts";
import type { Job } from "../runtime/job.ts";
import type { Store } from "../storage/store.ts";
import type { Log } from "./log.ts";
import { conflict, type Transaction } from "./transaction.ts";

export interface Committer {
  readonly job: Job;
  /** Throws if rows that were added to the table break its keys. */
  checkKeys(table: TableEntry, added: readonly RowGroup[]): Promise<void>;
}

interface Waiting extends Committer {
  readonly transaction: Transaction;
  resolve(): void;
  reject(error: unknown): void;
}

/** The catalog that all sessions share. Commits take turns, and those that waited together go to disk together. */
export class SharedCatalog {
  /** Holds nothing that is not on disk, if there is a store. */
  current: Catalog;
  private readonly store: Store | null;
  private readonly log: Log;
  private waiting: Waiting[] = [];
  private working: Promise<void> | null = null;
  private readonly writers = new Map<string, Promise<unknown>>();
  private isClosed = false;

  constructor(catalog: Catalog, store: Store | null, log: Log) {
    this.current = catalog;
    this.store = store;
    this.log = log;
  }

  async commit(transaction: Transaction, committer: Committer): Promise<void> {
    const unstage = await this.store?.stage(transaction.changedEntries(), committer.job);
    try {
      committer.job.checkCancelled();
      if (this.isClosed) throw new SqlError(SqlState.adminShutdown, "the database is closed");
      await new Promise<void>((resolve, reject) => {
        this.waiting.push({ ...committer, transaction, resolve, reject });
        this.working ??= this.work();
      });
    } finally {
      unstage?.();
    }
  }

  /** Runs the rewrites of one table one after another, since side by side all but one would lose and start again. */
  async inTurn<T>(table: string, job: Job, rewrite: () => Promise<T>): Promise<T> {
    const earlier = this.writers.get(table);
    const turn = (earlier ? job.unlessCancelled(earlier) : Promise.resolve()).then(rewrite);
    const settled = Promise.allSettled([earlier, turn]).then(() => {
      if (this.writers.get(table) === settled) this.writers.delete(table);
    });
    this.writers.set(table, settled);
    return turn;
  }

  /** Lets the commits that are under way finish. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.working;
  }

  private async work(): Promise<void> {
    while (this.waiting.length > 0) {
      await this.commitTogether(this.waiting.splice(0));
      await this.store
        ?.tidy()
        .catch((error) =>
          this.log.warn({ reason: toSqlError(error).message }, "could not fold commits into the manifest"),
        );
    }
    this.working = null;
  }

  private async commitTogether(batch: readonly Waiting[]): Promise<void> {
    const accepted: Waiting[] = [];
    let catalog = this.current;
    for (const each of batch) {
      try {
        const { merged, unchecked } = each.transaction.commitOnto(catalog);
        for (const { table, added } of unchecked) {
          // Each transaction was sound by itself, so this is a conflict, and running it again gives the true error.
          await each.checkKeys(table, added).catch((error) => {
            throw toSqlError(error).code === SqlState.uniqueViolation ? conflict(table) : error;
          });
        }
        catalog = merged;
        accepted.push(each);
      } catch (error) {
        each.reject(error);
      }
    }
    if (accepted.length === 0) return;
    try {
      await this.store?.save(catalog, accepted[0].job.detached());
      this.current = catalog;
      for (const { resolve } of accepted) resolve();
    } catch (error) {
      for (const { reject } of accepted) reject(error);
    }
  }
}
