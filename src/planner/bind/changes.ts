import type { TableColumn, TableEntry } from "../../catalog/entries.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { didYouMean } from "../../columns/suggest.ts";
import type { RowGroup } from "../../columns/table.ts";
import { BIGINT, type Field, INT, sameName, typeName } from "../../columns/types.ts";
import { coercionCost } from "../../functions/coercion.ts";
import type { Expression, Identifier, Query } from "../../parser/ast.ts";
import { parseExpressionText } from "../../parser/parse.ts";
import type { RowTarget, StatementOf } from "../../parser/statement-ast.ts";
import { callScalar, caseOf, castTo, isNull, not } from "../build-expressions.ts";
import { aggregateCall, allNotDistinct, assign, extend, filter, join, project, refs, scan } from "../build-plans.ts";
import { FALSE, TRUE } from "../fold.ts";
import { newColumn } from "../ids.ts";
import { columnRef, type Expr, literal } from "../plan/expression.ts";
import type { Output, Plan } from "../plan/logical.ts";
import { clauseOf, type Environment, type Relation, relationOf } from "./environment.ts";
import { bindFrom, environmentOf } from "./from.ts";
import { bindCondition } from "./predicates.ts";
import { onBehalfOf } from "./templates.ts";
import { planRows } from "./values.ts";

// A statement that changes rows is planned as the query that gives the new rows.

export function columnIndex(fields: readonly Field[], { name, position }: Identifier): number {
  const index = fields.findIndex((field) => sameName(field.name, name));
  if (index >= 0) return index;
  const hint = didYouMean(
    name,
    fields.map((field) => field.name),
    "columns",
  );
  throw new SqlError(SqlState.undefinedColumn, `column "${name}" does not exist`, { position, hint });
}

export function columnIndexes(fields: readonly Field[], names: readonly Identifier[]): number[] {
  const indexes = names.map((name) => columnIndex(fields, name));
  const repeated = names.find((_, i) => indexes.indexOf(indexes[i]) < i);
  if (repeated)
    throw new SqlError(SqlState.duplicateColumn, `column "${repeated.name}" is named more than once`, {
      position: repeated.position,
    });
  return indexes;
}

/** The value as `column` stores it. */
export function stored(expr: Expr, column: TableColumn, position: number, env: Environment): Expr {
  const isArrayText = expr.type.kind === "string" && column.type.kind === "array";
  if (coercionCost(expr.type, column.type) === Infinity && !isArrayText) {
    const message = `column "${column.name}" is of type ${typeName(column.type)}, but the value is of type ${typeName(expr.type)}`;
    throw new SqlError(SqlState.datatypeMismatch, message, { position, hint: "Cast the value." });
  }
  const cast = castTo(expr, column.type, env.context, position);
  if (column.maxLength === undefined) return cast;
  return callScalar(
    "check_length",
    [cast, literal(Math.min(column.maxLength, 2 ** 31 - 1), INT)],
    env.context,
    position,
  );
}

export function storedRows(
  { plan, columns }: Output,
  fields: readonly TableColumn[],
  position: number,
  env: Environment,
): Output {
  return project(
    plan,
    fields.map((field, i) => assign(field.name, stored(columnRef(columns[i]), field, position, env))),
  );
}

export function bindDefault(column: TableColumn, position: number, env: Environment): Expr {
  const sql = column.default;
  if (!sql) return literal(null, column.type);
  const inside = environmentOf(sql, position, env);
  return onBehalfOf(position, () =>
    stored(env.binder.expression(parseExpressionText(sql.text, sql.syntax), inside), column, position, inside),
  );
}

/** The bare word DEFAULT stands for the column's default, unless it is the name of a column in scope. */
function bindStored(node: Expression, column: TableColumn, env: Environment): Expr {
  const isWord =
    node.kind === "name" && node.parts.length === 1 && !node.parts[0].quote && sameName(node.parts[0].name, "default");
  if (isWord && !env.scope.some(({ name }) => sameName(name, "default")))
    return bindDefault(column, node.position, env);
  return stored(env.binder.expression(node, env), column, node.position, env);
}

/** The rows of `query`, given for the columns `names`, as whole rows of a table of `fields`. */
export function bindInsertedRows(
  fields: readonly TableColumn[],
  names: readonly Identifier[],
  query: Query | Output,
  env: Environment,
): Output {
  const targets = names.length > 0 ? columnIndexes(fields, names) : fields.map((_, index) => index);
  const checkWidth = (width: number, position: number): void => {
    // PostgreSQL gives the remaining columns their defaults.
    const mayBeShort = width === 0 || (names.length === 0 && env.syntax.dialect === "postgres");
    if (width === targets.length || (width < targets.length && mayBeShort)) return;
    throw new SqlError(SqlState.syntaxError, `${width} values are given for ${targets.length} columns`, { position });
  };
  const wholeRow = <T>(given: readonly T[], position: number, bind: (item: T, field: TableColumn) => Expr): Expr[] => {
    checkWidth(given.length, position);
    return fields.map((field, index) => {
      const item = given[targets.indexOf(index)];
      return item ? bind(item, field) : bindDefault(field, position, env);
    });
  };
  const position = "plan" in query ? 0 : query.position;
  if (
    "body" in query &&
    query.body.kind === "values" &&
    query.commonTables.length + query.orderBy.length === 0 &&
    !query.limit &&
    !query.offset
  ) {
    const inside = clauseOf(env, "VALUES", []);
    return planRows(
      fields,
      query.body.rows.map((row) =>
        wholeRow(row, row[0]?.position ?? position, (node, field) => bindStored(node, field, inside)),
      ),
    );
  }
  const { plan, columns } = "plan" in query ? query : env.binder.query(query, env);
  const row = wholeRow(refs(columns), position, (expr, field) => stored(expr, field, position, env));
  return project(
    plan,
    row.map((expr, i) => assign(fields[i].name, expr)),
  );
}

function scanTarget(table: TableEntry, alias?: Identifier): Relation {
  return relationOf(scan(table.name, table), alias ? [alias.name] : [table.schema, table.name]);
}

interface RowChoice {
  readonly target: Relation;
  /** The other tables, if the statement has any. */
  readonly other?: Plan;
  readonly condition: Expr;
  readonly env: Environment;
}

function bindRowChoice(table: TableEntry, { alias, from, where }: RowTarget, outside: Environment): RowChoice {
  const target = scanTarget(table, alias);
  const other = from && bindFrom(from, outside);
  const env = clauseOf(outside, "WHERE", [...target.scope, ...(other?.scope ?? [])]);
  return { target, other: other?.plan, condition: where ? bindCondition(where, "WHERE", env) : TRUE, env };
}

/** All rows of the table after the update, in order, with a last column that says which were chosen. */
export function bindUpdatedRows(table: TableEntry, statement: StatementOf<"update">, outside: Environment): Output {
  const { target, other, condition, env } = bindRowChoice(table, statement, outside);
  const flag = assign("chosen", other ? TRUE : caseOf([[condition, TRUE]], FALSE));
  // A row that matches twice would have two new values, which a single join refuses.
  const plan = other ? join("single", target.plan, extend(other, [flag]), condition) : extend(target.plan, [flag]);
  const chosen = other ? not(isNull(columnRef(flag.column))) : columnRef(flag.column);
  const indexes = columnIndexes(
    table.fields,
    statement.assignments.map(({ column }) => column),
  );
  const values = target.scope.map(({ name, column }, index) => {
    const node = statement.assignments[indexes.indexOf(index)]?.value;
    return assign(
      name,
      node
        ? caseOf([[chosen, bindStored(node, table.fields[index], clauseOf(env, "SET"))]], columnRef(column))
        : columnRef(column),
    );
  });
  return project(plan, [...values, assign("chosen", chosen)]);
}

/** The numbers of the rows that a DELETE removes, counted from 1. */
export function bindChosenRowNumbers(table: TableEntry, statement: RowTarget, env: Environment): Output {
  const { target, other, condition } = bindRowChoice(table, statement, env);
  const column = newColumn({ name: "row", type: BIGINT });
  const numbered: Plan = { kind: "rowNumber", input: target.plan, column };
  return { plan: other ? join("semi", numbered, other, condition) : filter(numbered, [condition]), columns: [column] };
}

/** One value of the key that the table has twice, if there is any among the values that `added` has. NULLs never clash. */
export function planDuplicateKey(table: TableEntry, key: readonly number[], added?: readonly RowGroup[]): Output {
  const keyOf = (groups: readonly RowGroup[]): Output => {
    const { plan, columns } = scan(table.name, { fields: table.fields, groups });
    return { plan, columns: key.map((index) => columns[index]) };
  };
  const [all, fresh] = [keyOf(table.groups), added && keyOf(added)];
  const candidates = fresh ? join("semi", all.plan, fresh.plan, allNotDistinct(all.columns, fresh.columns)) : all.plan;
  const groups = all.columns.map((column) => assign(column.name, columnRef(column)));
  const count = aggregateCall("count", []);
  const input = filter(
    candidates,
    refs(all.columns).map((column) => not(isNull(column))),
  );
  const repeated = filter({ kind: "aggregate", input, groups, calls: [count] }, [
    callScalar(">", [columnRef(count.column), literal(1, BIGINT)]),
  ]);
  return { plan: { kind: "limit", input: repeated, limit: 1, offset: 0 }, columns: groups.map(({ column }) => column) };
}

/** The table's rows with the column at `index` computed anew, or added if there is none, by `value`. */
export function bindRewrittenColumn(
  table: TableEntry,
  index: number,
  env: Environment,
  value: (env: Environment) => Expr,
): Output {
  const { plan, scope } = scanTarget(table);
  const assignments = scope.map(({ name, column }) => assign(name, columnRef(column)));
  assignments[index] = assign("changed", value(clauseOf(env, "ALTER TABLE", scope)));
  return project(plan, assignments);
}
