// A chunk's statistics, where they can be trusted, as bounds that let a scan skip its row group.
import type { ColumnBounds } from "../../../columns/file-table.ts";
import { allocateLocal } from "../../../columns/memory.ts";
import { isFloat } from "../../../columns/types.ts";
import { compareValues, type Value } from "../../../columns/value.ts";
import { valuesOf } from "../../../columns/vector.ts";
import { Damage } from "../faults.ts";
import { type FileMetadata, Physical, type Statistics } from "../metadata.ts";
import { toVector } from "./convert.ts";
import type { Conversion } from "./leaf-types.ts";
import type { Leaf } from "./schema.ts";

const LONGEST_BOUND_BYTES = 256;

/** The first writers compared everything as signed, which is right only for these. */
const SIGNED: readonly Conversion["from"][] = ["boolean", "signed", "timestamp"];
const ORDERED: readonly Conversion["from"][] = ["unsigned", "float", "float16", "bytes", "bigEndian"];

function hasTrustedOrder({ index, conversion, type }: Leaf, { columnOrders, createdBy = "" }: FileMetadata): boolean {
  const order = columnOrders?.[index];
  if (SIGNED.includes(conversion.from)) return !order || order.typeOrder !== undefined;
  // Before version 4, Arrow compared the bytes of decimals wrongly.
  if (conversion.from === "bigEndian" && /^parquet-cpp(-arrow)? version [0-3]\./.test(createdBy)) return false;
  return ORDERED.includes(conversion.from) && Boolean(order?.typeOrder ?? (isFloat(type) && order?.ieee754TotalOrder));
}

/** Gives nothing for bytes that are no values of the column, such as text that was cut inside a character. */
function decodePair(leaf: Leaf, min: Uint8Array, max: Uint8Array): Value[] {
  const fits = ({ length }: Uint8Array): boolean => length <= LONGEST_BOUND_BYTES && (leaf.width || length) === length;
  if (!fits(min) || !fits(max)) return [];
  const bytes = new Uint8Array(min.length + max.length);
  bytes.set(min);
  bytes.set(max, min.length);
  const offsets = leaf.physical === Physical.bytes ? Int32Array.of(0, min.length, bytes.length) : undefined;
  try {
    return valuesOf(toVector(leaf, { count: 2, bytes, offsets }, allocateLocal));
  } catch (error) {
    if (error instanceof Damage) return [];
    throw error;
  }
}

function rangeOf(leaf: Leaf, statistics: Statistics): Pick<ColumnBounds, "min" | "max"> {
  const { signedMin, signedMax } = SIGNED.includes(leaf.conversion.from) ? statistics : ({} as Statistics);
  const { minValue = signedMin, maxValue = signedMax, nanCount } = statistics;
  const [min, max] = minValue && maxValue ? decodePair(leaf, minValue, maxValue) : [];
  if (min === undefined || Number.isNaN(min) || Number.isNaN(max) || compareValues(min, max) > 0) return {};
  // Statistics leave NaN out, and to us it is the greatest number.
  return isFloat(leaf.type) && nanCount !== 0 ? { min } : { min, max };
}

/** For a leaf that is a whole column. */
export function boundsOf(leaf: Leaf, statistics: Statistics, rows: number, file: FileMetadata): ColumnBounds {
  const counted = leaf.type.kind === "null" ? rows : leaf.definition === 0 ? 0 : (statistics.nullCount ?? -1);
  const nullCount = counted >= 0 && counted <= rows ? counted : undefined;
  const range = hasTrustedOrder(leaf, file) ? rangeOf(leaf, statistics) : {};
  // A chunk that is said to be all NULL, and yet to have a least value, is believed in neither.
  return nullCount === rows && range.min !== undefined ? {} : { ...range, nullCount };
}
