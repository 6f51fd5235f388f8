import { typeName } from "../columns/types.ts";
import { valueKey } from "../columns/value.ts";
import { columnRef, type Expr, someExpr, substitute } from "./plan/expression.ts";
import { remembered } from "./traverse.ts";

let subqueries = 0;
const planNumber = remembered(() => subqueries++);

/** Parameters are renumbered from their place, so that two lambdas written alike have one key. */
function withPlainParameters(expr: Expr & { kind: "lambda" | "let" }): readonly Expr[] {
  let inner = 0;
  for (const arg of expr.args) {
    someExpr(arg, (part) => {
      if (part.kind === "lambda" || part.kind === "let") inner += part.parameters.length;
      return false;
    });
  }
  const renamed = new Map(
    expr.parameters.map((column, i) => [column.id, columnRef({ ...column, id: -1 - inner - i })]),
  );
  return expr.args.map((arg) => substitute(arg, renamed));
}

function headOf(expr: Expr): string {
  switch (expr.kind) {
    case "column":
      return `#${expr.id}`;
    case "literal":
      return `${Object.is(expr.value, -0) ? "-0" : valueKey(expr.value)}:${typeName(expr.type)}`;
    case "call":
      return `${expr.name}:${typeName(expr.type)}:${expr.call.context.dialect}:${expr.volatileId ?? ""}`;
    case "in":
      return `in${valueKey([...expr.values])}`;
    case "subquery":
      return `subquery${planNumber(expr.plan)}`;
    default:
      return expr.kind;
  }
}

/** Text that is the same for two expressions only if they compute the same thing. */
export const keyOf: (expr: Expr) => string = remembered((expr: Expr) => {
  const args = expr.kind === "lambda" || expr.kind === "let" ? withPlainParameters(expr) : expr.args;
  return args.length === 0 ? headOf(expr) : `${headOf(expr)}(${args.map(keyOf).join(",")})`;
});
