import { atPosition, SqlError, SqlState } from "../../columns/errors.ts";
import { innermostType } from "../../columns/postgres-types.ts";
import { arrayOf, type DataType, isReference, STRING, sameType, typeName } from "../../columns/types.ts";
import type { ScalarFunction } from "../../functions/declaration.ts";
import { toReference, tryToReference } from "../../functions/system/references.ts";
import { castTo, resolveCall } from "../build-expressions.ts";
import { computeConstant, foldCall } from "../fold.ts";
import { type Expr, literal } from "../plan/expression.ts";
import type { Environment } from "./environment.ts";

// Workers have no catalog, so a call that needs it takes along what it needs.

export function callConsulting(
  declaration: ScalarFunction,
  args: readonly Expr[],
  position: number,
  { binder, context }: Environment,
  target?: DataType,
): Expr {
  const state = declaration.consult?.(binder.resolver.catalogFacts(), { target });
  const { overload, ...resolved } = resolveCall(declaration, args, { context, position, modifiers: { state, target } });
  return foldCall({ kind: "call", ...resolved, type: overload.result, position }, overload);
}

/** A constant or a parameter beside a `regclass` names an object, in any of the ways in which it can be named. */
export function asReferenceBeside(expr: Expr, other: DataType, position: number, env: Environment): Expr {
  const isText = expr.type.kind === "string" || expr.type.kind === "null";
  const isName = expr.kind === "literal" && isText && isReference(innermostType(other));
  return isName ? castToReference(expr, other, false, position, env) : expr;
}

/** A cast to `regclass` or one of its relatives, or to an array of them. */
export function castToReference(
  given: Expr,
  target: DataType,
  orNull: boolean,
  position: number,
  env: Environment,
): Expr {
  if (sameType(given.type, target)) return given;
  const isText = given.type.kind === "null" || given.type.kind === "string";
  const input = isText
    ? castTo(given, target.kind === "array" ? arrayOf(STRING) : STRING, env.context, position)
    : given;
  if ((input.type.kind === "array") !== (target.kind === "array")) {
    throw new SqlError(SqlState.cannotCoerce, `cannot cast ${typeName(given.type)} to ${typeName(target)}`, {
      position,
    });
  }
  const call = callConsulting(orNull ? tryToReference : toReference, [input], position, env, target);
  // A name that is written out must exist, even if no row comes to need it.
  const value = atPosition(position, () => computeConstant(call));
  return value === undefined ? call : literal(value, target);
}
