import { isNumeric } from "../../columns/types.ts";
import { and, conjunctsOf } from "../build-expressions.ts";
import { join } from "../build-plans.ts";
import { estimatedRows, rowsOfKeyedJoin, sourceRows } from "../estimates.ts";
import { joinKeyOf } from "../join-keys.ts";
import { mayFail } from "../may-fail.ts";
import type { Expr } from "../plan/expression.ts";
import type { Plan } from "../plan/logical.ts";
import { idsOf, mapInputs, readsAny, readsOf, readsOnly } from "../traverse.ts";

/** Tables up to this size are as cheap to hash as to stream, so they stay where the user wrote them. */
const SMALL_TABLE_ROWS = 4096;

/** The side with the larger table is hashed only if it seems this many times smaller, since a wrong guess costs more there. */
const DOUBT = 2;

function isFiltered(plan: Plan): boolean {
  return plan.kind === "filter" || (plan.kind === "project" && isFiltered(plan.input));
}

function flatten(plan: Plan, relations: Plan[], conjuncts: Expr[]): void {
  if (plan.kind !== "join" || plan.type !== "inner") {
    relations.push(plan);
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

/** The largest table, and then the others in an order that follows the conditions. */
function inChainOrder(given: readonly Plan[], conjuncts: readonly Expr[], smallRows: number): Plan[] {
  const relations = [...given];
  const take = (relation: Plan): Plan => relations.splice(relations.indexOf(relation), 1)[0];
  const isLarger = (a: Plan, b: Plan): boolean => sourceRows(a) > Math.max(sourceRows(b), smallRows);
  const chain = [take(relations.reduce((best, relation) => (isLarger(relation, best) ? relation : best)))];
  const joined = new Set(idsOf(chain[0]));
  while (relations.length > 0) {
    chain.push(take(chooseNext(joined, relations, conjuncts)));
    for (const id of idsOf(chain[chain.length - 1])) joined.add(id);
  }
  return chain;
}

type Edge = readonly [Plan, Plan];

/**
 * Ties each relation to the largest one before it that it shares a key with. Other keys, such as the country that a
 * customer and a supplier share, most likely repeat on both sides, and so never lead to a join by themselves.
 */
function keyEdges(chain: readonly Plan[], conjuncts: readonly Expr[]): Edge[] {
  return chain.flatMap((relation, index): Edge[] => {
    const own = conjuncts.filter((expr) => readsAny(expr, idsOf(relation)));
    const [parent] = chain
      .slice(0, index)
      .filter((other) => own.some((expr) => joinKeyOf(expr, idsOf(other), idsOf(relation))))
      .sort((a, b) => sourceRows(b) - sourceRows(a));
    return parent ? [[parent, relation]] : [];
  });
}

/** Some relations, joined. */
interface Tree {
  readonly plan: Plan;
  readonly rows: number;
}

/**
 * Rebuilds each run of inner joins. Of the joins by keys, the one that seems to give the fewest rows is made first, and
 * hashes its smaller side. What is left, and tables too small to matter, make a chain, so that there is a cross product
 * only where the query has one.
 */
export function orderJoins(plan: Plan, smallRows = SMALL_TABLE_ROWS): Plan {
  const orderInside = (input: Plan): Plan => orderJoins(input, smallRows);
  if (plan.kind !== "join" || plan.type !== "inner") return mapInputs(plan, orderInside);
  const relations: Plan[] = [];
  let conjuncts: Expr[] = [];
  flatten(plan, relations, conjuncts);
  const chain = inChainOrder(relations.map(orderInside), conjuncts, smallRows);
  const trees = new Map<Plan, Tree>(chain.map((each) => [each, { plan: each, rows: estimatedRows(each) }]));
  const treeOf = (relation: Plan): Tree => trees.get(relation) as Tree;
  let joinsLeft = chain.length - 1;

  const merge = (streamed: Tree, hashed: Tree, rows: number): void => {
    const [isLast, hashedIds] = [--joinsLeft === 0, idsOf(hashed.plan)];
    const both = new Set([...idsOf(streamed.plan), ...hashedIds]);
    // A condition that may fail waits for the last join, unless it is what this one needs to avoid a cross product.
    const isTie = (expr: Expr): boolean => readsAny(expr, hashedIds) && !readsOnly(expr, hashedIds);
    const applies = (expr: Expr): boolean => readsOnly(expr, both) && (isLast || isTie(expr) || !mayFail(expr));
    const merged = { plan: join("inner", streamed.plan, hashed.plan, and(conjuncts.filter(applies))), rows };
    conjuncts = conjuncts.filter((expr) => !applies(expr));
    for (const [relation, tree] of trees) if (tree === streamed || tree === hashed) trees.set(relation, merged);
  };

  const rowsOf = (edge: Edge): number => rowsOfKeyedJoin(treeOf(edge[0]).rows, treeOf(edge[1]).rows, edge);
  const edges = new Set(sourceRows(chain[0]) > smallRows ? keyEdges(chain, conjuncts) : []);
  while (edges.size > 0) {
    const edge = [...edges].reduce((best, each) => (rowsOf(each) < rowsOf(best) ? each : best));
    edges.delete(edge);
    const [larger, smaller] = edge.map(treeOf).sort((a, b) => sourceRows(b.plan) - sourceRows(a.plan));
    const swaps = smaller.rows > Math.max(DOUBT * larger.rows, smallRows);
    merge(swaps ? smaller : larger, swaps ? larger : smaller, rowsOf(edge));
  }
  for (const relation of chain) if (treeOf(relation) !== treeOf(chain[0])) merge(treeOf(chain[0]), treeOf(relation), 0);
  return treeOf(chain[0]).plan;
}
