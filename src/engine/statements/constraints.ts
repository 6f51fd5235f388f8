import type { TableColumn, TableEntry, TableKey } from "../../catalog/entries.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { type RowGroup, rowsOf } from "../../columns/table.ts";
import { textFormatter } from "../../columns/text.ts";
import type { ColumnDefinition, KeyDefinition } from "../../parser/statement-ast.ts";
import { bindDefault, columnIndexes, planDuplicateKey } from "../../planner/bind/changes.ts";
import type { StatementContext } from "../statement-context.ts";

export async function checkDefault(
  column: TableColumn,
  position: number,
  context: StatementContext,
): Promise<TableColumn> {
  await context.bind((env) => bindDefault(column, position, env));
  return column;
}

export function declaredColumn(
  definition: ColumnDefinition,
  schema: string,
  context: StatementContext,
): Promise<TableColumn> {
  const {
    name,
    type: { type, maxLength },
    notNull,
    defaultSql,
    comment,
  } = definition;
  const column = {
    name: name.name,
    type,
    maxLength,
    notNull,
    comment,
    default: defaultSql ? context.storedSql(defaultSql, schema) : undefined,
  };
  return checkDefault(column, name.position, context);
}

/** The table with one more key. The columns of a primary key become NOT NULL. */
export function withKey(table: TableEntry, { primary, columns: names }: KeyDefinition): TableEntry {
  if (primary && table.keys.some((key) => key.primary)) {
    throw new SqlError(SqlState.invalidTableDefinition, `table "${table.name}" can have only one primary key`, {
      position: names[0].position,
    });
  }
  const columns = columnIndexes(table.fields, names);
  const fields = table.fields.map((field, index) =>
    primary && columns.includes(index) ? { ...field, notNull: true } : field,
  );
  return { ...table, fields, keys: [...table.keys, { primary, columns }] };
}

async function checkKey(
  table: TableEntry,
  key: TableKey,
  context: StatementContext,
  added?: readonly RowGroup[],
): Promise<void> {
  const [duplicate] = rowsOf(await context.collect(planDuplicateKey(table, key.columns, added)));
  if (!duplicate) return;
  const fields = key.columns.map((index) => table.fields[index]);
  const values = fields.map(({ type }, i) => textFormatter(type, context.settings.get("TimeZone"))(duplicate[i]));
  throw new SqlError(
    SqlState.uniqueViolation,
    `duplicate value for the ${key.primary ? "primary" : "unique"} key of table "${table.name}"`,
    {
      detail: `Key (${fields.map(({ name }) => name).join(", ")})=(${values.join(", ")}) would be there more than once.`,
    },
  );
}

/** Checks NOT NULL and the keys: for the rows `added`, if the others are known to be sound. */
export async function checkConstraints(
  table: TableEntry,
  context: StatementContext,
  added?: readonly RowGroup[],
): Promise<void> {
  const groups = added ?? table.groups;
  if (groups.length === 0) return;
  if (table.fields.some(({ notNull }) => notNull)) await context.load(groups, table.name);
  const broken = table.fields.find(
    ({ notNull }, index) => notNull && groups.some(({ columns }) => columns[index].nulls?.includes(1)),
  );
  if (broken)
    throw new SqlError(SqlState.notNullViolation, `column "${broken.name}" of table "${table.name}" cannot be NULL`);
  for (const key of table.keys) await checkKey(table, key, context, added);
}
