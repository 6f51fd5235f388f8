import type { Plan, PlanOf } from "../plan/logical.ts";
import { mapInputs } from "../traverse.ts";

function sink(limit: PlanOf<"limit">): Plan {
  const { input } = limit;
  if (input.kind === "project" || input.kind === "predict")
    return { ...input, input: sink({ ...limit, input: input.input }) };
  if (input.kind === "rowNumber" && limit.offset === 0)
    return { ...input, input: sink({ ...limit, input: input.input }) };
  if (input.kind !== "sort") return limit;
  const top: Plan = { ...input, limit: Math.min(input.limit ?? Infinity, limit.offset + limit.limit) };
  return limit.offset === 0 ? top : { ...limit, input: top };
}

/** Moves each LIMIT below the work done row by row, and turns a sort under it into a search for the top rows. */
export function pushLimits(given: Plan): Plan {
  const plan = mapInputs(given, pushLimits);
  return plan.kind === "limit" ? sink(plan) : plan;
}
