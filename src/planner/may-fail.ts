import { type Expr, someExpr } from "./plan/expression.ts";

const DIVISIONS = new Set(["/", "%", "div", "pmod"]);
const PARTIAL_FUNCTIONS =
  /^(\[\]|element_at|to_(date|timestamp|number).*|make_.*|ln|log.*|sqrt|raise_error|assert_true)$/;

/**
 * Whether the expression refuses some ordinary values, such as a divisor of 0 or text that is no number. Queries rely
 * on an earlier join or HAVING to keep such rows from it. Overflow does not count, or nothing could be moved at all.
 */
export function mayFail(expr: Expr): boolean {
  return someExpr(expr, (part) => {
    if (part.kind !== "call") return false;
    if (DIVISIONS.has(part.name)) return part.args[1].kind !== "literal";
    return part.name === "cast" ? part.args[0].type.kind === "string" : PARTIAL_FUNCTIONS.test(part.name);
  });
}
