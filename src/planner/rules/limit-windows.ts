import { isInteger } from "../../columns/types.ts";
import { conjunctsOf } from "../build-expressions.ts";
import type { Expr } from "../plan/expression.ts";
import type { Plan, PlanOf } from "../plan/logical.ts";
import { mapInputs } from "../traverse.ts";

/** Finding so many rows costs a step for each, so a larger limit is left to the sort. */
const LARGEST_LIMIT = 100;

/** The greatest rank that the condition lets through. */
function limitOf(condition: Expr, { calls }: PlanOf<"window">): number {
  if (condition.kind !== "call" || !["<", "<=", "="].includes(condition.name)) return Infinity;
  const [rank, bound] = condition.args;
  const isRank = rank.kind === "column" && calls.some(({ column }) => column.id === rank.id);
  if (!isRank || bound.kind !== "literal" || !isInteger(bound.type) || typeof bound.value !== "number") return Infinity;
  return Math.max(1, condition.name === "<" ? bound.value - 1 : bound.value);
}

/** Tells a window of ranks that the filter above it keeps only the first few rows of each partition. */
export function limitWindows(given: Plan): Plan {
  const plan = mapInputs(given, limitWindows);
  if (plan.kind !== "filter" || plan.input.kind !== "window") return plan;
  const { input } = plan;
  if (input.orderBy.length === 0 || !input.calls.every(({ name }) => name === "row_number" || name === "rank"))
    return plan;
  const limit = conjunctsOf(plan.condition).reduce((least, each) => Math.min(least, limitOf(each, input)), Infinity);
  return limit <= LARGEST_LIMIT ? { ...plan, input: { ...input, limit } } : plan;
}
