import { keyOf } from "../catalog/catalog.ts";
import type { Entry, FileSource, RelationEntry } from "../catalog/entries.ts";
import type { SessionFacts } from "../catalog/session-facts.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import type { Table } from "../columns/table.ts";
import type { Name } from "../parser/ast.ts";
import type { ModelSchema, NamePlace, Resolver } from "../planner/resolver.ts";
import { requireEntry } from "./lookup.ts";
import { modelSchemaOf } from "./model-schema.ts";
import type { Transaction } from "./transaction.ts";

/** Forty views that each read the last one twice would otherwise keep the binder busy for ever. */
const MAX_NAMED_OBJECTS = 20_000;

/** The rows that CACHE TABLE kept for a view. They serve for as long as nothing that the view read has changed. */
export interface CachedView {
  readonly table: Table;
  readonly sources: readonly Entry[];
}

export interface ResolverSetup {
  readonly transaction: Transaction;
  readonly facts: SessionFacts;
  /** By the views' keys. */
  readonly cachedViews: Map<string, CachedView>;
  file(source: FileSource, place: NamePlace): Table;
}

/** Answers the planner's questions during one binding, and notes what it asked for. */
export class CatalogResolver implements Resolver {
  /** The tables, views and models that were read, directly or through views. */
  readonly entriesRead = new Set<Entry>();
  /** Those of them that the statement itself names. */
  readonly entriesNamed = new Set<Entry>();
  private readonly setup: ResolverSetup;
  private lookups = 0;

  constructor(setup: ResolverSetup) {
    this.setup = setup;
  }

  relation(name: Name, place: NamePlace): RelationEntry {
    return this.cached(this.noted(requireEntry(this.setup.transaction, "relation", name, place.searchPath), place));
  }

  model(name: Name, place: NamePlace): ModelSchema {
    return modelSchemaOf(this.noted(requireEntry(this.setup.transaction, "model", name, place.searchPath), place));
  }

  file(source: FileSource, place: NamePlace): Table {
    return this.setup.file(source, place);
  }

  private noted<E extends Entry>(entry: E, { views }: NamePlace): E {
    if (++this.lookups > MAX_NAMED_OBJECTS) {
      const message = `the statement and its views name more than ${MAX_NAMED_OBJECTS} tables`;
      throw new SqlError(SqlState.statementTooComplex, message);
    }
    this.entriesRead.add(entry);
    if (views.length === 0) this.entriesNamed.add(entry);
    return entry;
  }

  private cached(entry: RelationEntry): RelationEntry {
    const { cachedViews, transaction } = this.setup;
    const cache = cachedViews.size > 0 ? cachedViews.get(keyOf(entry)) : undefined;
    if (!cache) return entry;
    if (cache.sources.some((source) => transaction.get(keyOf(source)) !== source)) {
      cachedViews.delete(keyOf(entry));
      return entry;
    }
    for (const source of cache.sources) this.entriesRead.add(source);
    return { kind: "table", schema: entry.schema, name: entry.name, keys: [], ...cache.table };
  }
}
