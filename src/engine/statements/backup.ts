import { SqlError, SqlState } from "../../columns/errors.ts";
import { writeFolder } from "../../io/drafts.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";

export async function backUp(
  { path, overwrite }: StatementOf<"backup">,
  { store, files, job }: StatementContext,
): Promise<StatementResult> {
  if (!store) {
    throw new SqlError(SqlState.objectNotInPrerequisiteState, "there is no data directory to back up", {
      hint: "Start with --data-dir. COPY and EXPORT MODEL write single tables and models.",
    });
  }
  await writeFolder({ path, overwrite }, files, (add) => store.backUp(add, job));
  return done("BACKUP");
}
