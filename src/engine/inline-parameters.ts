import type { SyntaxOptions } from "../columns/dialect.ts";
import { SqlError, SqlState, unsupported } from "../columns/errors.ts";
import { textFormatter } from "../columns/text.ts";
import { type DataType, typeName } from "../columns/types.ts";
import type { Value } from "../columns/value.ts";
import { tokenize } from "../parser/lexer.ts";
import type { Expr } from "../planner/plan/expression.ts";

/** An escape string means the same under every setting. */
const quoted = (text: string): string => `E'${text.replace(/['\\]/g, "\\$&")}'`;

function literalText(value: Value, type: DataType): string {
  if (type.kind === "null") return "NULL";
  if (type.kind === "map" || type.kind === "struct") throw unsupported("a map or struct parameter in CREATE MODEL");
  if (value === null) return `CAST(NULL AS ${typeName(type)})`;
  if (type.kind === "binary") return `X'${Buffer.from(value as Uint8Array).toString("hex")}'`;
  const text =
    type.kind === "array"
      ? `ARRAY[${(value as Value[]).map((item) => literalText(item, type.element)).join(", ")}]`
      : quoted(textFormatter(type, "UTC")(value));
  return `CAST(${text} AS ${typeName(type)})`;
}

/** The SQL with literals in the place of `$1`, `$2`, …, so that it can be stored and run again. */
export function inlineParameters(sql: string, syntax: SyntaxOptions, parameters: readonly Expr[]): string {
  if (parameters.length === 0) return sql;
  let [text, at] = ["", 0];
  for (const { kind, value, start, end } of tokenize(sql, 0, syntax)) {
    if (kind !== "parameter") continue;
    const parameter = parameters[Number(value) - 1];
    if (parameter?.kind !== "literal")
      throw new SqlError(SqlState.undefinedParameter, `there is no parameter $${value}`);
    text += sql.slice(at, start) + literalText(parameter.value, parameter.type);
    at = end;
  }
  return text + sql.slice(at);
}
