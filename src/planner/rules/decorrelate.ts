import { unsupported } from "../../columns/errors.ts";
import { BIGINT } from "../../columns/types.ts";
import { valueAt } from "../../columns/vector.ts";
import { overloadOf } from "../../functions/registry.ts";
import { and, callScalar, coalesce, conjunctsOf } from "../build-expressions.ts";
import {
  allNotDistinct,
  assign,
  distinct,
  extend,
  filter,
  join,
  numberRows,
  passOn,
  project,
  refs,
  renamed,
  restored,
  share,
} from "../build-plans.ts";
import { newColumn } from "../ids.ts";
import { type Column, columnRef, type Expr, isVolatile, literal, substitute } from "../plan/expression.ts";
import type { Output, Plan, PlanOf } from "../plan/logical.ts";
import { checkPlanSize, MAX_CORRELATED_OPERATORS } from "../plan-size.ts";
import { columnsOf, idsOf, mapExprs, outerReadsOf, readsAny, readsOf } from "../traverse.ts";

/*
 * Turns a join whose right side reads the left side's columns into ordinary joins.
 *
 * Most often those columns appear only in filters, which are lifted into the join's condition. Otherwise the right side
 * is computed once for each distinct combination of them, the "domain". For
 *
 *   SELECT * FROM t WHERE x > (SELECT avg(y) FROM u WHERE u.k = t.k)
 *
 * the domain is the distinct values d of t.k. It is joined in at the bottom of the subquery, which makes the filter
 * u.k = d, and each operator above keeps the values of d apart: the aggregate groups by d. Last, t joins on t.k <=> d.
 */

const dependsOn = (plan: Plan, ids: ReadonlySet<number>): boolean => [...outerReadsOf(plan)].some((id) => ids.has(id));

/** The plan without the conditions that read `outer`, and those conditions; or null if `outer` is read elsewhere. */
function liftFilters(plan: Plan, outer: ReadonlySet<number>): { plan: Plan; lifted: Expr[] } | null {
  if (!dependsOn(plan, outer)) return { plan, lifted: [] };
  if (plan.kind === "join" && plan.type === "inner") {
    const [left, right] = [liftFilters(plan.left, outer), liftFilters(plan.right, outer)];
    return (
      left &&
      right &&
      splitOff(join("inner", left.plan, right.plan), plan.condition, [...left.lifted, ...right.lifted], outer)
    );
  }
  if (plan.kind !== "filter" && plan.kind !== "project") return null;
  const below = liftFilters(plan.input, outer);
  if (!below) return null;
  if (plan.kind === "filter") return splitOff(below.plan, plan.condition, below.lifted, outer);
  // A computed column might fail on the rows that a lifted filter would have kept from it.
  if (plan.assignments.some(({ expr }) => readsAny(expr, outer) || (expr.kind !== "column" && expr.kind !== "literal")))
    return null;
  const wanted = columnsOf(below.plan).filter(
    ({ id }) => !idsOf(plan).has(id) && below.lifted.some((expr) => readsOf(expr).has(id)),
  );
  return { plan: project(below.plan, [...plan.assignments, ...wanted.map(passOn)]).plan, lifted: below.lifted };
}

function splitOff(
  input: Plan,
  condition: Expr,
  lifted: readonly Expr[],
  outer: ReadonlySet<number>,
): { plan: Plan; lifted: Expr[] } {
  const conjuncts = conjunctsOf(condition);
  const moves = (expr: Expr): boolean => readsAny(expr, outer) || isVolatile(expr);
  return {
    plan: filter(
      input,
      conjuncts.filter((expr) => !moves(expr)),
    ),
    lifted: [...lifted, ...conjuncts.filter(moves)],
  };
}

interface Domain {
  readonly outer: readonly Column[];
  readonly ids: ReadonlySet<number>;
  read(): Output;
}

/** A plan's rows for all values of the domain at once; `keys` says which value a row is for. */
interface Keyed {
  readonly plan: Plan;
  readonly keys: readonly Column[];
}

function withKeysForOuter<P extends Plan>(plan: P, keys: readonly Column[], domain: Domain): P {
  const replacements = new Map(domain.outer.map((column, i) => [column.id, columnRef(keys[i])]));
  return mapExprs(plan, (expr) => substitute(expr, replacements)) as P;
}

function keyAggregate(plan: PlanOf<"aggregate">, keys: readonly Column[], domain: Domain): Keyed {
  const groups = keys.map((key) => assign(key.name, columnRef(key)));
  const groupKeys = groups.map(({ column }) => column);
  if (plan.groups.length > 0) return { plan: { ...plan, groups: [...plan.groups, ...groups] }, keys: groupKeys };
  // Without GROUP BY there is a row even for a value that no row has, and its count is 0, not NULL.
  const calls = plan.calls.map((call) => ({ ...call, column: newColumn(call.column) }));
  const all = domain.read();
  const joined = join("left", all.plan, { ...plan, groups, calls }, allNotDistinct(all.columns, groupKeys));
  const results = calls.map((call, i) => {
    const ofNoRows = literal(valueAt(overloadOf("aggregate", call).create().finish(1), 0), call.column.type);
    return { column: plan.calls[i].column, expr: coalesce([columnRef(call.column), ofNoRows]) };
  });
  return { plan: project(joined, [...results, ...all.columns.map(passOn)]).plan, keys: all.columns };
}

/** Numbering within each key keeps the order in which the rows arrive, so a sort below still decides which are first. */
function keyLimit({ input, limit, offset }: PlanOf<"limit">, keys: readonly Column[]): Plan {
  const { plan, column } = numberRows(input, refs(keys));
  const compared = (operator: string, bound: number): Expr =>
    callScalar(operator, [columnRef(column), literal(Math.min(bound, Number.MAX_SAFE_INTEGER), BIGINT)]);
  return filter(plan, [compared(">", offset), compared("<=", offset + limit)]);
}

function keyJoin(plan: PlanOf<"join">, domain: Domain): Keyed {
  if (plan.type === "inner" && !dependsOn(plan.left, domain.ids) && dependsOn(plan.right, domain.ids)) {
    const right = keyed(plan.right, domain);
    return { plan: withKeysForOuter({ ...plan, right: right.plan }, right.keys, domain), keys: right.keys };
  }
  const left = keyed(plan.left, domain);
  const joined = withKeysForOuter({ ...plan, left: left.plan }, left.keys, domain);
  if (plan.type !== "full" && !dependsOn(plan.right, domain.ids)) return { plan: joined, keys: left.keys };
  const right = keyed(plan.right, domain);
  const both = {
    ...joined,
    right: right.plan,
    condition: and([allNotDistinct(left.keys, right.keys), joined.condition]),
  };
  if (plan.type !== "full") return { plan: both, keys: left.keys };
  const merged = left.keys.map((key, i) => assign(key.name, coalesce(refs([key, right.keys[i]]))));
  return { plan: extend(both, merged), keys: merged.map(({ column }) => column) };
}

/** The keys travel in the working table, so each step goes on from the rows of the same value. */
function keyRecursion(plan: PlanOf<"recursive">, domain: Domain): Keyed {
  const keys = domain.outer.map(newColumn);
  const step = keyedOutput(plan.step, { ...domain, ids: new Set([...domain.ids, plan.id]) });
  return {
    plan: { ...plan, anchor: keyedOutput(plan.anchor, domain), step, columns: [...plan.columns, ...keys] },
    keys,
  };
}

function keyedOutput({ plan, columns }: Output, domain: Domain): Output {
  const branch = keyed(plan, domain);
  return { plan: branch.plan, columns: [...columns, ...branch.keys] };
}

function keyed(plan: Plan, domain: Domain): Keyed {
  if (!dependsOn(plan, domain.ids)) {
    const all = domain.read();
    return { plan: join("inner", plan, all.plan), keys: all.columns };
  }
  if (plan.kind === "join") return keyJoin(plan, domain);
  if (plan.kind === "recursive") return keyRecursion(plan, domain);
  if (plan.kind === "union" || plan.kind === "working") {
    const keys = domain.outer.map(newColumn);
    const columns = [...plan.columns, ...keys];
    if (plan.kind === "working") return { plan: { ...plan, columns }, keys };
    return { plan: { ...plan, inputs: plan.inputs.map((input) => keyedOutput(input, domain)), columns }, keys };
  }
  if (!("input" in plan) || plan.kind === "report") {
    throw unsupported(
      `${plan.kind === "report" ? plan.use.report.toUpperCase() : "a query"} that reads columns of an enclosing query`,
    );
  }
  const { plan: input, keys } = keyed(plan.input, domain);
  const node = withKeysForOuter({ ...plan, input }, keys, domain);
  switch (node.kind) {
    case "project":
      return { plan: { ...node, assignments: [...node.assignments, ...keys.map(passOn)] }, keys };
    case "aggregate":
      return keyAggregate(node, keys, domain);
    case "limit":
      return { plan: keyLimit(node, keys), keys };
    case "rowNumber":
      return { plan: numberRows(input, refs(keys), [], node.column).plan, keys };
    case "window":
      return { plan: { ...node, partitionBy: [...refs(keys), ...node.partitionBy] }, keys };
    default:
      return { plan: node, keys };
  }
}

/** The left side, and a plan with at least the values that it has in the columns `outer`. */
function splitLeft(left: Plan, outer: readonly Column[], origin: Plan): { left: Plan; values: Output } {
  // A side that reads an enclosing row is copied for each reader. If the copy took in the joins of earlier subqueries,
  // each further subquery would multiply the plan's size.
  if (outerReadsOf(left).size > 0 && outer.every(({ id }) => idsOf(origin).has(id))) {
    return { left, values: renamed({ plan: origin, columns: outer }) };
  }
  const columns = columnsOf(left);
  const read = share({ plan: left, columns });
  const source = read();
  const values = { plan: source.plan, columns: source.columns.filter((_, i) => outer.includes(columns[i])) };
  return { left: restored(read(), columns), values };
}

/** `origin` is a part of the left side that has all its rows, before other subqueries were joined to them. */
export function decorrelate(plan: PlanOf<"join">, origin: Plan = plan.left): PlanOf<"join"> {
  const outer = columnsOf(plan.left).filter(({ id }) => outerReadsOf(plan.right).has(id));
  if (outer.length === 0) return plan;
  const ids = new Set(outer.map(({ id }) => id));
  const simple = liftFilters(plan.right, ids);
  if (simple) return { ...plan, right: simple.plan, condition: and([...simple.lifted, plan.condition]) };

  checkPlanSize(plan.right, "a correlated subquery", MAX_CORRELATED_OPERATORS);
  const { left, values } = splitLeft(plan.left, outer, origin);
  const right = keyed(plan.right, { outer, ids, read: share(distinct(values)) });
  return { ...plan, left, right: right.plan, condition: and([allNotDistinct(outer, right.keys), plan.condition]) };
}
