import { type Expr, substitute } from "../plan/expression.ts";
import type { Plan, PlanOf } from "../plan/logical.ts";
import { mapInputs } from "../traverse.ts";

const isFree = (expr: Expr): boolean => expr.kind === "column" || expr.kind === "literal";

/** Whether merging would compute nothing more often than before. */
function canMerge(outer: PlanOf<"project">, sources: ReadonlyMap<number, Expr>): boolean {
  if ([...sources.values()].every(isFree)) return true;
  const read = outer.assignments.flatMap(({ expr }) => (expr.kind === "column" ? [expr.id] : []));
  return outer.assignments.every(({ expr }) => isFree(expr)) && new Set(read).size === read.length;
}

/** Makes one projection of two in a row, where either of them only renames and drops columns. */
export function mergeProjections(given: Plan): Plan {
  const plan = mapInputs(given, mergeProjections);
  if (plan.kind !== "project" || plan.input.kind !== "project") return plan;
  const sources = new Map(plan.input.assignments.map(({ column, expr }) => [column.id, expr]));
  if (!canMerge(plan, sources)) return plan;
  return {
    ...plan,
    input: plan.input.input,
    assignments: plan.assignments.map(({ column, expr }) => ({ column, expr: substitute(expr, sources) })),
  };
}
