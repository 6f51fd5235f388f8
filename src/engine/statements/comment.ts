import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { columnIndex } from "../../planner/bind/changes.ts";
import { requireEntry } from "../lookup.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";

export function commentOn(statement: StatementOf<"comment">, context: StatementContext): StatementResult {
  const { object, name } = statement;
  const { transaction, searchPath } = context;
  const { position } = name[0];
  const comment = statement.comment || undefined;
  const entry = requireEntry(transaction, "relation", object === "column" ? name.slice(0, -1) : name, searchPath);
  if (object === "column") {
    if (entry.kind === "view") throw unsupported("a comment on a view's column", position);
    const index = columnIndex(entry.fields, name[name.length - 1]);
    transaction.put({ ...entry, fields: entry.fields.with(index, { ...entry.fields[index], comment }) });
  } else if (entry.kind === object) transaction.put({ ...entry, comment });
  else
    throw new SqlError(SqlState.wrongObjectType, `"${entry.name}" is a ${entry.kind}, not a ${object}`, { position });
  return done("COMMENT");
}
