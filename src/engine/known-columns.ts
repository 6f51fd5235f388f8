import { keyOf } from "../catalog/catalog.ts";
import type { Entry, FileSource, ViewEntry } from "../catalog/entries.ts";
import type { Field } from "../columns/types.ts";
import type { Transaction } from "./transaction.ts";

const MOST_FILES = 10_000;

/** What a view's columns were worked out from. The references are weak, so that a dropped model can be freed. */
interface Derivation {
  readonly columns: readonly Field[];
  readonly entries: readonly (readonly [key: string, shape: WeakRef<object>])[];
  readonly files: readonly (readonly [key: string, fields: readonly Field[] | undefined])[];
}

/** A change to a table's rows leaves its fields as they are. */
const shapeOf = (entry: Entry): object => (entry.kind === "table" ? entry.fields : entry);

/** Where an option stands in a statement says nothing about the file. */
const fileKey = ({ options, ...source }: FileSource): string =>
  JSON.stringify([source, options.map(({ name, value }) => [name, value])]);

/** What an engine remembers of views' columns, so that listing them seldom binds a view, and reads no file twice. */
export class KnownColumns {
  private readonly ofFiles = new Map<string, readonly Field[]>();
  private readonly ofViews = new WeakMap<ViewEntry, Derivation>();

  /** Those that it had when it was last read. */
  ofFile(source: FileSource): readonly Field[] | undefined {
    return this.ofFiles.get(fileKey(source));
  }

  noteFile(source: FileSource, fields: readonly Field[]): void {
    if (this.ofFiles.size >= MOST_FILES) this.ofFiles.clear();
    this.ofFiles.set(fileKey(source), fields);
  }

  ofView(view: ViewEntry, transaction: Transaction): readonly Field[] | undefined {
    const known = this.ofViews.get(view);
    const isCurrent =
      known?.files.every(([key, fields]) => this.ofFiles.get(key) === fields) &&
      known.entries.every(([key, shape]) => {
        const entry = transaction.get(key);
        return entry !== undefined && shapeOf(entry) === shape.deref();
      });
    return isCurrent ? known?.columns : undefined;
  }

  noteView(view: ViewEntry, columns: readonly Field[], entries: Iterable<Entry>, files: readonly FileSource[]): void {
    this.ofViews.set(view, {
      columns,
      entries: [...entries].map((entry) => [keyOf(entry), new WeakRef(shapeOf(entry))]),
      files: files.map((source) => [fileKey(source), this.ofFile(source)]),
    });
  }
}
