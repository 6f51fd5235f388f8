import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { BIGINT } from "../../columns/types.ts";
import type { AggregateFunction } from "../../functions/declaration.ts";
import { holdsJson } from "../../functions/text/json/jsonb.ts";
import type { ExpressionOf } from "../../parser/ast.ts";
import { and, canonical, comparable, resolveCall } from "../build-expressions.ts";
import { callText } from "../explain.ts";
import { keyOf } from "../expression-key.ts";
import { newColumn } from "../ids.ts";
import { columnRef, type Expr } from "../plan/expression.ts";
import type { AggregateCall } from "../plan/logical.ts";
import { readsAny, readsOf } from "../traverse.ts";
import { bindArguments } from "./arguments.ts";
import { type Aggregation, clauseOf, type Environment } from "./environment.ts";
import { bindCondition } from "./predicates.ts";
import { bindSortKeys, keyOfSort } from "./sort-keys.ts";

/** The call with its arguments bound in `env`, whether it is to be grouped or to run over a window. */
export function resolveAggregate(
  node: ExpressionOf<"call">,
  declaration: AggregateFunction,
  env: Environment,
): AggregateCall {
  const { position, withinGroup = [], ignoreNulls } = node;
  const [first] = node.args;
  const countsRows =
    declaration.name === "count" &&
    node.args.length === 1 &&
    first.kind === "star" &&
    !node.distinct &&
    first.qualifier.length === 0;
  if (declaration.name === "count" && node.args.length === 0) {
    throw new SqlError(SqlState.undefinedFunction, "count needs an argument", { position, hint: "Write count(*)." });
  }
  const keyed = declaration.orderedSet ? withinGroup : [];
  const given = bindArguments([...keyed.map((item) => item.expression), ...(countsRows ? [] : node.args)], env);
  const modifiers = { ignoreNulls, descending: keyed[0]?.descending };
  const { overload, ...call } = resolveCall(declaration, given, { context: env.context, position, modifiers });
  return {
    ...call,
    args: node.distinct ? call.args.map(canonical) : call.args,
    column: newColumn({ name: callText({ name: call.name, args: given }), type: overload.result }),
    distinct: node.distinct ?? false,
    filter: node.filter && bindCondition(node.filter, "FILTER", env),
    orderBy: bindSortKeys(node.orderBy ?? (declaration.orderedSet ? [] : withinGroup), env),
  };
}

export function keyOfAggregate({ name, call, args, distinct, filter }: Omit<AggregateCall, "orderBy">): string {
  return [name, distinct, call.ignoreNulls, call.descending, filter && keyOf(filter), ...args.map(keyOf)].join();
}

function aggregationOf(env: Environment, position: number): Aggregation {
  if (env.aggregation) return env.aggregation;
  const hint = env.clause === "WHERE" ? "Use HAVING to filter groups." : "Compute it in a subquery first.";
  throw new SqlError(SqlState.groupingError, `an aggregate is not allowed in ${env.clause}`, { position, hint });
}

/** An aggregate belongs to the innermost query whose columns it reads. */
function owningQuery(exprs: readonly Expr[], env: Environment): Environment {
  if (!env.outer || exprs.every((expr) => readsOf(expr).size === 0)) return env;
  for (let level: Environment | undefined = env; level; level = level.outer) {
    const ids = new Set(level.scope.map((entry) => entry.column.id));
    if (exprs.some((expr) => readsAny(expr, ids))) return level;
  }
  return env;
}

const LISTING_AGGREGATES = new Set(["array_agg", "string_agg", "json_agg", "jsonb_agg"]);

/** PostgreSQL finds distinct values by sorting them, and queries rely on the lists that come of it. */
function sortedIfDistinct(call: AggregateCall, env: Environment): AggregateCall {
  const { name, distinct, orderBy, args } = call;
  const isSorted = env.syntax.dialect === "postgres" && distinct && LISTING_AGGREGATES.has(name);
  if (!isSorted || orderBy.length > 0 || holdsJson(args[0].type)) return call;
  return { ...call, orderBy: [{ expr: comparable(args[0]), descending: false, nullsFirst: false }] };
}

export function bindAggregate(node: ExpressionOf<"call">, declaration: AggregateFunction, env: Environment): Expr {
  const inside = { ...clauseOf(env, "an aggregate"), locals: [] };
  const resolved = sortedIfDistinct(resolveAggregate(node, declaration, inside), env);
  const filters = resolved.filter ? [resolved.filter] : [];
  const aggregation = aggregationOf(owningQuery([...resolved.args, ...filters], env), node.position);
  const call = aggregation.filter ? { ...resolved, filter: and([aggregation.filter, ...filters]) } : resolved;
  const key = `${keyOfAggregate(call)} ${keyOfSort(call.orderBy)}`;
  if (!aggregation.calls.has(key)) aggregation.calls.set(key, call);
  return columnRef((aggregation.calls.get(key) as AggregateCall).column, node.position);
}

export function bindGrouping(node: Pick<ExpressionOf<"call">, "args" | "position">, env: Environment): Expr {
  const { position } = node;
  if (node.args.length > 52) throw unsupported("grouping() of more than 52 columns", position);
  const column = newColumn({ name: "grouping", type: BIGINT });
  const args = bindArguments(node.args, {
    ...clauseOf(env, "grouping()"),
    aliases: env.aliases && { ...env.aliases, hides: () => false },
  });
  aggregationOf(env, position).groupings.push({ column, args, position });
  return columnRef(column, position);
}
