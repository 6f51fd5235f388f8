import { keyOf, TEMPORARY_SCHEMA } from "../catalog/catalog.ts";
import type { Entry, FileSource, RelationEntry, StoredSql } from "../catalog/entries.ts";
import { type Notice, SqlError, SqlState } from "../columns/errors.ts";
import type { RowGroup, Table } from "../columns/table.ts";
import type { Field } from "../columns/types.ts";
import { Executor } from "../exec/executor.ts";
import type { Profile } from "../exec/pipeline/profile.ts";
import type { Tuning } from "../exec/tuning.ts";
import type { FileAccess } from "../io/file-access.ts";
import { readFile } from "../io/read-file.ts";
import type { Environment } from "../planner/bind/environment.ts";
import { statementEnvironment } from "../planner/binder.ts";
import { type OptimizeOptions, optimize } from "../planner/optimize.ts";
import { toPhysicalPlan } from "../planner/physical-plan.ts";
import type { Expr } from "../planner/plan/expression.ts";
import type { Output } from "../planner/plan/logical.ts";
import type { PhysicalPlan } from "../planner/plan/physical.ts";
import type { NamePlace, Resolver } from "../planner/resolver.ts";
import type { Job } from "../runtime/job.ts";
import { currentSchema, requireEntry } from "./lookup.ts";
import { modelSchemaOf } from "./model-schema.ts";
import type { Settings } from "./settings.ts";
import type { Transaction } from "./transaction.ts";

/** Forty views that each read the last one twice would otherwise keep the binder busy for ever. */
const MAX_NAMED_OBJECTS = 20_000;

/** What all statements of one engine share. */
export interface Services {
  readonly files: FileAccess;
  readonly tuning: Tuning;
  readonly planning: OptimizeOptions;
}

/** The rows that CACHE TABLE kept for a view. They serve for as long as nothing that the view read has changed. */
export interface CachedView {
  readonly table: Table;
  readonly sources: readonly Entry[];
}

export interface StatementSetup {
  readonly services: Services;
  readonly transaction: Transaction;
  readonly settings: Settings;
  readonly user: string;
  readonly parameters: readonly Expr[];
  /** By the views' keys. */
  readonly cachedViews: Map<string, CachedView>;
  readonly job: Job;
}

export function fieldsOf({ columns }: Output): Field[] {
  return columns.map(({ name, type }) => ({ name, type }));
}

/** Stops binding, which is synchronous, until a file has been read. */
class FileWanted {
  readonly source: FileSource;

  constructor(source: FileSource) {
    this.source = source;
  }
}

/** What a statement's handler works with: binding, planning and running, within one transaction. */
export class StatementContext {
  readonly transaction: Transaction;
  readonly settings: Settings;
  readonly cachedViews: Map<string, CachedView>;
  readonly job: Job;
  readonly files: FileAccess;
  /** Temporary objects hide all others. */
  readonly searchPath: readonly string[];
  /** The tables, views and models that the last `bind` read, directly or through views. */
  entriesRead = new Set<Entry>();
  /** Those of them that the statement itself names. */
  entriesNamed = new Set<Entry>();
  private readonly setup: StatementSetup;
  private readonly startedAt = Date.now() * 1000;
  /** Each file is read once per statement. A failure is kept too, to be raised where the file is named. */
  private readonly filesRead = new Map<string, { table: Table } | { error: unknown }>();

  constructor(setup: StatementSetup) {
    this.setup = setup;
    this.transaction = setup.transaction;
    this.settings = setup.settings;
    this.cachedViews = setup.cachedViews;
    this.job = setup.job;
    this.files = setup.services.files;
    this.searchPath = [TEMPORARY_SCHEMA, ...setup.settings.searchPath];
  }

  /** Runs `action`, which must have no effects, again after each file that it turns out to need. */
  async bind<T>(action: (env: Environment) => T): Promise<T> {
    for (;;) {
      const notices = new Map<string, Notice>();
      this.entriesRead = new Set();
      this.entriesNamed = new Set();
      try {
        const bound = action(this.environment((notice) => notices.set(notice.message, notice)));
        for (const notice of notices.values()) this.job.notify(notice);
        return bound;
      } catch (thrown) {
        if (!(thrown instanceof FileWanted)) throw thrown;
        const { source } = thrown;
        const outcome = await readFile(source, this.files, this.job).then(
          (table) => ({ table }),
          (error) => ({ error }),
        );
        this.job.checkCancelled();
        this.filesRead.set(JSON.stringify(source), outcome);
      }
    }
  }

  plan(output: Output): PhysicalPlan {
    return toPhysicalPlan(optimize(output, this.setup.services.planning));
  }

  executor(profile?: Profile): Executor {
    return new Executor(this.job, this.setup.services.tuning, profile);
  }

  collect(output: Output): Promise<readonly RowGroup[]> {
    return this.executor().collect(this.plan(output));
  }

  async materialize(output: Output): Promise<Table> {
    return { fields: fieldsOf(output), groups: await this.collect(output) };
  }

  /** SQL to keep in an object of `schema`. A lasting object must mean the same to every connection. */
  storedSql(text: string, schema: string): StoredSql {
    return {
      text,
      syntax: this.settings.syntax,
      searchPath: schema === TEMPORARY_SCHEMA ? this.searchPath : this.settings.searchPath,
    };
  }

  private environment(notify: (notice: Notice) => void): Environment {
    const { settings, transaction, searchPath, startedAt: now } = this;
    const { syntax } = settings;
    const { user, parameters } = this.setup;
    const schema = currentSchema(transaction, searchPath) ?? "";
    const context = { dialect: syntax.dialect, timeZone: settings.get("TimeZone"), now, user, schema };
    return statementEnvironment({ resolver: this.resolver(), syntax, context, searchPath, parameters, notify });
  }

  private resolver(): Resolver {
    let lookups = 0;
    const noted = <E extends Entry>(entry: E, { views }: NamePlace): E => {
      if (++lookups > MAX_NAMED_OBJECTS) {
        throw new SqlError(
          SqlState.statementTooComplex,
          `the statement and its views name more than ${MAX_NAMED_OBJECTS} tables`,
        );
      }
      this.entriesRead.add(entry);
      if (views.length === 0) this.entriesNamed.add(entry);
      return entry;
    };
    return {
      relation: (name, place) =>
        this.cached(noted(requireEntry(this.transaction, "relation", name, place.searchPath), place)),
      model: (name, place) =>
        modelSchemaOf(noted(requireEntry(this.transaction, "model", name, place.searchPath), place)),
      file: (source) => {
        const outcome = this.filesRead.get(JSON.stringify(source));
        if (!outcome) throw new FileWanted(source);
        if ("error" in outcome) throw outcome.error;
        return outcome.table;
      },
    };
  }

  private cached(entry: RelationEntry): RelationEntry {
    const cache = this.cachedViews.size > 0 ? this.cachedViews.get(keyOf(entry)) : undefined;
    if (!cache) return entry;
    if (cache.sources.some((source) => this.transaction.get(keyOf(source)) !== source)) {
      this.cachedViews.delete(keyOf(entry));
      return entry;
    }
    for (const source of cache.sources) this.entriesRead.add(source);
    return { kind: "table", schema: entry.schema, name: entry.name, keys: [], ...cache.table };
  }
}
