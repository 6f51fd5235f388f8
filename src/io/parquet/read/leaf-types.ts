// Which of our types a primitive column gets, and how its values get there.
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  INTERVAL,
  MAX_DECIMAL_PRECISION,
  NULL,
  REAL,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
} from "../../../columns/types.ts";
import { type Annotation, annotationOf } from "../annotations.ts";
import { Damage } from "../faults.ts";
import type { ReadOptions } from "../format.ts";
import { Physical, type SchemaElement, type TimeUnit } from "../metadata.ts";

export type Conversion =
  | { readonly from: "boolean" | "signed" | "unsigned" | "float" | "float16" | "bytes" | "bigEndian" }
  | { readonly from: "int96" | "uuid" | "interval" | "null" }
  /** `digits` are those of a second's fraction. */
  | { readonly from: "timestamp" | "time"; readonly digits: number }
  | { readonly from: "wideDecimal"; readonly scale: number };

export interface LeafType {
  readonly type: DataType;
  readonly conversion: Conversion;
  readonly comment?: string;
}

/** Far more than any writer's: Arrow's widest decimals have 76. */
const MOST_DECIMAL_DIGITS = 300;

const SIGNED_TYPES: Record<number, DataType> = { 8: TINYINT, 16: SMALLINT };
const UNSIGNED_TYPES: Record<number, DataType> = { 8: SMALLINT, 16: INT };

const digitsOf = ({ millis, micros, nanos }: TimeUnit): number | undefined =>
  (millis && 3) ?? (micros && 6) ?? (nanos && 9);

function decimalType({ precision, scale }: NonNullable<Annotation["decimal"]>, from: "signed" | "bigEndian"): LeafType {
  if (precision < 1 || precision > MOST_DECIMAL_DIGITS || scale < 0 || scale > precision)
    throw new Damage(`there is no type DECIMAL(${precision},${scale})`);
  if (precision <= MAX_DECIMAL_PRECISION) return { type: decimalOf(precision, scale), conversion: { from } };
  if (from === "signed") throw new Damage(`an integer cannot hold ${precision} digits`);
  return {
    type: STRING,
    conversion: { from: "wideDecimal", scale },
    comment: `DECIMAL(${precision},${scale}), as text`,
  };
}

function integerType({ integer, decimal, date, time, timestamp }: Annotation, isLong: boolean): LeafType {
  if (decimal) return decimalType(decimal, "signed");
  if (date && !isLong) return { type: DATE, conversion: { from: "signed" } };
  const digits = digitsOf((time ?? timestamp)?.unit ?? {});
  if (time && digits) return { type: STRING, conversion: { from: "time", digits }, comment: "a time of day, as text" };
  if (timestamp && digits && isLong) {
    const comment = digits > 6 ? "nanoseconds, cut to microseconds" : undefined;
    return {
      type: timestamp.isAdjustedToUTC ? TIMESTAMPTZ : TIMESTAMP,
      conversion: { from: "timestamp", digits },
      comment,
    };
  }
  if (integer && !integer.isSigned) {
    const type = isLong ? decimalOf(20, 0) : (UNSIGNED_TYPES[integer.bitWidth] ?? BIGINT);
    return { type, conversion: { from: "unsigned" }, comment: `unsigned, of ${integer.bitWidth} bits` };
  }
  return { type: isLong ? BIGINT : (SIGNED_TYPES[integer?.bitWidth ?? 32] ?? INT), conversion: { from: "signed" } };
}

/** `width` is 0 if it varies. */
function bytesType(annotation: Annotation, width: number, options: ReadOptions): LeafType {
  if (annotation.decimal) return decimalType(annotation.decimal, "bigEndian");
  if (annotation.uuid && width === 16)
    return { type: STRING, conversion: { from: "uuid" }, comment: "a UUID, as text" };
  if (annotation.float16 && width === 2) return { type: REAL, conversion: { from: "float16" } };
  if (annotation.interval && width === 12) return { type: INTERVAL, conversion: { from: "interval" } };
  if (annotation.json) return { type: STRING, conversion: { from: "bytes" }, comment: "JSON, as text" };
  const isText = annotation.string || annotation.enum || (options.binary_as_string && width === 0 && !annotation.bson);
  return { type: isText ? STRING : BINARY, conversion: { from: "bytes" } };
}

/** An annotation that we do not know, or that does not suit the physical type, leaves the values as they are stored. */
export function leafTypeOf(element: SchemaElement, width: number, options: ReadOptions): LeafType {
  const annotation = annotationOf(element);
  if (annotation.unknown) return { type: NULL, conversion: { from: "null" } };
  switch (element.type) {
    case Physical.boolean:
      return { type: BOOLEAN, conversion: { from: "boolean" } };
    case Physical.int32:
    case Physical.int64:
      return integerType(annotation, element.type === Physical.int64);
    case Physical.int96:
      return { type: TIMESTAMP, conversion: { from: "int96" }, comment: "INT96 nanoseconds, cut to microseconds" };
    case Physical.float:
    case Physical.double:
      return { type: element.type === Physical.float ? REAL : DOUBLE, conversion: { from: "float" } };
    default:
      return bytesType(annotation, width, options);
  }
}
