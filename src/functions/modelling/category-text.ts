import { formatDecimal, formatTimestamp, shortestReal, textFormatter } from "../../columns/text.ts";
import { type DataType, MAX_DECIMAL_PRECISION } from "../../columns/types.ts";
import type { Exact, Value } from "../../columns/value.ts";
import { labelText } from "../../ml/labels.ts";

const BIGINT_BOUND = 2 ** 63;

/** As an equal integer or DECIMAL is written, which is never with an exponent. */
function floatText(value: number, shorten: (value: number) => number): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  if (Number.isInteger(value) && Math.abs(value) <= BIGINT_BOUND) return String(BigInt(value));
  const text = String(shorten(value));
  if (!text.includes("e")) return text;
  const [, whole, fraction = "", exponent] = /^(-?\d)\.?(\d+)?e(.+)$/.exec(text) as RegExpExecArray;
  if (Math.abs(Number(exponent)) > MAX_DECIMAL_PRECISION) return text;
  const scale = fraction.length - Number(exponent);
  return scale > 0 ? formatDecimal(BigInt(whole + fraction), scale) : whole + fraction + "0".repeat(-scale);
}

/**
 * Names the category of a value that is not NULL. A model may be scored on another type than it was trained on, and in
 * another time zone, so equal values have one name whatever their types.
 */
export function categoryNamer(type: DataType): (value: Value) => string {
  switch (type.kind) {
    case "double":
      return (value) => floatText(value as number, Number);
    case "real":
      return (value) => floatText(value as number, shortestReal);
    case "timestamp":
    case "timestamptz":
      return (value) => formatTimestamp(value as Exact).replace(/ 00:00:00(?!\.)/, "");
    case "date":
    case "binary":
    case "interval":
      return textFormatter(type, "UTC");
    default:
      return (value) => labelText(value, type);
  }
}
