import { TEMPORARY_SCHEMA } from "../../catalog/catalog.ts";
import type { TableColumn, TableEntry } from "../../catalog/entries.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { sameName } from "../../columns/types.ts";
import type { Expression, Identifier } from "../../parser/ast.ts";
import type { StatementOf, TableChange } from "../../parser/statement-ast.ts";
import { bindDefault, bindRewrittenColumn, columnIndex, stored } from "../../planner/bind/changes.ts";
import type { Environment } from "../../planner/bind/environment.ts";
import type { Expr } from "../../planner/plan/expression.ts";
import { findEntry } from "../lookup.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";
import { checkConstraints, checkDefault, declaredColumn, withKey } from "./constraints.ts";
import { checkDistinctNames, claimName } from "./creation.ts";
import { requireTable } from "./tables.ts";
import { checkDependentViews } from "./views.ts";

const hasColumn = (table: TableEntry, { name }: Identifier): boolean =>
  table.fields.some((field) => sameName(field.name, name));

async function withComputedColumn(
  table: TableEntry,
  index: number,
  field: TableColumn,
  context: StatementContext,
  value: (env: Environment) => Expr,
): Promise<TableEntry> {
  const groups = await context.collect(await context.bind((env) => bindRewrittenColumn(table, index, env, value)));
  return { ...table, fields: table.fields.toSpliced(index, 1, field), groups };
}

/** A key goes with any of its columns. */
function withoutColumn(table: TableEntry, name: Identifier): TableEntry {
  const index = columnIndex(table.fields, name);
  if (table.fields.length === 1)
    throw new SqlError(SqlState.invalidTableDefinition, "a table must keep at least one column", {
      position: name.position,
    });
  const keys = table.keys
    .filter((key) => !key.columns.includes(index))
    .map((key) => ({ ...key, columns: key.columns.map((column) => column - Number(column > index)) }));
  const groups = table.groups.map(({ length, columns }) => ({ length, columns: columns.toSpliced(index, 1) }));
  return { ...table, fields: table.fields.toSpliced(index, 1), keys, groups };
}

async function withColumnChanged(
  table: TableEntry,
  change: TableChange & { column: Identifier },
  context: StatementContext,
): Promise<TableEntry> {
  const { position } = change.column;
  const index = columnIndex(table.fields, change.column);
  const field = table.fields[index];
  const withField = (changed: TableColumn): TableEntry => ({ ...table, fields: table.fields.with(index, changed) });
  switch (change.kind) {
    case "renameColumn":
      return withField({ ...field, name: change.to.name });
    case "setDefault":
      return withField(
        await checkDefault(
          { ...field, default: change.defaultSql ? context.storedSql(change.defaultSql, table.schema) : undefined },
          position,
          context,
        ),
      );
    case "setNotNull":
      if (change.notNull || !table.keys.some((key) => key.primary && key.columns.includes(index)))
        return withField({ ...field, notNull: change.notNull });
      throw new SqlError(SqlState.invalidTableDefinition, `column "${field.name}" is in the primary key`, { position });
    case "setType": {
      const retyped = await checkDefault(
        { ...field, type: change.type.type, maxLength: change.type.maxLength },
        position,
        context,
      );
      const source: Expression = change.using ?? { kind: "name", parts: [change.column], position };
      return withComputedColumn(table, index, retyped, context, (env) =>
        stored(env.binder.expression(source, env), retyped, position, env),
      );
    }
    default:
      await context.load(table.groups, table.name);
      return withoutColumn(table, change.column);
  }
}

async function changed(table: TableEntry, change: TableChange, context: StatementContext): Promise<TableEntry> {
  switch (change.kind) {
    case "rename": {
      const temporary = table.schema === TEMPORARY_SCHEMA;
      const name =
        change.to.length === 1 && !temporary ? [{ ...change.to[0], name: table.schema }, change.to[0]] : change.to;
      return { ...table, ...claimName("table", { name, temporary, ifExists: "fail" }, context) };
    }
    case "addKey":
      return withKey(table, change.key);
    case "addColumn": {
      const { name } = change.column;
      if (change.ifNotExists && hasColumn(table, name)) return table;
      const field = await declaredColumn(change.column, table.schema, context);
      const widened = await withComputedColumn(table, table.fields.length, field, context, (env) =>
        bindDefault(field, name.position, env),
      );
      return change.keys.reduce(withKey, widened);
    }
    default:
      return change.kind === "dropColumn" && change.ifExists && !hasColumn(table, change.column)
        ? table
        : withColumnChanged(table, change, context);
  }
}

export async function alterTable(
  { table: name, ifExists, changes }: StatementOf<"alterTable">,
  context: StatementContext,
): Promise<StatementResult> {
  const { transaction, searchPath, job } = context;
  if (ifExists && !findEntry(transaction, "relation", name, searchPath)) {
    job.notify({ severity: "notice", message: "the table does not exist, skipping" });
    return done("ALTER TABLE");
  }
  const original = requireTable(name, context);
  transaction.remove(original);
  let table = original;
  for (const change of changes) {
    table = await changed(table, change, context);
    checkDistinctNames(table.fields, name[0].position);
  }
  await checkConstraints(table, context);
  transaction.put(table);
  await checkDependentViews(original, context);
  return done("ALTER TABLE");
}
