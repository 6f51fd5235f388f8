import { SqlError, SqlState } from "../../columns/errors.ts";
import { BIGINT } from "../../columns/types.ts";
import type { Expression, Identifier, Select, SortItem } from "../../parser/ast.ts";
import { callScalar } from "../build-expressions.ts";
import { assign, distinct, extend, filter, numberRows, passOn, project } from "../build-plans.ts";
import { keyOf } from "../expression-key.ts";
import { columnRef, type Expr, literal, replaceIn } from "../plan/expression.ts";
import type { Assignment, Output, Plan, SortKey } from "../plan/logical.ts";
import { idsOf, mapExprs, readsAny, readsOf } from "../traverse.ts";
import { sideBySide } from "./calls.ts";
import {
  type Aggregation,
  clauseOf,
  type Environment,
  type GeneratorUse,
  type Relation,
  type Windows,
} from "./environment.ts";
import { bindGroupBy, type Grouping, planAggregation } from "./grouping.ts";
import { findName } from "./names.ts";
import { bindCondition } from "./predicates.ts";
import { bindSelectList, findItem, itemAtOrdinal } from "./select-list.ts";
import { sortKeyOf } from "./sort-keys.ts";
import type { NamedExpr } from "./stars.ts";
import { planWindows } from "./windows.ts";

/**
 * Every clause after WHERE, bound over the rows of FROM. Aggregates, window calls and generators are set aside as
 * they are met, and stand in the expressions as the columns that their operators will give.
 */
interface Clauses {
  readonly items: readonly NamedExpr[];
  readonly grouping?: Grouping;
  readonly having?: Expr;
  readonly qualify?: Expr;
  readonly distinctOn?: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly aggregation: Aggregation;
  readonly windows: Windows;
  readonly generators: readonly GeneratorUse[];
}

const isBareName = (node: Expression): node is Expression & { kind: "name" } =>
  node.kind === "name" && node.parts.length === 1;

function computedIds({ aggregation, windows }: Pick<Environment, "aggregation" | "windows">): Set<number> {
  const computed = [
    ...(aggregation?.calls.values() ?? []),
    ...(aggregation?.groupings ?? []),
    ...[...(windows?.uses.values() ?? [])].map((use) => use.call),
  ];
  return new Set(computed.map(({ column }) => column.id));
}

const generatedIds = (uses: readonly GeneratorUse[]): Set<number> =>
  new Set(uses.flatMap((use) => use.columns.map(({ id }) => id)));

function bindGrouping(select: Select, items: readonly NamedExpr[], env: Environment): Grouping | undefined {
  const { groupBy, position } = select;
  if (!groupBy) return undefined;
  // PostgreSQL can group by a generator, which then runs before the grouping.
  const generators = env.syntax.dialect === "postgres" && groupBy !== "all" ? [] : (env.generators ?? []);
  const lateIds = new Set([...computedIds(env), ...generatedIds(generators)]);
  if (groupBy === "all") {
    const plain = items.map(({ expr }) => expr).filter((expr) => !readsAny(expr, lateIds) && readsOf(expr).size > 0);
    const keys = [...new Map(plain.map((expr) => [keyOf(expr), expr])).values()];
    return { keys, sets: [keys.map((_, i) => i)] };
  }
  const inside = { ...clauseOf(env, "GROUP BY"), aliases: env.aliases };
  return bindGroupBy(groupBy, position, (node) => {
    const key = itemAtOrdinal(node, items, "GROUP BY") ?? env.binder.expression(node, inside);
    if (!readsAny(key, lateIds)) return key;
    throw new SqlError(
      SqlState.groupingError,
      "an aggregate, a window function or a generator is not allowed in GROUP BY",
      { position: node.position },
    );
  });
}

function bindOrderBy(orderBy: readonly SortItem[], items: readonly NamedExpr[], env: Environment): SortKey[] {
  const [first] = orderBy;
  if (
    orderBy.length === 1 &&
    isBareName(first.expression) &&
    /^all$/i.test(first.expression.parts[0].name) &&
    !findName(first.expression.parts, env)
  ) {
    return items.map(({ expr }) => sortKeyOf(first, expr, env));
  }
  return orderBy.map((item) => sortKeyOf(item, bindOutputReference(item.expression, items, env), env));
}

function bindOutputReference(node: Expression, items: readonly NamedExpr[], env: Environment): Expr {
  return (
    itemAtOrdinal(node, items, env.clause) ??
    (isBareName(node) ? findItem(items, node.parts[0]) : undefined) ??
    env.binder.expression(node, env)
  );
}

function bindClauses(select: Select, orderBy: readonly SortItem[], base: Environment): Clauses {
  const aggregation: Aggregation = { calls: new Map(), groupings: [] };
  const windows: Windows = { named: select.windows, uses: new Map() };
  const generators: GeneratorUse[] = [];
  const items = bindSelectList(select.items, { ...base, aggregation, windows, generators });
  const find = (name: Identifier): Expr | undefined => findItem(items, name);
  const env: Environment = { ...base, aggregation, windows, aliases: { find, hides: () => false } };
  const grouping = bindGrouping(select, items, { ...env, generators });

  // In `SELECT sum(x) AS x … HAVING x > 0`, only the alias can be meant, unless x is also grouped by.
  const isGrouped = ({ id }: { id: number }): boolean =>
    grouping?.keys.some((key) => key.kind === "column" && key.id === id) ?? false;
  const isAggregated = grouping !== undefined || aggregation.calls.size > 0;
  const overGroups: Environment = { ...env, aliases: { find, hides: (column) => isAggregated && !isGrouped(column) } };
  const having =
    select.having && bindCondition(select.having, "HAVING", { ...overGroups, clause: "HAVING", windows: undefined });
  if (having && readsAny(having, new Set([...windows.uses.values()].map((use) => use.call.column.id)))) {
    throw new SqlError(SqlState.windowingError, "a window function is not allowed in HAVING", {
      position: select.having?.position,
      hint: "Use QUALIFY.",
    });
  }
  const qualify = select.qualify && bindCondition(select.qualify, "QUALIFY", { ...overGroups, clause: "QUALIFY" });
  const sorting = base.syntax.dialect === "hive" ? { ...env, aliases: { find, hides: () => true } } : overGroups;
  const distinctOn = select.distinctOn?.map((node) =>
    bindOutputReference(node, items, { ...sorting, clause: "DISTINCT ON" }),
  );
  return {
    items,
    grouping,
    having,
    qualify,
    distinctOn,
    orderBy: bindOrderBy(orderBy, items, { ...sorting, clause: "ORDER BY" }),
    aggregation,
    windows,
    // Hive pairs every row of one generator with every row of the next.
    generators:
      base.syntax.dialect === "postgres" && generators.length > 1 ? [sideBySide(generators, env)] : generators,
  };
}

/** Computes each rand() once per row, so that an alias for it means the same value in every clause. */
function settleVolatile(input: Plan, items: readonly Expr[]): { plan: Plan; rewrite(expr: Expr): Expr } {
  const settled = new Map<string, Assignment>();
  const note = (expr: Expr): void => {
    if (expr.kind === "call" && expr.volatileId !== undefined && expr.args.length === 0)
      settled.set(keyOf(expr), assign(expr.name, expr));
    if (expr.kind !== "lambda") expr.args.forEach(note);
  };
  items.forEach(note);
  const replace = (part: Expr): Expr | undefined => {
    const assignment = part.kind === "call" && part.volatileId !== undefined ? settled.get(keyOf(part)) : undefined;
    return assignment && columnRef(assignment.column);
  };
  return {
    plan: extend(input, [...settled.values()]),
    rewrite: (expr) => (settled.size > 0 ? replaceIn(expr, replace) : expr),
  };
}

/** Everything up to the select list: grouping, HAVING, windows, generators and QUALIFY. */
function planRows(input: Plan, clauses: Clauses): { plan: Plan; rewrite(expr: Expr): Expr } {
  const { grouping, aggregation, having, qualify, generators } = clauses;
  if (generators.length === 1 && grouping?.keys.some((key) => readsAny(key, generatedIds(generators)))) {
    if (generators[0].call.args.some((arg) => readsAny(arg, computedIds(clauses))))
      throw new SqlError(SqlState.groupingError, "an aggregate or a window function is not allowed in GROUP BY");
    return planRows({ kind: "generate", input, ...generators[0] }, { ...clauses, generators: [] });
  }
  const isAggregated = grouping || having || aggregation.calls.size + aggregation.groupings.length > 0;
  const grouped = isAggregated
    ? planAggregation(input, grouping ?? { keys: [], sets: [[]] }, aggregation)
    : { plan: input, rewrite: (expr: Expr) => expr };
  const settled = settleVolatile(
    grouped.plan,
    clauses.items.map(({ expr }) => grouped.rewrite(expr)),
  );
  const rewrite = (expr: Expr): Expr => settled.rewrite(grouped.rewrite(expr));
  let plan = planWindows(filter(settled.plan, having ? [rewrite(having)] : []), clauses.windows, rewrite);
  for (const use of clauses.generators) plan = mapExprs({ kind: "generate", input: plan, ...use }, rewrite);
  return { plan: filter(plan, qualify ? [rewrite(qualify)] : []), rewrite };
}

const sorted = (input: Plan, keys: readonly SortKey[]): Plan =>
  keys.length > 0 ? { kind: "sort", input, keys } : input;

/** Restates sort keys over the select list's results, as far as they are made of its items. */
function overResults(keys: readonly SortKey[], items: readonly Expr[], results: Output): SortKey[] {
  const byKey = new Map(keys.length > 0 ? items.map((expr, i) => [keyOf(expr), columnRef(results.columns[i])]) : []);
  return keys.map((key) => ({ ...key, expr: replaceIn(key.expr, (part) => byKey.get(keyOf(part))) }));
}

/** Binds a SELECT whose FROM is already bound, together with the ORDER BY that follows it. */
export function bindSelect(select: Select, from: Relation, orderBy: readonly SortItem[], outside: Environment): Output {
  const env = clauseOf(outside, "the select list", from.scope);
  const where = select.where ? [bindCondition(select.where, "WHERE", clauseOf(env, "WHERE"))] : [];
  const clauses = bindClauses(select, orderBy, env);
  const rows = planRows(filter(from.plan, where), clauses);
  const assignments = clauses.items.map(({ name, expr }) => assign(name, rows.rewrite(expr)));
  const items = assignments.map(({ expr }) => expr);
  const keys = clauses.orderBy.map((key) => ({ ...key, expr: rows.rewrite(key.expr) }));
  let { plan } = rows;
  if (clauses.distinctOn) {
    const numbered = numberRows(plan, clauses.distinctOn.map(rows.rewrite), keys);
    plan = filter(numbered.plan, [callScalar("=", [columnRef(numbered.column), literal(1, BIGINT)])]);
  }
  if (select.distinct) {
    const results = distinct(project(plan, assignments));
    const resultKeys = overResults(keys, items, results);
    if (resultKeys.some(({ expr }) => readsAny(expr, idsOf(plan)))) {
      throw new SqlError(
        SqlState.invalidColumnReference,
        "with SELECT DISTINCT, ORDER BY can use only the select list",
        { position: orderBy[0].expression.position },
      );
    }
    return { ...results, plan: sorted(results.plan, resultKeys) };
  }
  if (keys.length === 0) return project(plan, assignments);
  const columns = assignments.map(({ column }) => column);
  return project(sorted(extend(plan, assignments), overResults(keys, items, { plan, columns })), columns.map(passOn));
}
