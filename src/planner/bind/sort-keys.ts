import { refuseJsonOrder } from "../../functions/text/json/jsonb.ts";
import type { SortItem } from "../../parser/ast.ts";
import { comparable } from "../build-expressions.ts";
import { keyOf } from "../expression-key.ts";
import type { Expr } from "../plan/expression.ts";
import type { SortKey } from "../plan/logical.ts";
import type { Environment } from "./environment.ts";

/** Unless the item says otherwise, NULL is the least value under hive and the greatest under postgres. */
export function sortKeyOf({ expression, descending, nullsFirst }: SortItem, expr: Expr, env: Environment): SortKey {
  refuseJsonOrder(expr.type, expression.position);
  return {
    expr: comparable(expr),
    descending,
    nullsFirst: nullsFirst ?? descending === (env.syntax.dialect === "postgres"),
  };
}

export function bindSortKeys(items: readonly SortItem[], env: Environment): SortKey[] {
  return items.map((item) => sortKeyOf(item, env.binder.expression(item.expression, env), env));
}

export function keyOfSort(keys: readonly SortKey[]): string {
  return keys.map(({ expr, descending, nullsFirst }) => `${keyOf(expr)} ${descending} ${nullsFirst}`).join();
}
