import type { TableEntry } from "../../catalog/entries.ts";
import { countRows, type RowGroup } from "../../columns/table.ts";
import type { BoolVector } from "../../columns/vector.ts";
import { takesEverything } from "../../parser/ast.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { bindInsertedRows, bindKeptRows, bindUpdatedRows } from "../../planner/bind/changes.ts";
import type { Output } from "../../planner/plan/logical.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";
import { withRowsAppended } from "../transaction.ts";
import { checkConstraints } from "./constraints.ts";
import { requireTable } from "./tables.ts";

// Row groups never change. Each of these makes a new table entry, which shares whatever it can with the old one.

/** Gives the number of rows added. */
export async function appendRows(old: TableEntry, rows: Output, context: StatementContext): Promise<number> {
  const added = await context.collect(rows);
  const table = withRowsAppended(old, added);
  await checkConstraints(table, context, added);
  context.transaction.putAppended(table, added);
  return countRows(added);
}

export async function insert(
  { table: name, columns, overwrite, query }: StatementOf<"insert">,
  context: StatementContext,
): Promise<StatementResult> {
  const old = requireTable(name, context);
  const rows = await context.bind((env) => bindInsertedRows(old.fields, columns, query, env), {
    loadsAll: takesEverything(query),
  });
  const kept = overwrite ? { ...old, groups: [] } : old;
  if (overwrite) context.transaction.put(kept);
  return done("INSERT", await appendRows(kept, rows, context));
}

function countChosen(groups: readonly RowGroup[]): number {
  let count = 0;
  for (const { columns } of groups) {
    const { values } = columns[columns.length - 1] as BoolVector;
    for (let i = 0; i < values.length; i++) count += values[i];
  }
  return count;
}

export async function update(statement: StatementOf<"update">, context: StatementContext): Promise<StatementResult> {
  const old = requireTable(statement.table, context);
  const flagged = await context.collect(await context.bind((env) => bindUpdatedRows(old, statement, env)));
  const count = countChosen(flagged);
  if (count > 0) {
    const table = { ...old, groups: flagged.map(({ length, columns }) => ({ length, columns: columns.slice(0, -1) })) };
    await checkConstraints(table, context);
    context.transaction.put(table);
  }
  return done("UPDATE", count);
}

export async function deleteRows(
  statement: StatementOf<"delete">,
  context: StatementContext,
): Promise<StatementResult> {
  const old = requireTable(statement.table, context);
  const groups = await context.collect(await context.bind((env) => bindKeptRows(old, statement, env)));
  const count = countRows(old.groups) - countRows(groups);
  if (count > 0) context.transaction.put({ ...old, groups });
  return done("DELETE", count);
}

export function truncate({ tables }: StatementOf<"truncate">, context: StatementContext): StatementResult {
  for (const name of tables) context.transaction.put({ ...requireTable(name, context), groups: [] });
  return done("TRUNCATE TABLE");
}
