import { restored } from "../build-plans.ts";
import type { Plan, SharedSource } from "../plan/logical.ts";
import { inputsOf, mapInputs, sharedSourcesOf } from "../traverse.ts";

/** Puts a shared plan that has only one reader in that reader's place, where it can stream and take in filters. */
export function inlineShared(root: Plan): Plan {
  const sources = sharedSourcesOf(root);
  if (sources.length === 0) return root;
  const readers = new Map<SharedSource, number>();
  const count = (plan: Plan, runs: number): void => {
    if (plan.kind === "shared") readers.set(plan.source, (readers.get(plan.source) ?? 0) + runs);
    for (const input of inputsOf(plan))
      count(input, plan.kind === "recursive" && input === plan.step.plan ? Infinity : runs);
  };
  for (const plan of [root, ...sources.map((source) => source.plan)]) count(plan, 1);
  const inline = (plan: Plan): Plan =>
    plan.kind === "shared" && readers.get(plan.source) === 1
      ? restored({ plan: inline(plan.source.plan), columns: plan.sources }, plan.columns)
      : mapInputs(plan, inline);
  for (const source of sources) if (readers.get(source) !== 1) source.plan = inline(source.plan);
  return inline(root);
}
