import type { SyntaxOptions } from "../../columns/dialect.ts";
import { SqlError } from "../../columns/errors.ts";
import type { Expression } from "../../parser/ast.ts";
import { parseExpressionText } from "../../parser/parse.ts";
import { newColumn } from "../ids.ts";
import { columnRef, type Expr, hasSubquery, isLargerThan, isVolatile } from "../plan/expression.ts";
import type { Environment } from "./environment.ts";

/** How our own SQL is read, whatever the session's settings. */
export const TEMPLATE_SYNTAX: SyntaxOptions = {
  dialect: "hive",
  doubleQuotedIdentifiers: true,
  standardConformingStrings: true,
};

const LARGEST_REPEATED = 24;

/** Builds an expression that may mention `value` many times, and yet evaluates it once where repeating it would matter. */
export function once(value: Expr, body: (value: Expr) => Expr): Expr {
  if (!isLargerThan(value, LARGEST_REPEATED) && !isVolatile(value) && !hasSubquery(value)) return body(value);
  const parameter = newColumn({ name: "value", type: value.type });
  const result = body(columnRef(parameter));
  return { kind: "let", parameters: [parameter], type: result.type, args: [value, result] };
}

/** Runs `bind` on SQL other than the statement's, and moves its errors to `position`, where that SQL was called for. */
export function onBehalfOf<T>(position: number, bind: () => T): T {
  try {
    return bind();
  } catch (error) {
    if (error instanceof SqlError) error.position = position;
    throw error;
  }
}

const parsed = new Map<string, Expression>();

/** Binds an expression of our own in which `$1`, `$2`, … stand for `args`. Users' text enters only through those. */
export function bindTemplate(template: string, args: readonly Expr[], position: number, env: Environment): Expr {
  const node = parsed.get(template) ?? parseExpressionText(template, TEMPLATE_SYNTAX);
  parsed.set(template, node);
  const isRepeated = (index: number): boolean => template.split(`$${index + 1}`).length > 2;
  const bindWith = (parameters: readonly Expr[]): Expr => {
    if (parameters.length === args.length)
      return onBehalfOf(position, () =>
        env.binder.expression(node, { ...env, parameters, positionOverride: position }),
      );
    const next = args[parameters.length];
    return isRepeated(parameters.length)
      ? once(next, (value) => bindWith([...parameters, value]))
      : bindWith([...parameters, next]);
  };
  return bindWith([]);
}
