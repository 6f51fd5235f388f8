import { unsupported } from "../../columns/errors.ts";
import type { Formatter } from "../../columns/text.ts";
import { type DataType, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { stringCaster } from "../casts/to-string.ts";
import { type CallContext, scalar } from "../declaration.ts";
import { jsonWriter } from "./json/to-json.ts";

function fieldWriter(type: DataType, context: CallContext): Formatter {
  if (type.kind === "binary")
    throw unsupported("to_csv of a BINARY field", undefined, "Pass it through hex or base64.");
  if (!type.kind.startsWith("timestamp")) return stringCaster(type, context);
  const quoted = jsonWriter(type, context);
  return (value) => quoted(value).slice(1, -1);
}

/** A line that began with `#` could be taken for a comment. */
function quoteIfNeeded(text: string, isFirst: boolean): string {
  const needsQuotes = /^$|[,"\r\n]/.test(text) || (isFirst && text[0] === "#");
  return needsQuotes ? `"${text.replace(/["\\]/g, "\\$&")}"` : text;
}

export const toCsv = scalar({
  name: "to_csv",
  syntax: "to_csv(struct)",
  description: "The fields as a line of CSV, as Spark writes it: text is trimmed, and a backslash escapes a quote.",
  example: ["to_csv(struct(7, NULL, 'a,b'))", '7,,"a,b"'],
  resolve: ({ types, context }) => {
    const [row] = types;
    if (row?.kind !== "struct") return null;
    if (types.length > 1) throw unsupported("to_csv with options");
    const writers = row.fields.map(({ type }) => fieldWriter(type, context));
    const field = (value: Value, i: number): string =>
      value === null ? "" : quoteIfNeeded(writers[i](value).trim(), i === 0);
    return { parameters: types, result: STRING, apply: (values: Value[]) => values.map(field).join(",") || null };
  },
});
