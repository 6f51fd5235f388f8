import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { didYouMean } from "../../columns/suggest.ts";
import { sameName } from "../../columns/types.ts";
import type { FromItemOf, Identifier } from "../../parser/ast.ts";
import { and, callScalar, coalesce, unify } from "../build-expressions.ts";
import { assign, extend, filter, join, ONE_ROW } from "../build-plans.ts";
import { isConstant, TRUE } from "../fold.ts";
import { columnRef, type Expr } from "../plan/expression.ts";
import type { Assignment, Plan } from "../plan/logical.ts";
import { idsOf, outerReadsOf } from "../traverse.ts";
import { clauseOf, type Environment, type Relation, type ScopeColumn, visibleColumns } from "./environment.ts";
import { findInScope } from "./names.ts";
import { bindCondition } from "./predicates.ts";

type Join = FromItemOf<"join">;

function planJoin({ type, position }: Join, left: Plan, right: Plan, condition: Expr): Plan {
  const isLateral = [...outerReadsOf(right)].some((id) => idsOf(left).has(id));
  if (isLateral && (type === "right" || type === "full"))
    throw unsupported(`a LATERAL ${type.toUpperCase()} JOIN`, position);
  // A generator needs no join: it can run on the left side's rows as they pass.
  if (isLateral && right.kind === "generate" && right.input === ONE_ROW) {
    if (type === "inner") return filter({ ...right, input: left }, [condition]);
    if (type === "left" && isConstant(condition, true)) return { ...right, input: left, outer: true };
  }
  return type === "right" ? join("left", right, left, condition) : join(type, left, right, condition);
}

function usingColumn(side: Relation, name: Identifier, sideName: string): ScopeColumn {
  const entry = findInScope(side.scope, [], name);
  if (entry) return entry;
  const hint = didYouMean(
    name.name,
    side.scope.map((column) => column.name),
    "columns",
  );
  throw new SqlError(SqlState.undefinedColumn, `column "${name.name}" is not on the ${sideName} side of the join`, {
    position: name.position,
    hint,
  });
}

function sharedNames(left: Relation, right: Relation, position: number): Identifier[] {
  const isOnRight = (name: string): boolean => visibleColumns(right.scope).some((entry) => sameName(entry.name, name));
  return visibleColumns(left.scope)
    .filter(({ name }) => isOnRight(name))
    .map(({ name }) => ({ name, quote: "", position }));
}

/** Each USING column appears once, in front, and each side's own copy is left to qualified names. */
function joinUsing(
  node: Join,
  names: readonly Identifier[],
  left: Relation,
  right: Relation,
  env: Environment,
): Relation {
  const { type, position } = node;
  const pairs = names.map((name) => [usingColumn(left, name, "left"), usingColumn(right, name, "right")]);
  const sides = pairs.map((pair) => pair.map(({ column }) => columnRef(column)));
  const plan = planJoin(
    node,
    left.plan,
    right.plan,
    and(sides.map((args) => callScalar("=", args, env.context, position))),
  );
  const merges: Assignment[] =
    type === "full"
      ? sides.map((args) => assign(args[0].name, coalesce(unify(args, "USING", env.context, position))))
      : [];
  const merged = pairs.map(([own, other], i) => ({
    name: own.name,
    qualifier: [],
    column: merges[i]?.column ?? (type === "right" ? other : own).column,
  }));
  const rest = type === "semi" || type === "anti" ? left.scope : [...left.scope, ...right.scope];
  const used = new Set(pairs.flat());
  return {
    plan: extend(plan, merges),
    scope: [...merged, ...rest.map((entry) => (used.has(entry) ? { ...entry, needsQualifier: true } : entry))],
  };
}

export function bindJoin(node: Join, left: Relation, right: Relation, env: Environment): Relation {
  const { type, on, using } = node;
  if (using)
    return joinUsing(node, using === "natural" ? sharedNames(left, right, node.position) : using, left, right, env);
  const both = [...left.scope, ...right.scope];
  const condition = on ? bindCondition(on, "ON", clauseOf(env, "ON", both)) : TRUE;
  return {
    plan: planJoin(node, left.plan, right.plan, condition),
    scope: type === "semi" || type === "anti" ? left.scope : both,
  };
}
