import { SqlError, SqlState } from "../../columns/errors.ts";
import { BIGINT, INT, STRING } from "../../columns/types.ts";
import type { GeneratorFunction } from "../../functions/declaration.ts";
import { findFunction } from "../../functions/registry.ts";
import type { FromItemOf, SelectItem } from "../../parser/ast.ts";
import { and, callScalar, caseOf, isNull, not, resolveCall, unify } from "../build-expressions.ts";
import { aggregateCall, assign, filter, project } from "../build-plans.ts";
import { newColumn } from "../ids.ts";
import { columnRef, type Expr, literal } from "../plan/expression.ts";
import { exprsOf, readsOf } from "../traverse.ts";
import {
  type Aggregation,
  clauseOf,
  type Environment,
  type Relation,
  relationOf,
  visibleColumns,
} from "./environment.ts";
import { planAggregation } from "./grouping.ts";
import { defaultName } from "./select-list.ts";
import type { NamedExpr } from "./stars.ts";

const nameOf = (item: SelectItem, env: Environment): string =>
  item.aliases[0]?.name ?? defaultName(item, { ...env, syntax: { ...env.syntax, dialect: "hive" } });

function bindMatch(keys: readonly Expr[], { expression }: SelectItem, env: Environment): Expr {
  const { position } = expression;
  const nodes = keys.length > 1 && expression.kind === "row" ? expression.items : [expression];
  if (nodes.length !== keys.length)
    throw new SqlError(SqlState.syntaxError, `each value of this PIVOT needs ${keys.length} parts`, { position });
  const constant = clauseOf(env, "the values of PIVOT", []);
  return and(
    nodes.map((node, i) => callScalar("<=>", [keys[i], env.binder.expression(node, constant)], env.context, position)),
  );
}

/** One aggregate for each value, filtered to that value's rows, grouped by the columns that the PIVOT does not mention. */
export function bindPivot(node: FromItemOf<"pivot">, input: Relation, outside: Environment): Relation {
  const env = clauseOf(outside, "PIVOT", input.scope);
  const keys = node.keys.map((key) => env.binder.expression(key, env));
  const aggregation: Aggregation = { calls: new Map(), groupings: [] };
  const cells = node.values.flatMap((value, index): NamedExpr[] => {
    const match = bindMatch(keys, value, env);
    const rows = { ...aggregateCall("count", []), filter: match };
    aggregation.calls.set(`rows of value ${index}`, rows);
    return node.aggregates.map((item) => {
      const expr = env.binder.expression(item.expression, { ...env, aggregation: { ...aggregation, filter: match } });
      const hasRows = callScalar(">", [columnRef(rows.column), literal(0, BIGINT)]);
      const name = node.aggregates.length > 1 ? `${nameOf(value, env)}_${nameOf(item, env)}` : nameOf(value, env);
      return { name, expr: caseOf([[hasRows, expr]], literal(null, expr.type)) };
    });
  });
  const aggregated = exprsOf({
    kind: "aggregate",
    input: input.plan,
    groups: [],
    calls: [...aggregation.calls.values()],
  });
  const mentioned = new Set(
    [...keys, ...aggregated, ...cells.map(({ expr }) => expr)].flatMap((expr) => [...readsOf(expr)]),
  );
  const kept = visibleColumns(input.scope)
    .filter(({ column }) => !mentioned.has(column.id))
    .map(({ name, column }) => ({ name, expr: columnRef(column) }));
  const { plan, rewrite } = planAggregation(
    input.plan,
    { keys: kept.map(({ expr }) => expr), sets: [kept.map((_, i) => i)] },
    aggregation,
  );
  return relationOf(
    project(
      plan,
      [...kept, ...cells].map(({ name, expr }) => assign(name, rewrite(expr))),
    ),
  );
}

export function bindUnpivot(node: FromItemOf<"unpivot">, input: Relation, outside: Environment): Relation {
  const env = clauseOf(outside, "UNPIVOT", input.scope);
  const values = unify(
    node.columns.map((item) => env.binder.expression(item.expression, env)),
    "UNPIVOT",
    env.context,
    node.position,
  );
  const args = [
    literal(values.length, INT),
    ...values.flatMap((value, i) => [literal(nameOf(node.columns[i], env), STRING), value]),
  ];
  const {
    name,
    call,
    args: cast,
  } = resolveCall(findFunction("stack") as GeneratorFunction, args, { context: env.context });
  const columns = [
    newColumn({ name: node.nameColumn.name, type: STRING }),
    newColumn({ name: node.valueColumn.name, type: values[0].type }),
  ];
  const plan = {
    kind: "generate",
    input: input.plan,
    call: { name, call, args: cast },
    columns,
    outer: false,
  } as const;
  const mentioned = new Set(values.flatMap((value) => [...readsOf(value)]));
  return {
    plan: filter(plan, node.includeNulls ? [] : [not(isNull(columnRef(columns[1])))]),
    scope: [...input.scope.filter(({ column }) => !mentioned.has(column.id)), ...relationOf({ plan, columns }).scope],
  };
}
