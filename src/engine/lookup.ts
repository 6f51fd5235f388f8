import { catalogKey, DEFAULT_SCHEMA, type Namespace, namespaceOf, TEMPORARY_SCHEMA } from "../catalog/catalog.ts";
import type { Entry, ModelEntry, ObjectName, RelationEntry, SchemaEntry, UserEntry } from "../catalog/entries.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import { didYouMean } from "../columns/suggest.ts";
import { sameName } from "../columns/types.ts";
import { type Identifier, type Name, nameText } from "../parser/ast.ts";
import { schemaKey, type Transaction } from "./transaction.ts";

// From the names in a statement to the catalog's entries.

type EntryIn<N extends Namespace> = {
  relation: RelationEntry;
  model: ModelEntry;
  schema: SchemaEntry;
  user: UserEntry;
}[N];

/** Hive's scripts know the default schema by another name. */
const schemaNamed = ({ name }: Identifier): string => (sameName(name, "default") ? DEFAULT_SCHEMA : name);

export function findEntry<N extends Namespace>(
  transaction: Transaction,
  namespace: N,
  name: Name,
  searchPath: readonly string[],
): EntryIn<N> | undefined {
  if (name.length > 2) return undefined;
  if (namespace === "schema") return transaction.get(schemaKey(schemaNamed(name[0]))) as EntryIn<N> | undefined;
  const schemas = namespace === "user" ? [""] : name.length === 2 ? [schemaNamed(name[0])] : searchPath;
  const entries = schemas.map((schema) =>
    transaction.get(catalogKey(namespace, { schema, name: name[name.length - 1].name })),
  );
  return entries.find((entry) => entry !== undefined) as EntryIn<N> | undefined;
}

const MISSING: Record<Namespace, { code: string; noun: string; whenNone: string }> = {
  relation: {
    code: SqlState.undefinedTable,
    noun: "table",
    whenNone: "There are no tables yet. Load one with CREATE TABLE name USING csv OPTIONS (path 'file.csv').",
  },
  model: {
    code: SqlState.undefinedObject,
    noun: "model",
    whenNone: "There are no models yet. Train one with CREATE MODEL.",
  },
  schema: { code: SqlState.invalidSchemaName, noun: "schema", whenNone: "" },
  user: { code: SqlState.undefinedObject, noun: "user", whenNone: "There are no users yet." },
};

export function requireEntry<N extends Namespace>(
  transaction: Transaction,
  namespace: N,
  name: Name,
  searchPath: readonly string[],
): EntryIn<N> {
  const entry = findEntry(transaction, namespace, name, searchPath);
  if (entry) return entry;
  const { code, noun, whenNone } = MISSING[namespace];
  const needsSchema = (other: Entry): boolean =>
    other.schema !== "" && !searchPath.some((schema) => sameName(schema, other.schema));
  const others = transaction.all().filter((other) => namespaceOf(other.kind) === namespace);
  const names = others.map((other) =>
    needsSchema(other) || name.length > 1 ? `${other.schema}.${other.name}` : other.name,
  );
  const hint = didYouMean(nameText(name), names, `${noun}s`) ?? whenNone;
  throw new SqlError(code, `${noun} "${nameText(name)}" does not exist`, { position: name[0].position, hint });
}

export function requireSchema(transaction: Transaction, name: Identifier): SchemaEntry {
  return requireEntry(transaction, "schema", [name], []);
}

/** The first schema of the search path that exists. */
export function currentSchema(transaction: Transaction, searchPath: readonly string[]): string | undefined {
  return searchPath.map((schema) => transaction.get(schemaKey(schema))?.name).find((name) => name !== undefined);
}

/** Where a new object of this name goes. */
export function placeOf(
  transaction: Transaction,
  name: Name,
  temporary: boolean,
  searchPath: readonly string[],
): ObjectName {
  const { position } = name[0];
  if (name.length > (temporary ? 1 : 2)) {
    throw new SqlError(
      SqlState.syntaxError,
      temporary ? "a temporary object has no schema" : "a name has at most two parts: schema and object",
      { position },
    );
  }
  const schema = temporary
    ? TEMPORARY_SCHEMA
    : name.length === 2
      ? requireSchema(transaction, name[0]).name
      : currentSchema(transaction, searchPath);
  if (schema === undefined)
    throw new SqlError(SqlState.invalidSchemaName, "no schema of the search_path exists", { position });
  return { schema, name: name[name.length - 1].name };
}
