import { Catalog } from "../catalog/catalog.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import type { Settings } from "./settings.ts";
import { Transaction } from "./transaction.ts";

/** Holds the catalog that all sessions share. */
export interface SharedCatalog {
  current: Catalog;
}

export type TransactionStatus = "idle" | "open" | "failed";

/** What a session's statements change, and what a rollback puts back: the catalogs and the settings. */
export class SessionState {
  /** Of the block that BEGIN opens. Outside one, statements run in transactions of their own. */
  status: TransactionStatus = "idle";
  isReadOnly = false;
  /** The values in effect now. */
  settings: Settings;
  readonly initialSettings: Settings;
  private settingsOnCommit: Settings;
  private settingsOnRollback: Settings;
  private readonly shared: SharedCatalog;
  private temporary = new Catalog();
  private running: Transaction | null = null;

  constructor(shared: SharedCatalog, settings: Settings) {
    this.shared = shared;
    this.settings = this.initialSettings = this.settingsOnCommit = this.settingsOnRollback = settings;
  }

  /** The snapshot is taken when a statement first needs it. */
  get transaction(): Transaction {
    this.running ??= new Transaction(this.shared.current, this.temporary);
    return this.running;
  }

  /** Whether a transaction has read or written anything. */
  get hasStarted(): boolean {
    return this.running !== null;
  }

  checkNotFailed(): void {
    if (this.status !== "failed") return;
    throw new SqlError(
      SqlState.inFailedTransaction,
      "current transaction is aborted, commands ignored until end of transaction block",
      { hint: "End it with ROLLBACK." },
    );
  }

  changeSettings(change: (settings: Settings) => Settings, scope: "session" | "transaction"): void {
    this.settings = change(this.settings);
    if (scope === "session") this.settingsOnCommit = change(this.settingsOnCommit);
  }

  begin(isReadOnly: boolean): void {
    this.status = "open";
    this.isReadOnly = isReadOnly;
  }

  /** A conflict with another transaction rolls this one back, and is thrown. */
  commit(): void {
    try {
      if (this.running) {
        this.shared.current = this.running.commitOnto(this.shared.current);
        this.temporary = this.running.temporary;
      }
      this.settingsOnRollback = this.settingsOnCommit;
    } finally {
      this.rollback();
    }
  }

  rollback(): void {
    this.settings = this.settingsOnCommit = this.settingsOnRollback;
    this.running = null;
    this.status = "idle";
    this.isReadOnly = false;
  }

  /** After an error, a block takes no more statements until it is ended. */
  fail(): void {
    const isInBlock = this.status !== "idle";
    this.rollback();
    if (isInBlock) this.status = "failed";
  }

  dropEverything(): void {
    this.rollback();
    this.temporary = new Catalog();
  }
}
