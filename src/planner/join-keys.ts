import { sameType } from "../columns/types.ts";
import { comparable } from "./build-expressions.ts";
import { type Expr, isVolatile } from "./plan/expression.ts";
import type { JoinKey } from "./plan/physical.ts";
import { readsOf, readsOnly } from "./traverse.ts";

/** The condition as a key to hash by, if it equates something of each side. */
export function joinKeyOf(
  condition: Expr,
  leftIds: ReadonlySet<number>,
  rightIds: ReadonlySet<number>,
): JoinKey | undefined {
  if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>")) return undefined;
  const [a, b] = condition.args;
  if (!sameType(a.type, b.type) || readsOf(a).size === 0 || readsOf(b).size === 0 || isVolatile(condition))
    return undefined;
  const [left, right] = readsOnly(a, leftIds) ? [a, b] : [b, a];
  if (!readsOnly(left, leftIds) || !readsOnly(right, rightIds)) return undefined;
  return { left: comparable(left), right: comparable(right), nullsMatch: condition.name === "<=>" };
}
