import { SqlError, SqlState } from "../../columns/errors.ts";
import { didYouMean } from "../../columns/suggest.ts";
import { STRING, sameName } from "../../columns/types.ts";
import { type ExpressionOf, type Name, nameText } from "../../parser/ast.ts";
import { callScalar, caseOf, isNull } from "../build-expressions.ts";
import { columnRef, type Expr, literal } from "../plan/expression.ts";
import type { Environment, ScopeColumn } from "./environment.ts";
import { fieldOf, findName, hasQualifier, unknownTable } from "./names.ts";

export interface NamedExpr {
  readonly name: string;
  readonly expr: Expr;
}

interface Expanded extends NamedExpr {
  readonly entry?: ScopeColumn;
}

export function structOfExprs(fields: readonly NamedExpr[], env: Environment): Expr {
  return callScalar(
    "named_struct",
    fields.flatMap(({ name, expr }) => [literal(name, STRING), expr]),
    env.context,
  );
}

function fieldsOf(struct: Expr, position: number, env: Environment): Expanded[] {
  if (struct.type.kind !== "struct")
    throw new SqlError(SqlState.datatypeMismatch, "only a table or a struct has columns to list", { position });
  return struct.type.fields.map(({ name }) => ({ name, expr: fieldOf(struct, { name, quote: "", position }, env) }));
}

/** Takes out the columns, and the fields within struct columns, that `exceptions` name. */
function without(columns: readonly Expanded[], exceptions: readonly Name[], env: Environment): Expanded[] {
  const inner = columns.map((): Name[] => []);
  for (const parts of exceptions) {
    const taken = (column: Expanded): number =>
      parts.findIndex(
        (part, i) =>
          sameName(part.name, column.name) &&
          (i === 0 || (column.entry && hasQualifier(column.entry, parts.slice(0, i)))),
      ) + 1;
    if (!columns.some(taken)) {
      const hint = didYouMean(
        parts[parts.length - 1].name,
        columns.map(({ name }) => name),
        "columns",
      );
      throw new SqlError(SqlState.undefinedColumn, `column "${nameText(parts)}" does not exist`, {
        position: parts[0].position,
        hint,
      });
    }
    for (const [i, column] of columns.entries()) if (taken(column)) inner[i].push(parts.slice(taken(column)));
  }
  return columns.flatMap((column, i) => {
    if (inner[i].length === 0) return [column];
    if (inner[i].some((rest) => rest.length === 0)) return [];
    const rest = structOfExprs(without(fieldsOf(column.expr, inner[i][0][0].position, env), inner[i], env), env);
    return [{ name: column.name, expr: caseOf([[isNull(column.expr), literal(null, rest.type)]], rest) }];
  });
}

function columnsUnder(qualifier: Name, position: number, env: Environment): Expanded[] {
  for (let level: Environment | undefined = env; level; level = qualifier.length > 0 ? level.outer : undefined) {
    const entries = level.scope.filter((entry) => !entry.isHidden && hasQualifier(entry, qualifier));
    if (entries.length > 0)
      return entries.map((entry) => ({
        name: entry.name,
        expr: columnRef({ ...entry.column, name: entry.name }, position),
        entry,
      }));
  }
  if (qualifier.length === 0)
    throw new SqlError(SqlState.syntaxError, "* has no columns to stand for", {
      position,
      hint: "It needs a FROM clause, with a table or a file that has columns.",
    });
  const struct = findName(qualifier, env);
  if (!struct) throw unknownTable(qualifier, env);
  return fieldsOf(struct, position, env);
}

/** The columns that `*`, `t.*` or `struct.*` stands for, less those after EXCEPT. */
export function expandStar(
  { qualifier, except, input, position }: ExpressionOf<"star">,
  env: Environment,
): NamedExpr[] {
  if (input) return fieldsOf(env.binder.expression(input, env), position, env);
  return without(columnsUnder(qualifier, position, env), except, env);
}
