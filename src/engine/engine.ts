import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { Catalog, DEFAULT_SCHEMA } from "../catalog/catalog.ts";
import type { Dialect } from "../columns/dialect.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import { DEFAULT_TUNING, type Tuning } from "../exec/tuning.ts";
import { FileAccess } from "../io/file-access.ts";
import { WorkerPool } from "../runtime/pool.ts";
import { KnownColumns } from "./known-columns.ts";
import { Session } from "./session.ts";
import { SessionState, type SharedCatalog } from "./session-state.ts";
import { Settings } from "./settings.ts";
import type { Services } from "./statement-context.ts";

export const MAX_THREADS = 256;

export interface EngineOptions {
  /** The folders whose files SQL may read; by default, the current one. */
  readonly files?: readonly string[];
  /** A folder that SQL may never read. */
  readonly dataDir?: string;
  readonly threads?: number;
  readonly dialect?: Dialect;
  /** Other routes to the same answers, for tests. */
  readonly internals?: {
    readonly tuning?: Partial<Tuning>;
    readonly useRules?: boolean;
    readonly verifyPlans?: boolean;
  };
}

export interface SessionOptions {
  readonly user?: string;
  readonly database?: string;
  readonly settings?: Readonly<Record<string, string>>;
}

/** BI tools write Postgres SQL and send no SET, so this name opens the same data under that dialect. */
const POSTGRES_DATABASE = "pg";

/** One catalog and one pool of threads, shared by any number of sessions. */
export class Engine {
  private readonly services: Services;
  private readonly pool: WorkerPool;
  private readonly settings: Settings;
  private readonly catalog: SharedCatalog = {
    current: new Catalog([{ kind: "schema", schema: "", name: DEFAULT_SCHEMA }]),
  };

  constructor({
    files = [],
    dataDir,
    threads = Math.min(availableParallelism(), MAX_THREADS),
    dialect = "hive",
    internals = {},
  }: EngineOptions = {}) {
    if (!Number.isInteger(threads) || threads < 1 || threads > MAX_THREADS) {
      throw new SqlError(SqlState.invalidParameterValue, `threads must be a whole number from 1 to ${MAX_THREADS}`);
    }
    this.settings = new Settings().with("dialect", dialect);
    this.services = {
      files: new FileAccess(files.length > 0 ? files : [process.cwd()], dataDir === undefined ? [] : [dataDir]),
      knownColumns: new KnownColumns(),
      tuning: { ...DEFAULT_TUNING, ...internals.tuning },
      planning: { useRules: internals.useRules ?? true, verify: internals.verifyPlans ?? false },
    };
    this.pool = new WorkerPool(createRequire(import.meta.url).resolve("#worker"), threads);
  }

  /** Starts the worker threads ahead of need. */
  warmUp(): void {
    this.pool.warmUp();
  }

  openSession({ user = "hunch", database, settings: given = {} }: SessionOptions = {}): Session {
    const defaults = database === POSTGRES_DATABASE ? this.settings.with("dialect", "postgres") : this.settings;
    const settings = Object.entries(given).reduce((all, [name, value]) => all.with(name, value), defaults);
    return new Session(this.services, this.pool, new SessionState(this.catalog, settings), user);
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
