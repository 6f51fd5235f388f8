import type { ObjectName } from "../catalog/entries.ts";
import type { Output, Plan } from "./plan/logical.ts";
import { inputsOf } from "./traverse.ts";

/** A column of a table or a view. */
export interface Origin {
  readonly relation: ObjectName;
  readonly index: number;
}

/**
 * For each column of a bound query, the one that it shows unchanged, if any. `known` has those of the relations that
 * were read, by column id.
 */
export function originsOf({ plan, columns }: Output, known: ReadonlyMap<number, Origin>): (Origin | undefined)[] {
  const copies = new Map<number, number>();
  const waiting: Plan[] = known.size > 0 ? [plan] : [];
  const seen = new Set<Plan>();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (seen.has(node)) continue;
    seen.add(node);
    const assignments = node.kind === "project" ? node.assignments : node.kind === "aggregate" ? node.groups : [];
    for (const { column, expr } of assignments)
      if (expr.kind === "column" && expr.id !== column.id) copies.set(column.id, expr.id);
    if (node.kind !== "union") waiting.push(...inputsOf(node));
  }
  const originOf = (id: number | undefined): Origin | undefined =>
    id === undefined ? undefined : (known.get(id) ?? originOf(copies.get(id)));
  return columns.map(({ id }) => originOf(id));
}
