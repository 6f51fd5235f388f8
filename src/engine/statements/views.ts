import { keyOf, TEMPORARY_SCHEMA } from "../../catalog/catalog.ts";
import type { Entry, ObjectName, ViewEntry } from "../../catalog/entries.ts";
import { SqlError, SqlState, toSqlError } from "../../columns/errors.ts";
import { selectAllFrom } from "../../parser/ast.ts";
import type { CreateView, StatementOf } from "../../parser/statement-ast.ts";
import { withNames } from "../../planner/bind/common-tables.ts";
import type { Environment } from "../../planner/bind/environment.ts";
import { bindFileSource, scanFile } from "../../planner/bind/files.ts";
import { bindView } from "../../planner/bind/from.ts";
import { findEntry, requireEntry } from "../lookup.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";
import { checkDistinctNames, claimName } from "./creation.ts";

function bindDefinition(
  statement: CreateView,
  { schema }: ObjectName,
  context: StatementContext,
  env: Environment,
): ViewEntry["definition"] {
  const { source, query, sql = "", columns, columnNames, name } = statement;
  const { position } = name[0];
  if (source ? columnNames.length > 0 : columns.length > 0) {
    throw new SqlError(
      SqlState.syntaxError,
      source ? "the columns of a view of a file need types" : "the columns of a view of a query take no types",
      { position },
    );
  }
  if (query) {
    checkDistinctNames(withNames(env.binder.query(query, { ...env, parameters: [] }).columns, columnNames), position);
    return { sql: context.storedSql(sql, schema), columnNames: columnNames.map((column) => column.name) };
  }
  const fields = columns.map((column) => ({ name: column.name.name, type: column.type.type }));
  const file = bindFileSource(source as NonNullable<typeof source>, fields, env);
  checkDistinctNames(scanFile(file, position, env).columns, position);
  return file;
}

export async function createView(statement: CreateView, context: StatementContext): Promise<StatementResult> {
  const place = claimName("view", statement, context);
  if (!place) return done("CREATE VIEW");
  const { position } = statement.name[0];
  const definition = await context.bind((env) => bindDefinition(statement, place, context, env));
  const read = [...context.entriesRead];
  const dependencies = [...context.entriesNamed].map(keyOf);
  const view: ViewEntry = { kind: "view", ...place, definition, dependencies, comment: statement.comment };
  const temporary = read.find((entry) => entry.schema === TEMPORARY_SCHEMA);
  if (temporary && !statement.temporary) {
    const message = `view "${view.name}" would outlast the temporary ${temporary.kind} "${temporary.name}" that it reads`;
    throw new SqlError(SqlState.invalidTableDefinition, message, { position, hint: "Write CREATE TEMPORARY VIEW." });
  }
  context.transaction.put(view);
  // The new view may hide, or replace, a table or view that it reads itself.
  if (read.some((entry) => entry.name.toLowerCase() === view.name.toLowerCase()))
    await context.bind((env) => bindView(view, position, env));
  return done("CREATE VIEW");
}

/** The views that read an entry, directly or through others. */
export function dependentViews(entry: Entry, { transaction }: StatementContext): ViewEntry[] {
  const views = transaction.all().filter((other) => other.kind === "view");
  const keys = new Set([keyOf(entry)]);
  for (const key of keys) for (const view of views) if (view.dependencies.includes(key)) keys.add(keyOf(view));
  return views.filter((view) => view !== entry && keys.has(keyOf(view)));
}

/** Refuses a change to `entry` after which a view of it would not work. */
export async function checkDependentViews(entry: Entry, context: StatementContext): Promise<void> {
  for (const view of dependentViews(entry, context)) {
    await context
      .bind((env) => bindView(view, 0, env))
      .catch((error) => {
        throw new SqlError(SqlState.dependentObjectsStillExist, `the change would break view "${view.name}"`, {
          detail: toSqlError(error).message,
          hint: "Drop or replace the view first.",
        });
      });
  }
}

export async function cacheTable(
  { table: name }: StatementOf<"cache">,
  context: StatementContext,
): Promise<StatementResult> {
  const entry = requireEntry(context.transaction, "relation", name, context.searchPath);
  // A table is in memory already.
  if (entry.kind === "view") {
    context.cachedViews.delete(keyOf(entry));
    const output = await context.bind((env) =>
      env.binder.query(selectAllFrom({ kind: "table", name, position: name[0].position }), env),
    );
    context.cachedViews.set(keyOf(entry), {
      sources: [...context.entriesRead],
      table: await context.materialize(output),
    });
  }
  return done("CACHE TABLE");
}

export function uncacheTable({ table, ifExists }: StatementOf<"uncache">, context: StatementContext): StatementResult {
  const { transaction, searchPath, cachedViews } = context;
  const entry = table && (ifExists ? findEntry : requireEntry)(transaction, "relation", table, searchPath);
  if (entry) cachedViews.delete(keyOf(entry));
  if (!table) cachedViews.clear();
  return done(table ? "UNCACHE TABLE" : "CLEAR CACHE");
}
