import { countPartRows } from "../../columns/file-table.ts";
import { countRows } from "../../columns/table.ts";
import { isNumeric } from "../../columns/types.ts";
import { and, conjunctsOf } from "../build-expressions.ts";
import { join } from "../build-plans.ts";
import { joinKeyOf } from "../join-keys.ts";
import { mayFail } from "../may-fail.ts";
import type { Expr } from "../plan/expression.ts";
import type { Plan } from "../plan/logical.ts";
import { idsOf, inputsOf, mapInputs, readsAny, readsOf, readsOnly, remembered } from "../traverse.ts";

/** Tables up to this size are as cheap to hash as to stream, so they stay where the user wrote them. */
const SMALL_TABLE_ROWS = 4096;

/** The rows of the largest table that a plan reads, whatever it filters out. A grouping of it counts as smaller. */
const sourceRows: (plan: Plan) => number = remembered((plan: Plan): number => {
  if (plan.kind === "scan") return plan.parts ? countPartRows(plan.parts.list) : countRows(plan.groups);
  if (plan.kind === "range") return plan.count;
  if (plan.kind === "shared") return sourceRows(plan.source.plan);
  const rows = inputsOf(plan).reduce((most, input) => Math.max(most, sourceRows(input)), 0);
  if (plan.kind === "aggregate") return plan.groups.length === 0 ? 1 : rows / 2;
  return plan.kind === "limit" ? Math.min(plan.limit, rows) : rows;
});

function isFiltered(plan: Plan): boolean {
  return plan.kind === "filter" || (plan.kind === "project" && isFiltered(plan.input));
}

function flatten(plan: Plan, relations: Plan[], conjuncts: Expr[]): void {
  if (plan.kind !== "join" || plan.type !== "inner") {
    relations.push(orderJoins(plan));
    return;
  }
  flatten(plan.left, relations, conjuncts);
  flatten(plan.right, relations, conjuncts);
  conjuncts.push(...conjunctsOf(plan.condition));
}

/**
 * Of the relations that could be joined next: one tied by a number, which is most often an identifier and so adds no
 * rows; then by any key; then by any condition. Among those a filtered one, and then the largest.
 */
function chooseNext(joined: ReadonlySet<number>, relations: readonly Plan[], conjuncts: readonly Expr[]): Plan {
  const open = conjuncts.filter((expr) => readsAny(expr, joined) && !readsOnly(expr, joined));
  const ranks = relations.map((relation) => {
    const ids = idsOf(relation);
    const ties = open.filter((expr) => [...readsOf(expr)].every((id) => joined.has(id) || ids.has(id)));
    const keys = ties.flatMap((expr) => joinKeyOf(expr, joined, ids) ?? []);
    const hasKey = keys.length > 0;
    const hasNumberKey = keys.some(({ left }) => isNumeric(left.type));
    return [
      Number(hasNumberKey),
      Number(hasKey),
      Number(ties.length > 0),
      Number(isFiltered(relation)),
      hasKey ? sourceRows(relation) : 0,
    ];
  });
  const beats = (a: number[], b: number[]): boolean => a.reduce((order, value, i) => order || value - b[i], 0) > 0;
  return relations[ranks.reduce((best, rank, i) => (beats(rank, ranks[best]) ? i : best), 0)];
}

/**
 * Rebuilds each run of inner joins as one chain. The largest table streams through it, and each of the others is
 * hashed, in an order that follows the conditions so that a cross product is made only where the query has one.
 */
export function orderJoins(plan: Plan): Plan {
  if (plan.kind !== "join" || plan.type !== "inner") return mapInputs(plan, orderJoins);
  const relations: Plan[] = [];
  let conjuncts: Expr[] = [];
  flatten(plan, relations, conjuncts);
  const take = (relation: Plan): Plan => relations.splice(relations.indexOf(relation), 1)[0];
  const isLarger = (a: Plan, b: Plan): boolean => sourceRows(a) > Math.max(sourceRows(b), SMALL_TABLE_ROWS);
  let chain = take(relations.reduce((best, relation) => (isLarger(relation, best) ? relation : best)));
  const joined = new Set(idsOf(chain));
  while (relations.length > 0) {
    const next = take(chooseNext(joined, relations, conjuncts));
    for (const id of idsOf(next)) joined.add(id);
    // A condition that may fail waits for the last join, unless it is what this one needs to avoid a cross product.
    const isTie = (expr: Expr): boolean => readsAny(expr, idsOf(next)) && !readsOnly(expr, idsOf(next));
    const applies = (expr: Expr): boolean =>
      readsOnly(expr, joined) && (relations.length === 0 || isTie(expr) || !mayFail(expr));
    chain = join("inner", chain, next, and(conjuncts.filter(applies)));
    conjuncts = conjuncts.filter((expr) => !applies(expr));
  }
  return chain;
}
