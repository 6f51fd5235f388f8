// A query that only computes one row from its parameters, such as a PREDICT for an application, can be planned once for
// all their values: they become the columns of a table of one row.
import { isNested } from "../columns/types.ts";
import { ONE_ROW, passOn } from "./build-plans.ts";
import { type Column, type Expr, isVolatile, someExpr } from "./plan/expression.ts";
import type { Plan } from "./plan/logical.ts";
import { exprsOf } from "./traverse.ts";

/** These mean the same for a column as for a constant, unless decimals take their digits from it. */
const INDIFFERENT_CALLS = new Set(["cast", "+", "-", "*", "/", "=", "<>", "<", "<=", ">", ">="]);

function treatsAlike(expr: Expr, ids: ReadonlySet<number>): boolean {
  const mentions = (arg: Expr): boolean => someExpr(arg, (part) => part.kind === "column" && ids.has(part.id));
  return !someExpr(expr, (part) => {
    if (part.kind === "subquery" || part.kind === "rowNumber" || part.kind === "lambda") return true;
    if (!part.args.some(mentions)) return false;
    if (part.type.kind === "decimal" && part.args.some((arg) => arg.type.kind !== "decimal")) return true;
    return part.kind === "call" && !INDIFFERENT_CALLS.has(part.name);
  });
}

/** The plan, which was bound with `parameters` as columns, over a scan that gives them; or null if it is no such query. */
export function overParameters(root: Plan, parameters: readonly Column[]): Plan | null {
  if (parameters.some(({ type }) => isNested(type))) return null;
  const ids = new Set(parameters.map(({ id }) => id));
  const rewrite = (plan: Plan): Plan | null => {
    if (plan === ONE_ROW && plan.kind === "scan")
      return { ...plan, columns: parameters, indexes: parameters.map((_, index) => index) };
    if (plan.kind !== "project" && plan.kind !== "filter" && plan.kind !== "predict") return null;
    const input = rewrite(plan.input);
    if (!input || !exprsOf(plan).every((expr) => !isVolatile(expr) && treatsAlike(expr, ids))) return null;
    if (plan.kind !== "project") return { ...plan, input };
    const missing = parameters.filter(({ id }) => !plan.assignments.some(({ column }) => column.id === id));
    return { ...plan, input, assignments: [...plan.assignments, ...missing.map(passOn)] };
  };
  return rewrite(root);
}
