export type IntegerKind = "tinyint" | "smallint" | "int" | "bigint";
export type SimpleKind =
  | "null"
  | "boolean"
  | IntegerKind
  | "real"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "timestamptz"
  | "interval";

export interface DecimalType {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}
/** Text that is valid JSON. JSON is kept as it was written, and JSONB in the one form that all equal values share. */
export interface JsonType {
  readonly kind: "string";
  readonly json: "json" | "jsonb";
}
export interface ArrayType {
  readonly kind: "array";
  readonly element: DataType;
  /** Set for what was cast from an `int2vector` or `oidvector`, which keeps its subscripts. */
  readonly countsFromZero?: boolean;
}
export interface MapType {
  readonly kind: "map";
  readonly key: DataType;
  readonly value: DataType;
}
export interface StructType {
  readonly kind: "struct";
  readonly fields: readonly Field[];
}

/** A type of PostgreSQL's catalogs, such as `oid`. It is stored as, and converts freely to, the type that it marks. */
export type CatalogType = ({ readonly kind: "string" | "bigint" } | ArrayType | StructType) & {
  readonly catalogName: string;
};

/** Types are plain data and cross threads by copy, so compare them with `sameType`, never by identity. */
export type DataType =
  { readonly kind: SimpleKind } | DecimalType | JsonType | ArrayType | MapType | StructType | CatalogType;

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

/** The type of a bare NULL. */
export const NULL: DataType = { kind: "null" };
export const BOOLEAN: DataType = { kind: "boolean" };
export const TINYINT: DataType = { kind: "tinyint" };
export const SMALLINT: DataType = { kind: "smallint" };
export const INT: DataType = { kind: "int" };
export const BIGINT: DataType = { kind: "bigint" };
export const REAL: DataType = { kind: "real" };
export const DOUBLE: DataType = { kind: "double" };
export const STRING: DataType = { kind: "string" };
export const JSON_TEXT: JsonType = { kind: "string", json: "json" };
export const JSONB: JsonType = { kind: "string", json: "jsonb" };
export const BINARY: DataType = { kind: "binary" };
export const DATE: DataType = { kind: "date" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
export const TIMESTAMPTZ: DataType = { kind: "timestamptz" };
export const INTERVAL: DataType = { kind: "interval" };

export const MAX_DECIMAL_PRECISION = 38;

export const decimalOf = (precision: number, scale: number): DecimalType => ({ kind: "decimal", precision, scale });
export const arrayOf = (element: DataType): ArrayType => ({ kind: "array", element });
export const mapOf = (key: DataType, value: DataType): MapType => ({ kind: "map", key, value });
export const structOf = (fields: readonly Field[]): StructType => ({ kind: "struct", fields });

export const OID: DataType = { kind: "bigint", catalogName: "oid" };
export const NAME: DataType = { kind: "string", catalogName: "name" };

export const REFERENCE_NAMES = ["regclass", "regtype", "regproc", "regprocedure", "regnamespace", "regrole"] as const;
export type ReferenceName = (typeof REFERENCE_NAMES)[number];

export const referenceOf = (catalogName: ReferenceName): DataType => ({
  ...structOf([
    { name: "oid", type: OID },
    { name: "name", type: STRING },
  ]),
  catalogName,
});

/** By PostgreSQL's names for them. */
export const CATALOG_TYPES: ReadonlyMap<string, DataType> = new Map<string, DataType>([
  ["oid", OID],
  ["xid", { kind: "bigint", catalogName: "xid" }],
  ...["name", "char", "varchar", "aclitem", "pg_node_tree"].map(
    (catalogName) => [catalogName, { kind: "string", catalogName }] as const,
  ),
  ["int2vector", { ...arrayOf(SMALLINT), catalogName: "int2vector" }],
  ["oidvector", { ...arrayOf(OID), catalogName: "oidvector" }],
  ...REFERENCE_NAMES.map((name) => [name, referenceOf(name)] as const),
]);

export function isInteger({ kind }: DataType): boolean {
  return kind === "int" || kind === "bigint" || kind === "smallint" || kind === "tinyint";
}

export function isFloat({ kind }: DataType): boolean {
  return kind === "double" || kind === "real";
}

export function isNumeric(type: DataType): boolean {
  return isInteger(type) || isFloat(type) || type.kind === "decimal";
}

export function isDatetime({ kind }: DataType): boolean {
  return kind === "date" || kind === "timestamp" || kind === "timestamptz";
}

/** Which of the two JSON types it is, if either. */
export function jsonFormOf(type: DataType): JsonType["json"] | undefined {
  return "json" in type ? type.json : undefined;
}

export function catalogNameOf(type: DataType): string | undefined {
  return "catalogName" in type ? type.catalogName : undefined;
}

/** The type without the mark of a catalog type. */
export function plainType(type: DataType): DataType {
  if (!("catalogName" in type)) return type;
  const { catalogName: _, ...plain } = type;
  return plain;
}

/** Whether it is `regclass` or one of its relatives, whose value is an object's number and its name. */
export function isReference(type: DataType): boolean {
  return type.kind === "struct" && "catalogName" in type;
}

/** Whether it is `int2vector` or `oidvector`, which count from 0 and are written with spaces. */
export function isCatalogVector(type: DataType): boolean {
  return type.kind === "array" && "catalogName" in type;
}

/** Whether it is an array whose subscripts start at 0 under either dialect. */
export function countsFromZero(type: DataType): boolean {
  return type.kind === "array" && (isCatalogVector(type) || type.countsFromZero === true);
}

export function isNested({ kind }: DataType): boolean {
  return kind === "array" || kind === "map" || kind === "struct";
}

/** How the values of a type lie in memory. `exact` is `float64` while every value fits, and `int128` otherwise. */
export type Layout = "bool" | "int32" | "float64" | "exact" | "utf8" | "binary" | "list" | "struct";

const LAYOUTS: Record<DataType["kind"], Layout> = {
  null: "bool",
  boolean: "bool",
  tinyint: "int32",
  smallint: "int32",
  int: "int32",
  date: "int32",
  real: "float64",
  double: "float64",
  bigint: "exact",
  decimal: "exact",
  timestamp: "exact",
  timestamptz: "exact",
  string: "utf8",
  binary: "binary",
  array: "list",
  map: "list",
  struct: "struct",
  interval: "struct",
};

export function layoutOf(type: DataType): Layout {
  return LAYOUTS[type.kind];
}

/** The types of the child vectors of a `list` or `struct` layout. */
export function childTypes(type: DataType): DataType[] {
  switch (type.kind) {
    case "array":
      return [type.element];
    case "map":
      return [
        structOf([
          { name: "key", type: type.key },
          { name: "value", type: type.value },
        ]),
      ];
    case "struct":
      return type.fields.map((field) => field.type);
    case "interval":
      return [INT, BIGINT];
    default:
      return [];
  }
}

/** The type as SQL spells it, such as `DECIMAL(10,2)` or `ARRAY<STRING>`. */
export function typeName(type: DataType): string {
  if ("catalogName" in type) return type.catalogName === "char" ? '"CHAR"' : type.catalogName.toUpperCase();
  switch (type.kind) {
    case "null":
      return "VOID";
    case "decimal":
      return `DECIMAL(${type.precision},${type.scale})`;
    case "array":
      return `ARRAY<${typeName(type.element)}>`;
    case "map":
      return `MAP<${typeName(type.key)}, ${typeName(type.value)}>`;
    case "struct":
      return `STRUCT<${type.fields.map((field) => `${field.name}: ${typeName(field.type)}`).join(", ")}>`;
    default:
      return (jsonFormOf(type) ?? type.kind).toUpperCase();
  }
}

/** The type as listings show it, such as `map<string,int>`. */
export function compactTypeName(type: DataType): string {
  if ("catalogName" in type) return typeName(type).toLowerCase();
  if (type.kind === "struct")
    return `struct<${type.fields.map((field) => `${field.name}:${compactTypeName(field.type)}`).join()}>`;
  if (type.kind === "map") return `map<${compactTypeName(type.key)},${compactTypeName(type.value)}>`;
  return type.kind === "array" ? `array<${compactTypeName(type.element)}>` : typeName(type).toLowerCase();
}

export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && typeName(a) === typeName(b));
}

/** Names match in any letter case. */
export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}
