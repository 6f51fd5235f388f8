// ORC numbers the types of a file's tree in pre-order, and each of them is a column with streams of its own.
import type { FileField } from "../../columns/file-table.ts";
import * as types from "../../columns/types.ts";
import { check } from "./damage.ts";
import { SPARK_TYPE, type StoredType, TYPE_KINDS, type TypeKind } from "./messages.ts";

export interface Column {
  readonly id: number;
  /** Spark keeps its intervals as integers: `months` and `micros`. A kind from a later specification is `unknown`. */
  readonly kind: TypeKind | "months" | "micros" | "unknown";
  readonly type: types.DataType;
  readonly children: readonly Column[];
}

export const DEEPEST_TYPE = 100;

const PLAIN_TYPES = {
  boolean: types.BOOLEAN,
  byte: types.TINYINT,
  short: types.SMALLINT,
  int: types.INT,
  long: types.BIGINT,
  float: types.REAL,
  double: types.DOUBLE,
  string: types.STRING,
  varchar: types.STRING,
  char: types.STRING,
  binary: types.BINARY,
  date: types.DATE,
  timestamp: types.TIMESTAMP,
  instant: types.TIMESTAMPTZ,
  unknown: types.BINARY,
};

function decimalTypeOf({ precision, scale = 0 }: StoredType, unstatedScale: number): types.DataType {
  if (!precision) return types.decimalOf(types.MAX_DECIMAL_PRECISION, unstatedScale);
  check(precision <= types.MAX_DECIMAL_PRECISION && scale <= precision, "a decimal's precision or scale is impossible");
  return types.decimalOf(precision, scale);
}

function typeOf(
  kind: TypeKind | "unknown",
  stored: StoredType,
  inner: readonly types.DataType[],
  unstatedScale: number,
): types.DataType {
  const checkChildren = (count: number): void =>
    check(inner.length === count, `a ${kind} type has the wrong number of parts`);
  switch (kind) {
    case "list":
      checkChildren(1);
      return types.arrayOf(inner[0]);
    case "map":
      checkChildren(2);
      return types.mapOf(inner[0], inner[1]);
    case "struct": {
      const { names = [] } = stored;
      checkChildren(names.length);
      return types.structOf(names.map((name, i) => ({ name, type: inner[i] })));
    }
    case "union":
      return types.structOf([
        { name: "tag", type: types.INT },
        ...inner.map((type, i) => ({ name: `field${i}`, type })),
      ]);
    default:
      if (kind !== "unknown") checkChildren(0);
      return kind === "decimal" ? decimalTypeOf(stored, unstatedScale) : PLAIN_TYPES[kind];
  }
}

function asSparkMeantIt(column: Column, { attributes = [] }: StoredType): Column {
  const name = attributes.find(({ key }) => key === SPARK_TYPE)?.value ?? "";
  if (column.kind === "long" && name === "timestamp_ntz") return { ...column, type: types.TIMESTAMP };
  if (!name.startsWith("interval ") || (column.kind !== "int" && column.kind !== "long")) return column;
  return { ...column, kind: column.kind === "int" ? "months" : "micros", type: types.INTERVAL };
}

/** The root of the tree. `unstatedScale` is for the decimals of Hive 0.11 and 0.12, whose type has none. */
export function readSchema(stored: readonly StoredType[], unstatedScale: number): Column {
  let next = 0;
  const columnAt = (id: number, depth: number): Column => {
    check(id === next++ && id < stored.length, "its types do not form a tree");
    check(depth <= DEEPEST_TYPE, `its types are nested more than ${DEEPEST_TYPE} deep`);
    const kind = TYPE_KINDS.at(stored[id].kind ?? 0) ?? "unknown";
    const children = (stored[id].children ?? []).map((child) => columnAt(child, depth + 1));
    const inner = children.map(({ type }) => type);
    return asSparkMeantIt({ id, kind, type: typeOf(kind, stored[id], inner, unstatedScale), children }, stored[id]);
  };
  return columnAt(0, 0);
}

/** The columns of the table. A root that is not a struct is the only one. */
export const topColumnsOf = (root: Column): readonly Column[] => (root.kind === "struct" ? root.children : [root]);

/** The column and all those below it. */
export const treeOf = (column: Column): Column[] => [column, ...column.children.flatMap(treeOf)];

function remarkOn({ kind }: Column, { maximumLength, precision }: StoredType): string | undefined {
  switch (kind) {
    case "timestamp":
    case "instant":
      return "nanoseconds are cut to microseconds";
    case "char":
    case "varchar":
      return `stored as ${kind.toUpperCase()}${maximumLength ? `(${maximumLength})` : ""}`;
    case "decimal":
      return precision ? undefined : "stored without a precision or scale";
    case "union":
      return "a union, whose tag tells which field is set";
    case "unknown":
      return "of a type that cannot be read";
    default:
      return undefined;
  }
}

export function fieldsOf(root: Column, stored: readonly StoredType[]): FileField[] {
  const names = root.kind === "struct" ? (stored[0].names ?? []) : ["value"];
  return topColumnsOf(root).map((column, i) => {
    const remarks = new Set(treeOf(column).flatMap((each) => remarkOn(each, stored[each.id]) ?? []));
    return { name: names[i], type: column.type, ...(remarks.size > 0 && { comment: [...remarks].join("; ") }) };
  });
}
