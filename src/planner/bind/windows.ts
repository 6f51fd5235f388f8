import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { didYouMean } from "../../columns/suggest.ts";
import { BIGINT, decimalOf, isInteger, isNumeric, sameName } from "../../columns/types.ts";
import type { Interval } from "../../columns/value.ts";
import type { AggregateFunction, WindowFunction } from "../../functions/declaration.ts";
import { intervalLength } from "../../functions/time-arithmetic.ts";
import type { ExpressionOf, FrameBoundNode, FrameNode, WindowNode } from "../../parser/ast.ts";
import { callScalar, castTo, comparable, resolveCall, unify } from "../build-expressions.ts";
import { numberRows } from "../build-plans.ts";
import { keyOf } from "../expression-key.ts";
import { newColumn } from "../ids.ts";
import { columnRef, type Expr } from "../plan/expression.ts";
import type { AggregateCall, FrameBound, Plan, SortKey, WindowCall } from "../plan/logical.ts";
import { exprsOf, mapExprs, readsAny } from "../traverse.ts";
import { keyOfAggregate, resolveAggregate } from "./aggregates.ts";
import { bindArguments } from "./arguments.ts";
import type { Environment, Windows, WindowUse } from "./environment.ts";
import { bindConstant } from "./literals.ts";
import { bindSortKeys, keyOfSort } from "./sort-keys.ts";

const windowError = (message: string, position: number, hint?: string): SqlError =>
  new SqlError(SqlState.windowingError, message, { position, hint });

/** A named window may build only on those before it. */
function withBase(window: WindowNode, named: Windows["named"]): WindowNode {
  const { base, position } = window;
  if (!base) return window;
  const index = named.findIndex(({ name }) => sameName(name.name, base.name));
  if (index < 0) {
    const hint = didYouMean(
      base.name,
      named.map(({ name }) => name.name),
    );
    throw new SqlError(SqlState.undefinedObject, `window "${base.name}" does not exist`, { position, hint });
  }
  if (named.findLastIndex(({ name }) => sameName(name.name, base.name)) !== index) {
    throw windowError(`window "${base.name}" is defined more than once`, position);
  }
  const inherited = withBase(named[index].window, named.slice(0, index));
  if (window.partitionBy.length > 0 || (window.orderBy.length > 0 && inherited.orderBy.length > 0)) {
    throw windowError(`a window cannot override the PARTITION BY or ORDER BY of "${base.name}"`, position);
  }
  return {
    ...inherited,
    orderBy: [...inherited.orderBy, ...window.orderBy],
    frame: window.frame ?? inherited.frame,
    position,
  };
}

function rangeBound(
  node: FrameBoundNode & { kind: "preceding" | "following" },
  window: WindowNode,
  env: Environment,
): FrameBound {
  const { position } = node.offset;
  if (window.orderBy.length !== 1) throw windowError("RANGE with an offset needs exactly one ORDER BY key", position);
  const [{ expression, descending }] = window.orderBy;
  const ordered = env.binder.expression(expression, env);
  const offset = env.binder.expression(node.offset, env);
  const size =
    offset.kind !== "literal"
      ? null
      : offset.type.kind === "interval" && offset.value
        ? intervalLength(offset.value as Interval)
        : offset.value;
  if (size === null || (size as number) < 0)
    throw windowError("a frame's offset must be a constant, and not negative", position);
  if (!isNumeric(ordered.type) && !/^(date|timestamp|interval)/.test(ordered.type.kind)) {
    throw windowError("RANGE with an offset needs a key that is a number, a date or a time", position);
  }
  // A boundary may lie beyond the key's own type.
  const wide = isInteger(ordered.type) ? castTo(ordered, decimalOf(20, 0), env.context) : ordered;
  const moved = callScalar(
    (node.kind === "preceding") === descending ? "+" : "-",
    [wide, offset],
    env.context,
    position,
  );
  const [key, boundary] = unify([wide, moved], "RANGE", env.context, position).map(comparable);
  return { kind: "range", key, boundary };
}

function bindBound(node: FrameBoundNode, unit: FrameNode["unit"], window: WindowNode, env: Environment): FrameBound {
  if (node.kind === "current row") return { kind: unit === "rows" ? "rows" : "groups", offset: 0 };
  if (node.kind !== "preceding" && node.kind !== "following") return { kind: "unbounded" };
  if (unit === "range") return rangeBound(node, window, env);
  const offset = bindConstant(node.offset, BIGINT, "a frame's offset", env);
  if (offset === null || Number(offset) < 0)
    throw windowError("a frame's offset cannot be negative or NULL", node.offset.position);
  return { kind: unit, offset: (node.kind === "preceding" ? -1 : 1) * Math.min(Number(offset), 2 ** 31) };
}

const BOUND_ORDER = ["unbounded preceding", "preceding", "current row", "following", "unbounded following"];

function bindFrame(window: WindowNode, env: Environment): [start: FrameBound, end: FrameBound] {
  const { unit, start, end }: FrameNode = window.frame ?? {
    unit: "range",
    start: { kind: "unbounded preceding" },
    end: { kind: window.orderBy.length > 0 ? "current row" : "unbounded following" },
  };
  if (
    start.kind === "unbounded following" ||
    end.kind === "unbounded preceding" ||
    BOUND_ORDER.indexOf(start.kind) > BOUND_ORDER.indexOf(end.kind)
  ) {
    throw windowError(
      `a frame cannot start at ${start.kind.toUpperCase()} and end at ${end.kind.toUpperCase()}`,
      window.position,
    );
  }
  return [bindBound(start, unit, window, env), bindBound(end, unit, window, env)];
}

function resolveWindowed(
  node: ExpressionOf<"call">,
  declaration: AggregateFunction | WindowFunction,
  env: Environment,
): AggregateCall {
  const { position, ignoreNulls } = node;
  if (declaration.kind === "aggregate") return resolveAggregate(node, declaration, env);
  if (node.distinct || node.filter || node.orderBy || node.withinGroup)
    throw windowError(`${node.name} takes no DISTINCT, FILTER or ORDER BY of its own`, position);
  const { overload, ...call } = resolveCall(declaration, bindArguments(node.args, env), {
    context: env.context,
    position,
    modifiers: { ignoreNulls },
  });
  return {
    ...call,
    column: newColumn({ name: declaration.name, type: overload.result }),
    distinct: false,
    orderBy: [],
  };
}

const keyOfBound = (bound: FrameBound): string =>
  bound.kind === "range" ? keyOf(bound.boundary) : JSON.stringify(bound);
const keyOfWindow = (partitionBy: readonly Expr[], orderBy: readonly SortKey[]): string =>
  `${partitionBy.map(keyOf).join()} / ${keyOfSort(orderBy)}`;

export function bindWindowCall(
  node: ExpressionOf<"call">,
  declaration: AggregateFunction | WindowFunction,
  env: Environment,
): Expr {
  const { windows } = env;
  const { position } = node;
  if (!node.over)
    throw windowError(
      `${node.name} needs an OVER clause`,
      position,
      `For example: ${node.name}(...) OVER (ORDER BY x).`,
    );
  if (!windows)
    throw windowError(
      `a window function is not allowed in ${env.clause}`,
      position,
      "Use QUALIFY, or compute it in a subquery first.",
    );
  const window = withBase(node.over, windows.named);
  const inside: Environment = { ...env, clause: "a window function", windows: undefined, generators: undefined };
  const { orderBy: ownOrder, ...resolved } = resolveWindowed(node, declaration, inside);
  if (ownOrder.length > 0) throw unsupported("ORDER BY inside an aggregate over a window", position);
  const partitionBy = bindArguments(window.partitionBy, inside).map(comparable);
  const orderBy = bindSortKeys(window.orderBy, inside);
  const [start, end] = bindFrame(window, inside);
  const call: WindowCall = { ...resolved, isAggregate: declaration.kind === "aggregate", start, end };
  const key = [keyOfAggregate(call), keyOfWindow(partitionBy, orderBy), keyOfBound(start), keyOfBound(end)].join(" / ");
  if (!windows.uses.has(key)) windows.uses.set(key, { partitionBy, orderBy, call });
  return columnRef((windows.uses.get(key) as WindowUse).call.column, position);
}

/** Adds an operator for each distinct window. `rewrite` turns expressions over FROM into expressions over `input`. */
export function planWindows(input: Plan, { uses }: Windows, rewrite: (expr: Expr) => Expr): Plan {
  let plan = input;
  const byWindow = new Map<string, WindowUse[]>();
  const results = new Set([...uses.values()].map((use) => use.call.column.id));
  for (const use of uses.values()) {
    // Through an alias, a call may read the result of an earlier one, and then needs a later operator.
    const exprs = exprsOf({ kind: "window", input, ...use, calls: [use.call] });
    const key = exprs.some((expr) => readsAny(expr, results))
      ? `after ${use.call.column.id}`
      : keyOfWindow(use.partitionBy, use.orderBy);
    // Numbering rows in their input order comes first, since the other windows sort them.
    if (use.call.name === "row_number" && use.partitionBy.length + use.orderBy.length === 0)
      plan = numberRows(plan, [], [], use.call.column).plan;
    else byWindow.set(key, [...(byWindow.get(key) ?? []), use]);
  }
  for (const alike of byWindow.values()) {
    const [{ partitionBy, orderBy }] = alike;
    plan = mapExprs(
      { kind: "window", input: plan, partitionBy, orderBy, calls: alike.map((use) => use.call) },
      rewrite,
    );
  }
  return plan;
}
