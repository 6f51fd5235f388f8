import { SqlError, SqlState, unsupported } from "../columns/errors.ts";
import { didYouMean } from "../columns/suggest.ts";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  CATALOG_TYPES,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  INT,
  INTERVAL,
  JSON_TEXT,
  JSONB,
  MAX_DECIMAL_PRECISION,
  mapOf,
  NULL,
  REAL,
  REFERENCE_NAMES,
  SMALLINT,
  STRING,
  structOf,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
} from "../columns/types.ts";
import type { TypeNode } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { acceptIntervalUnit } from "./intervals.ts";

const SPELLINGS: [DataType, string][] = [
  [BOOLEAN, "boolean bool"],
  [TINYINT, "tinyint byte"],
  [SMALLINT, "smallint short int2"],
  [INT, "int integer int4"],
  [BIGINT, "bigint long int8"],
  [REAL, "real float4"],
  [DOUBLE, "double float float8"],
  [STRING, "string text varchar char character bpchar name"],
  [JSON_TEXT, "json"],
  [JSONB, "jsonb"],
  [BINARY, "binary bytea"],
  [DATE, "date"],
  [TIMESTAMP, "timestamp timestamp_ntz datetime"],
  [TIMESTAMPTZ, "timestamptz timestamp_ltz"],
  [INTERVAL, "interval"],
  [NULL, "void"],
];
const SIMPLE_TYPES = new Map(
  SPELLINGS.flatMap(([type, names]) => names.split(" ").map((name) => [name, type] as const)),
);
/** The domains of information_schema. */
const STANDARD_DOMAINS = new Map([
  ["sql_identifier", STRING],
  ["character_data", STRING],
  ["yes_or_no", STRING],
  ["cardinal_number", INT],
  ["time_stamp", TIMESTAMPTZ],
]);
const DECIMAL_NAMES = ["decimal", "numeric", "dec"];
const UNSUPPORTED_TYPES = ["time", "timetz", "uuid", "variant", "serial", "bigserial", "money", "bit", "xml", "inet"];

/** PostgreSQL's NUMERIC without arguments has no fixed scale. This is the nearest that an exact type can come. */
const UNCONSTRAINED_NUMERIC = decimalOf(38, 18);

export function isTypeName(key: string): boolean {
  return (
    SIMPLE_TYPES.has(key) ||
    REFERENCE_NAMES.some((name) => name === key) ||
    DECIMAL_NAMES.includes(key) ||
    UNSUPPORTED_TYPES.includes(key)
  );
}

function parseDecimal(cursor: Cursor, name: string): TypeNode {
  const { position } = cursor;
  if (!cursor.accept("(")) {
    const isUnconstrained = cursor.options.dialect === "postgres";
    return isUnconstrained ? { type: UNCONSTRAINED_NUMERIC, isUnconstrained } : { type: decimalOf(10, 0) };
  }
  const precision = cursor.integer();
  const scale = cursor.accept(",") ? cursor.integer() : 0;
  cursor.expect(")");
  if (precision < 1 || precision > MAX_DECIMAL_PRECISION || scale > precision) {
    const message = `${name.toUpperCase()} needs a precision from 1 to ${MAX_DECIMAL_PRECISION}, and a scale no greater`;
    throw new SqlError(SqlState.invalidParameterValue, message, { position });
  }
  return { type: decimalOf(precision, scale) };
}

function parseStructField(cursor: Cursor): Field {
  const { name } = cursor.label("a field name");
  cursor.accept(":");
  const { type } = parseType(cursor);
  if (cursor.accept("comment")) cursor.string();
  return { name, type };
}

function parseNestedType(cursor: Cursor, name: string): DataType {
  if (name === "struct" && cursor.accept("<>")) return structOf([]);
  cursor.expect("<");
  let type: DataType;
  if (name === "struct") type = structOf(cursor.list(parseStructField));
  else if (name === "array") type = arrayOf(parseType(cursor).type);
  else {
    const key = parseType(cursor).type;
    cursor.expect(",");
    type = mapOf(key, parseType(cursor).type);
  }
  cursor.expectClosingAngle();
  return type;
}

function parseBaseType(cursor: Cursor): TypeNode {
  const schema = cursor.key(1) === "." ? cursor.peek().value.toLowerCase() : "";
  if (schema === "pg_catalog" || schema === "information_schema") {
    cursor.next();
    cursor.next();
  }
  const { name: typed, quote, position } = cursor.label("a type");
  const name = typed.toLowerCase();
  // Only in quotes or with its schema is `char` the one-letter type of the catalogs.
  const isCatalogs = name === "char" ? quote === '"' || schema !== "" : !SIMPLE_TYPES.has(name);
  const system = schema === "information_schema" ? STANDARD_DOMAINS.get(name) : isCatalogs && CATALOG_TYPES.get(name);
  if (system) return { type: system };
  if (DECIMAL_NAMES.includes(name)) return parseDecimal(cursor, name);
  if (name === "array" || name === "map" || name === "struct") return { type: parseNestedType(cursor, name) };
  const type = SIMPLE_TYPES.get(name);
  if (!type) {
    if (UNSUPPORTED_TYPES.includes(name)) throw unsupported(`the type ${name.toUpperCase()}`, position);
    const hint = didYouMean(name, [...SIMPLE_TYPES.keys(), ...DECIMAL_NAMES], "types");
    throw new SqlError(SqlState.undefinedObject, `type "${typed}" does not exist`, { position, hint });
  }
  if (name === "bytea") return { type, isBytea: true };
  if (name === "double") cursor.accept("precision");
  const isFixedLength = (name === "character" || name === "char") && !cursor.accept("varying");
  if (type === INTERVAL && acceptIntervalUnit(cursor) && cursor.accept("to")) acceptIntervalUnit(cursor);
  const size = cursor.at("(") ? cursor.parenthesized(() => cursor.integer()) : undefined;
  if (name === "timestamp" && cursor.accept("with", "time", "zone")) return { type: TIMESTAMPTZ, secondPlaces: size };
  if (type === TIMESTAMP || type === TIMESTAMPTZ) {
    const ignoresZone = name === "timestamp_ntz" || (name === "timestamp" && cursor.accept("without", "time", "zone"));
    return { type, secondPlaces: size, ignoresZone };
  }
  if (isFixedLength && cursor.options.dialect === "postgres") return { type, maxLength: size ?? 1 };
  if (name === "float" && size !== undefined && size <= 24) return { type: REAL };
  return { type, maxLength: type === STRING ? size : undefined };
}

export function parseType(cursor: Cursor): TypeNode {
  return cursor.nested(() => {
    let node = parseBaseType(cursor);
    while (cursor.accept("[", "]")) {
      cursor.chain();
      node = { type: arrayOf(node.type), isBytea: node.isBytea };
    }
    return node;
  });
}
