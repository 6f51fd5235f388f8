import { type DataType, isFloat, isNumeric } from "../../columns/types.ts";
import { toExact, type Value } from "../../columns/value.ts";
import { labelText } from "../labels.ts";

const INTEGER_BITS: Partial<Record<DataType["kind"], number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

/** Whether this is a value, in its canonical form, of a type that labels may have. */
export function isLabelValue(value: unknown, type: DataType): boolean {
  if (type.kind === "string" || type.kind === "boolean") return typeof value === type.kind;
  if (isFloat(type))
    return typeof value === "number" && (type.kind === "double" || Object.is(Math.fround(value), value));
  if (typeof value !== "bigint" && !Number.isInteger(value)) return false;
  const whole = BigInt(value as number | bigint);
  if (toExact(whole) !== value) return false;
  if (type.kind === "decimal") return (whole < 0n ? -whole : whole) < 10n ** BigInt(type.precision);
  const bits = INTEGER_BITS[type.kind];
  return bits !== undefined && BigInt.asIntN(bits, whole) === whole;
}

function readLabel(text: string, type: DataType): Value {
  if (isFloat(type)) return type.kind === "real" ? Math.fround(Number(text)) : Number(text);
  const scale = type.kind === "decimal" ? type.scale : 0;
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  return whole === undefined || fraction.length > scale ? null : toExact(BigInt(whole + fraction.padEnd(scale, "0")));
}

/** The same label in another type of its kind, or null if that type cannot hold it. */
export function convertLabel(value: Value, from: DataType, to: DataType): Value {
  if (!isNumeric(to)) return value;
  const text = labelText(value, from);
  const converted = readLabel(text, to);
  return isLabelValue(converted, to) && labelText(converted, to) === text ? converted : null;
}
