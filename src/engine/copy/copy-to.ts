import type { StatementOf } from "../../parser/statement-ast.ts";
import { columnIndexes } from "../../planner/bind/changes.ts";
import type { StatementResult } from "../result.ts";
import { fieldsOf, type StatementContext } from "../statement-context.ts";
import { copyToFile } from "../statements/write-files.ts";
import { copyFormatOf } from "./format.ts";

export async function copyTo(
  { query, columns, path, options }: StatementOf<"copyTo">,
  context: StatementContext,
): Promise<StatementResult> {
  const all = await context.bind((env) => env.binder.query(query, env));
  const chosen = columns.length > 0 ? columnIndexes(all.columns, columns).map((i) => all.columns[i]) : all.columns;
  const output = { plan: all.plan, columns: chosen };
  if (path !== null) return copyToFile(output, path, options, context);
  const fields = fieldsOf(output);
  const copy = copyFormatOf(options, fields, "to");
  return { command: "COPY", fields, groups: context.executor().stream(context.plan(output)), rowCount: null, copy };
}
