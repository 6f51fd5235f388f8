import { type Formatter, formatTimestamp, shortestReal, textFormatter } from "../../columns/text.ts";
import { timeZoneNamed } from "../../columns/time-zone.ts";
import { catalogNameOf, type DataType } from "../../columns/types.ts";
import type { Exact, Value } from "../../columns/value.ts";
import type { CallContext } from "../declaration.ts";

/** Java's layout: `1.0`, `0.001`, `1.0E7`. */
export function formatJavaDouble(value: number): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [digits, exponent] = value.toExponential().split("e");
  return `${digits.includes(".") ? digits : `${digits}.0`}E${Number(exponent)}`;
}

function sparkFormatter(type: DataType, context: CallContext): Formatter {
  if (catalogNameOf(type)) return textFormatter(type, context.timeZone);
  const inner = (innerType: DataType): Formatter => {
    const format = sparkFormatter(innerType, context);
    return (value) => (value === null ? "null" : format(value));
  };
  switch (type.kind) {
    case "boolean":
      return String;
    case "double":
      return (value) => formatJavaDouble(value as number);
    case "real":
      return (value) => formatJavaDouble(shortestReal(value as number));
    case "binary":
      return (value) => Buffer.from(value as Uint8Array).toString("utf8");
    case "timestamptz":
      return (value) => formatTimestamp(timeZoneNamed(context.timeZone).toLocal(value as Exact));
    case "array": {
      const element = inner(type.element);
      return (value) => `[${(value as Value[]).map(element).join(", ")}]`;
    }
    case "map": {
      const [key, item] = [inner(type.key), inner(type.value)];
      return (value) => `{${(value as Value[][]).map((pair) => `${key(pair[0])} -> ${item(pair[1])}`).join(", ")}}`;
    }
    case "struct": {
      const fields = type.fields.map((field) => inner(field.type));
      return (value) => `{${(value as Value[]).map((item, i) => fields[i](item)).join(", ")}}`;
    }
    default:
      return textFormatter(type, context.timeZone);
  }
}

/** What CAST(value AS STRING) gives for a value other than NULL. */
export function stringCaster(type: DataType, context: CallContext): Formatter {
  const isPostgresStyle = context.dialect === "postgres" && type.kind !== "boolean";
  return isPostgresStyle ? textFormatter(type, context.timeZone) : sparkFormatter(type, context);
}
