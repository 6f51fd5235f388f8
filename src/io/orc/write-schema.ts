import { SqlError, SqlState } from "../../columns/errors.ts";
import { childTypes, type DataType, type Field, structOf } from "../../columns/types.ts";
import { SPARK_TYPE, type StoredType, TYPE_KINDS, type TypeKind } from "./messages.ts";
import { DEEPEST_TYPE } from "./schema.ts";

const KINDS: Record<Exclude<DataType["kind"], "interval">, TypeKind> = {
  // ORC has no type for a bare NULL.
  null: "string",
  boolean: "boolean",
  tinyint: "byte",
  smallint: "short",
  int: "int",
  bigint: "long",
  real: "float",
  double: "double",
  decimal: "decimal",
  string: "string",
  binary: "binary",
  date: "date",
  timestamp: "timestamp",
  timestamptz: "instant",
  array: "list",
  map: "map",
  struct: "struct",
};

/** The file's types in pre-order. It throws for a field that ORC cannot hold. */
export function storedTypesOf(fields: readonly Field[]): StoredType[] {
  const stored: StoredType[] = [];
  const add = (type: DataType, depth: number, column: string): number => {
    if (type.kind === "interval") {
      throw new SqlError(SqlState.featureNotSupported, `column "${column}" holds an INTERVAL, which ORC cannot`, {
        hint: "Cast it to STRING.",
      });
    }
    if (depth > DEEPEST_TYPE)
      throw new SqlError(SqlState.programLimitExceeded, `column "${column}" is nested more than ${DEEPEST_TYPE} deep`);
    const entry: StoredType = { kind: TYPE_KINDS.indexOf(KINDS[type.kind]) };
    const id = stored.push(entry) - 1;
    if (type.kind === "decimal") [entry.precision, entry.scale] = [type.precision, type.scale];
    if (type.kind === "struct") entry.names = type.fields.map(({ name }) => name);
    // Spark does not know the instant by ORC's name for it.
    if (type.kind === "timestamptz") entry.attributes = [{ key: SPARK_TYPE, value: "timestamp" }];
    const inner = type.kind === "map" ? [type.key, type.value] : childTypes(type);
    entry.children = inner.map((child, i) => add(child, depth + 1, depth === 0 ? fields[i].name : column));
    return id;
  };
  add(structOf(fields), 0, "");
  return stored;
}
