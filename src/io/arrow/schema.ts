// Arrow's types as plain data, and how they and ours stand for each other.
import type { FileField } from "../../columns/file-table.ts";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  CATALOG_TYPES,
  catalogNameOf,
  childTypes,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  INT,
  INTERVAL,
  JSON_TEXT,
  JSONB,
  jsonFormOf,
  MAX_DECIMAL_PRECISION,
  mapOf,
  NULL,
  plainType,
  REAL,
  SMALLINT,
  STRING,
  sameType,
  structOf,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
} from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";

// Every `width` is in bytes, and `digits` are those of a second's fraction: 0, 3, 6 or 9.
export type IntType = { readonly kind: "int"; readonly width: number; readonly isSigned: boolean };
export type DecimalType = {
  readonly kind: "decimal";
  readonly width: number;
  readonly precision: number;
  readonly scale: number;
};
export type ClockType = {
  readonly kind: "time" | "duration" | "timestamp" | "instant";
  readonly width: number;
  readonly digits: number;
};
export type FixedWidthType =
  IntType | DecimalType | ClockType | { readonly kind: "float" | "date" | "interval"; readonly width: number };

export type ArrowType =
  | FixedWidthType
  | { readonly kind: "null" | "bool" | "struct" | "runs" | "utf8View" | "binaryView" }
  /** `width` is that of an offset. */
  | { readonly kind: "utf8" | "binary" | "list" | "listView" | "map"; readonly width: number }
  | { readonly kind: "fixedBinary" | "fixedList"; readonly size: number }
  | { readonly kind: "union"; readonly isDense: boolean };

export interface ArrowField {
  readonly name: string;
  /** For a dictionary-coded field, that of the dictionary's entries. */
  readonly type: ArrowType;
  readonly isNullable: boolean;
  readonly children: readonly ArrowField[];
  readonly dictionary?: { readonly id: number; readonly codes: IntType };
  readonly metadata: ReadonlyMap<string, string>;
}

const EXTENSION = "ARROW:extension:name";
const EXTENSION_DETAILS = "ARROW:extension:metadata";
/** Tells apart those of our types that are one type to Arrow. */
const VARIANT = "hunch:type";
const ZERO_BASED = "zero-based";

export const INT32: IntType = { kind: "int", width: 4, isSigned: true };

export const isUuid = ({ type, metadata }: ArrowField): boolean =>
  type.kind === "fixedBinary" && type.size === 16 && metadata.get(EXTENSION) === "arrow.uuid";

/** Arrow's scale may be negative, or above the precision. What has too many digits for us becomes text. */
export function decimalTypeOf({ precision, scale }: DecimalType): DataType {
  const digits = scale < 0 ? precision - scale : Math.max(precision, scale);
  return digits > MAX_DECIMAL_PRECISION ? STRING : decimalOf(digits, Math.max(scale, 0));
}

function storedTypeOf(field: ArrowField): DataType {
  const { type, children } = field;
  switch (type.kind) {
    case "null":
      return NULL;
    case "bool":
      return BOOLEAN;
    case "int":
      return [TINYINT, SMALLINT, INT, BIGINT, decimalOf(20, 0)][Math.log2(type.width) + (type.isSigned ? 0 : 1)];
    case "float":
      return type.width === 8 ? DOUBLE : REAL;
    case "decimal":
      return decimalTypeOf(type);
    case "date":
      return DATE;
    case "timestamp":
      return TIMESTAMP;
    case "instant":
      return TIMESTAMPTZ;
    case "duration":
    case "interval":
      return INTERVAL;
    case "utf8":
    case "utf8View":
      return field.metadata.get(EXTENSION) === "arrow.json" ? JSON_TEXT : STRING;
    case "time":
    case "union":
      return STRING;
    case "binary":
    case "binaryView":
    case "fixedBinary":
      return isUuid(field) ? STRING : BINARY;
    case "list":
    case "listView":
    case "fixedList":
      return arrayOf(typeOf(children[0]));
    case "map":
      return mapOf(typeOf(children[0].children[0]), typeOf(children[0].children[1]));
    case "struct":
      return structOf(children.map((child) => ({ name: child.name, type: typeOf(child) })));
    case "runs":
      return typeOf(children[1]);
  }
}

/** A variant that does not suit what is stored is ignored, since a tool may change a column and keep its metadata. */
export function typeOf(field: ArrowField): DataType {
  const stored = storedTypeOf(field);
  const variant = field.metadata.get(VARIANT);
  if (variant === undefined) return stored;
  if (variant === "jsonb" && jsonFormOf(stored)) return JSONB;
  if (variant === ZERO_BASED && stored.kind === "array") return { ...stored, countsFromZero: true };
  const marked = CATALOG_TYPES.get(variant);
  return marked && sameType(plainType(marked), stored) ? marked : stored;
}

function remarkOn({ type, children }: ArrowField): string | undefined {
  if (type.kind === "union") return "a union, which cannot be read";
  if (type.kind === "time") return "a time of day, as text";
  if (type.kind === "decimal" && decimalTypeOf(type) === STRING)
    return `a decimal of ${type.precision} digits, as text`;
  const hasNanoseconds = "digits" in type ? type.digits === 9 : false;
  return hasNanoseconds ? "nanoseconds cut to microseconds" : children.map(remarkOn).find(Boolean);
}

export function fieldOf(field: ArrowField): FileField {
  const comment = remarkOn(field);
  return { name: field.name, type: typeOf(field), ...(comment && { comment }) };
}

function arrowTypeOf(type: DataType): ArrowType {
  switch (type.kind) {
    case "null":
    case "struct":
      return { kind: type.kind };
    case "boolean":
      return { kind: "bool" };
    case "tinyint":
      return { ...INT32, width: 1 };
    case "smallint":
      return { ...INT32, width: 2 };
    case "int":
      return INT32;
    case "bigint":
      return { ...INT32, width: 8 };
    case "real":
      return { kind: "float", width: 4 };
    case "double":
      return { kind: "float", width: 8 };
    case "decimal":
      return { ...type, width: 16 };
    case "timestamp":
      return { kind: "timestamp", width: 8, digits: 6 };
    case "timestamptz":
      return { kind: "instant", width: 8, digits: 6 };
    case "interval":
      return { kind: "interval", width: 16 };
    case "string":
      return { kind: "utf8", width: 4 };
    case "array":
      return { kind: "list", width: 4 };
    default:
      return { kind: type.kind, width: 4 };
  }
}

function metadataOf(type: DataType): Map<string, string> {
  const metadata = new Map<string, string>();
  if (jsonFormOf(type)) metadata.set(EXTENSION, "arrow.json").set(EXTENSION_DETAILS, "");
  if (jsonFormOf(type) === "jsonb") metadata.set(VARIANT, "jsonb");
  if (type.kind === "array" && type.countsFromZero) metadata.set(VARIANT, ZERO_BASED);
  const catalogName = catalogNameOf(type);
  return catalogName ? metadata.set(VARIANT, catalogName) : metadata;
}

export function childVectors(vector: Vector): readonly Vector[] {
  if (vector.encoding === "list") return [vector.items];
  return vector.encoding === "struct" ? vector.fields : [];
}

/** Text is dictionary-coded where it is so in `samples`, which has a vector for each field if it is given. */
export function arrowFieldsOf(fields: readonly Field[], samples: readonly Vector[] = []): ArrowField[] {
  let dictionaries = 0;
  const convert = ({ name, type }: Field, sample?: Vector): ArrowField => {
    const field = { name, type: arrowTypeOf(type), isNullable: true, metadata: metadataOf(type), children: [] };
    // Readers refuse an extension type, which JSON is, over a dictionary.
    if (sample?.encoding === "dictionary" && !jsonFormOf(type))
      return { ...field, dictionary: { id: dictionaries++, codes: INT32 } };
    const inner = sample ? childVectors(sample) : [];
    if (type.kind === "struct") return { ...field, children: type.fields.map((child, i) => convert(child, inner[i])) };
    if (type.kind === "array") return { ...field, children: [convert({ name: "item", type: type.element }, inner[0])] };
    if (type.kind !== "map") return field;
    const entries = convert({ name: "entries", type: childTypes(type)[0] }, inner[0]);
    const [key, value] = entries.children;
    return {
      ...field,
      children: [{ ...entries, isNullable: false, children: [{ ...key, isNullable: false }, value] }],
    };
  };
  return fields.map((field, i) => convert(field, samples[i]));
}
