import type { Dialect } from "../columns/dialect.ts";
import {
  arrayOf,
  BIGINT,
  catalogNameOf,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalOf,
  isDatetime,
  isFloat,
  isInteger,
  isNested,
  isNumeric,
  isReference,
  jsonFormOf,
  MAX_DECIMAL_PRECISION,
  mapOf,
  OID,
  plainType,
  STRING,
  sameType,
  structOf,
} from "../columns/types.ts";

// Spark's ANSI rules for which type two values meet in, and for what a function's argument may be cast to.

const NUMERIC_ORDER = ["tinyint", "smallint", "int", "bigint", "decimal", "real", "double"];
const DATETIME_ORDER = ["date", "timestamp", "timestamptz"];
const INTEGER_DIGITS: Record<string, number> = { null: 1, tinyint: 3, smallint: 5, int: 10, bigint: 20 };

/** PostgreSQL's NUMERIC has room for any value, so under that dialect whole digits give way before these places do. */
export const POSTGRES_KEPT_PLACES = 16;

/** The DECIMAL that holds every value of an integer or decimal type. */
export function asDecimal(type: DataType): DecimalType {
  return type.kind === "decimal" ? type : decimalOf(INTEGER_DIGITS[type.kind], 0);
}

function commonNumeric(a: DataType, b: DataType, dialect: Dialect): DataType {
  if (isFloat(a) || isFloat(b)) return DOUBLE;
  if (isInteger(a) && isInteger(b)) return NUMERIC_ORDER.indexOf(a.kind) > NUMERIC_ORDER.indexOf(b.kind) ? a : b;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const wholeDigits = Math.max(x.precision - x.scale, y.precision - y.scale);
  const room = Math.max(MAX_DECIMAL_PRECISION - wholeDigits, dialect === "postgres" ? POSTGRES_KEPT_PLACES : 0);
  const scale = Math.min(Math.max(x.scale, y.scale), room);
  return decimalOf(Math.min(wholeDigits + scale, MAX_DECIMAL_PRECISION), scale);
}

function commonWithString(other: DataType): DataType | null {
  if (isNumeric(other)) return isInteger(other) ? BIGINT : DOUBLE;
  return isNested(other) ? null : other;
}

function commonNested(a: DataType, b: DataType, dialect?: Dialect): DataType | null {
  if (a.kind === "array" && b.kind === "array") {
    const element = commonType(a.element, b.element, dialect);
    return element && arrayOf(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [commonType(a.key, b.key, dialect), commonType(a.value, b.value, dialect)];
    return key && value && mapOf(key, value);
  }
  if (a.kind !== "struct" || b.kind !== "struct" || a.fields.length !== b.fields.length) return null;
  const types = a.fields.map((field, i) => commonType(field.type, b.fields[i].type, dialect));
  if (!types.every((type) => type !== null)) return null;
  return structOf(a.fields.map(({ name }, i) => ({ name, type: types[i] })));
}

/** A `regclass` meets text as its name, and anything else as its number. */
function unmarked(type: DataType, other: DataType): DataType {
  if (!isReference(type)) return plainType(type);
  return other.kind === "string" ? STRING : OID;
}

/**
 * The type in which values of both are compared or mixed, or null if there is none. The dialect decides only which
 * digits of two decimals are given up when they need more than 38.
 */
export function commonType(a: DataType, b: DataType, dialect: Dialect = "hive"): DataType | null {
  if (sameType(a, b) || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (catalogNameOf(a) || catalogNameOf(b)) {
    const isOid =
      [a, b].some((type) => sameType(type, OID)) && [a, b].every((type) => isInteger(type) || isReference(type));
    return isOid ? OID : commonType(unmarked(a, b), unmarked(b, a), dialect);
  }
  if (isNumeric(a) && isNumeric(b)) return commonNumeric(a, b, dialect);
  if (isDatetime(a) && isDatetime(b)) return DATETIME_ORDER.indexOf(a.kind) > DATETIME_ORDER.indexOf(b.kind) ? a : b;
  if (a.kind === "string" && b.kind === "string") return jsonFormOf(a) === "jsonb" || !jsonFormOf(b) ? a : b;
  if (a.kind === "string" || b.kind === "string") return commonWithString(a.kind === "string" ? b : a);
  return commonNested(a, b, dialect);
}

export function commonTypeOf(types: readonly DataType[], dialect?: Dialect): DataType | null {
  let common: DataType | null = types[0] ?? { kind: "null" };
  for (const type of types) common = common && commonType(common, type, dialect);
  return common;
}

/** How unwelcome it is to pass `from` where `to` is wanted: 0 for a match, and Infinity where a CAST must be written. */
export function coercionCost(from: DataType, to: DataType): number {
  if (sameType(from, to)) return 0;
  if (from.kind === "null" || (from.kind === "string" && to.kind === "string")) return 1;
  if (isReference(from)) return 1 + coercionCost(unmarked(from, to), to);
  for (const order of [NUMERIC_ORDER, DATETIME_ORDER]) {
    const [source, target] = [order.indexOf(from.kind), order.indexOf(to.kind)];
    if (source >= 0 && target >= 0) return target >= source ? 1 + target - source : 20 + source - target;
  }
  if (from.kind === "array" && to.kind === "array") return coercionCost(from.element, to.element);
  if (isNested(from) || isNested(to)) return commonNested(from, to) ? 10 : Infinity;
  if (from.kind === "string") return to.kind === "double" || to.kind === "timestamp" ? 30 : 31;
  return to.kind === "string" ? 40 : Infinity;
}
