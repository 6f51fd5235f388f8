import { type Expr, someExpr } from "./plan/expression.ts";

const DIVISIONS = new Set(["/", "%", "div", "pmod"]);
const PARTIAL_FUNCTIONS =
  /^(\[\]|element_at|to_(date|timestamp|number).*|make_.*|ln|log.*|sqrt|raise_error|assert_true)$/;
const LOOKS_UP_NAMES = /^(::regclass|has_.*_privilege|pg_.*_size|pg_get_viewdef)$/;

/**
 * Whether the expression refuses some ordinary values, such as a divisor of 0 or text that is no number. Queries rely
 * on an earlier join or HAVING to keep such rows from it. Overflow does not count, or nothing could be moved at all.
 */
export function mayFail(expr: Expr): boolean {
  return someExpr(expr, (part) => {
    if (part.kind !== "call") return false;
    if (DIVISIONS.has(part.name)) return part.args[1].kind !== "literal";
    if (LOOKS_UP_NAMES.test(part.name))
      return part.args.some((arg) => arg.kind !== "literal" && arg.type.kind !== "bigint");
    return part.name === "cast" ? part.args[0].type.kind === "string" : PARTIAL_FUNCTIONS.test(part.name);
  });
}
