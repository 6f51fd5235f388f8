import type { TableEntry } from "../../catalog/entries.ts";
import { concat } from "../../columns/concat.ts";
import { appendGroups, countRows, mergeableTail, type RowGroup, sliceGroups } from "../../columns/table.ts";
import type { BoolVector, Float64Vector } from "../../columns/vector.ts";
import { removeRowsTask } from "../../exec/operators/remove-rows.ts";
import { takesEverything } from "../../parser/ast.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { bindChosenRowNumbers, bindInsertedRows, bindUpdatedRows } from "../../planner/bind/changes.ts";
import type { Output } from "../../planner/plan/logical.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";
import { withRowsAppended } from "../transaction.ts";
import { checkConstraints } from "./constraints.ts";
import { requireTable } from "./tables.ts";

// Row groups never change. Each of these makes a new table entry that shares with the old one the groups which it does
// not touch, and so only the others are written to disk.

/** Gives the number of rows added. */
export async function appendRows(old: TableEntry, rows: Output, context: StatementContext): Promise<number> {
  const added = await context.collect(rows);
  await context.load(mergeableTail(old.groups), old.name);
  const table = withRowsAppended(old, added);
  await context.makeRoomFor(table.groups.slice(-added.length - 1), table.name);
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

/** Neighbours that have become small are merged. */
function withGroups(table: TableEntry, groups: readonly RowGroup[]): TableEntry {
  return {
    ...table,
    groups: appendGroups(
      table.fields.map(({ type }) => type),
      [],
      groups,
    ),
  };
}

function countChosen(groups: readonly RowGroup[]): number {
  let count = 0;
  for (const { columns } of groups) {
    const { values } = columns[columns.length - 1] as BoolVector;
    for (let i = values.indexOf(1); i >= 0 && i < values.length; i++) count += values[i];
  }
  return count;
}

export async function update(statement: StatementOf<"update">, context: StatementContext): Promise<StatementResult> {
  const old = requireTable(statement.table, context);
  const flagged = await context.collect(await context.bind((env) => bindUpdatedRows(old, statement, env)));
  let [start, count] = [0, 0];
  const groups = old.groups.flatMap((group) => {
    const updated = sliceGroups(flagged, start, start + group.length);
    const chosen = countChosen(updated);
    start += group.length;
    count += chosen;
    return chosen === 0 ? [group] : updated.map(({ length, columns }) => ({ length, columns: columns.slice(0, -1) }));
  });
  if (count > 0) {
    const table = withGroups(old, groups);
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
  const chosen = await context.collect(await context.bind((env) => bindChosenRowNumbers(old, statement, env)));
  if (countRows(chosen) === 0) return done("DELETE", 0);
  const { values } = concat(chosen.map(({ columns }) => columns[0])) as Float64Vector;
  // A subquery in the condition may have become a join that does not keep their order.
  const numbers = values.every((number, i) => i === 0 || values[i - 1] < number) ? values : values.toSorted();
  let [first, at] = [1, 0];
  const cuts = old.groups.map((group) => {
    const from = at;
    first += group.length;
    while (at < numbers.length && numbers[at] < first) at++;
    return { group, first: first - group.length, numbers: numbers.subarray(from, at) };
  });
  const partial = cuts.filter((cut) => cut.numbers.length > 0 && cut.numbers.length < cut.group.length);
  await context.load(
    partial.map(({ group }) => group),
    old.name,
  );
  const inputs = partial.map((cut) => ({ ...cut, group: { length: cut.group.length, columns: cut.group.columns } }));
  const work = countRows(partial.map(({ group }) => group));
  const rests = await context.executor().runner.map(removeRowsTask, inputs, inputs.length, work);
  const groups = cuts.flatMap((cut) =>
    cut.numbers.length === 0 ? cut.group : cut.numbers.length < cut.group.length ? (rests.shift() as RowGroup) : [],
  );
  context.transaction.put(withGroups(old, groups));
  return done("DELETE", numbers.length);
}

export function truncate({ tables }: StatementOf<"truncate">, context: StatementContext): StatementResult {
  for (const name of tables) context.transaction.put({ ...requireTable(name, context), groups: [] });
  return done("TRUNCATE TABLE");
}
