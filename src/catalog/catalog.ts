import type { Entry, ObjectName } from "./entries.ts";

export const DEFAULT_SCHEMA = "public";
/** Holds a connection's temporary objects, which hide others of the same name. */
export const TEMPORARY_SCHEMA = "pg_temp";

/** Tables and views share one set of names; models have another. */
export type Namespace = "relation" | "model" | "schema" | "user" | "connection";

export function namespaceOf(kind: Entry["kind"]): Namespace {
  return kind === "table" || kind === "view" ? "relation" : kind;
}

export function catalogKey(namespace: Namespace, { schema, name }: ObjectName): string {
  return JSON.stringify([namespace, schema.toLowerCase(), name.toLowerCase()]);
}

export function keyOf(entry: Pick<Entry, "kind" | "schema" | "name">): string {
  return catalogKey(namespaceOf(entry.kind), entry);
}

/** An immutable snapshot of what exists. A change makes a new one, which is what lets a transaction be undone. */
export class Catalog {
  private static made = 0;
  /** Tells it from every other, without keeping it alive. */
  readonly id = ++Catalog.made;
  private readonly entries: ReadonlyMap<string, Entry>;

  constructor(entries: Iterable<Entry> | ReadonlyMap<string, Entry> = []) {
    this.entries =
      entries instanceof Map
        ? entries
        : new Map([...(entries as Iterable<Entry>)].map((entry) => [keyOf(entry), entry]));
  }

  get(key: string): Entry | undefined {
    return this.entries.get(key);
  }

  all(): Entry[] {
    return [...this.entries.values()];
  }

  /** A catalog in which `key` holds `entry`, or nothing. */
  with(key: string, entry: Entry | undefined): Catalog {
    const entries = new Map(this.entries);
    if (entry) entries.set(key, entry);
    else entries.delete(key);
    return new Catalog(entries);
  }
}
