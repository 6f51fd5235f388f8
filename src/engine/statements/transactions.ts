import { SqlError, SqlState } from "../../columns/errors.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { done, type StatementResult } from "../result.ts";
import type { SessionContext } from "./session.ts";
import { changeSetting } from "./settings.ts";

const onOrOff = (flag: boolean): string => (flag ? "on" : "off");

export function begin({ readOnly }: StatementOf<"begin">, { state, job }: SessionContext): StatementResult {
  if (state.status === "open")
    job.notify({ severity: "warning", message: "there is already a transaction in progress" });
  else {
    state.begin();
    if (readOnly !== undefined) changeSetting(state, "transaction_read_only", onOrOff(readOnly), true);
  }
  return done("BEGIN");
}

export function setTransaction(
  { readOnly, isDefault }: StatementOf<"setTransaction">,
  { state }: SessionContext,
): StatementResult {
  const name = isDefault ? "default_transaction_read_only" : "transaction_read_only";
  if (readOnly !== undefined) changeSetting(state, name, onOrOff(readOnly), false);
  return done("SET");
}

export async function endTransaction(
  { kind }: StatementOf<"commit" | "rollback">,
  { state, runner, job }: SessionContext,
): Promise<StatementResult> {
  if (state.status === "idle") job.notify({ severity: "warning", message: "there is no transaction in progress" });
  const commits = kind === "commit" && state.status !== "failed";
  if (commits) await runner.commit(job);
  else state.rollback();
  return done(commits ? "COMMIT" : "ROLLBACK");
}

export function savepoint(
  { kind, name }: StatementOf<"savepoint" | "release" | "rollbackTo">,
  { state }: SessionContext,
): StatementResult {
  state.checkInBlock("a savepoint");
  if (kind === "savepoint") state.addSavepoint(name);
  else if (kind === "release") state.releaseSavepoint(name);
  else state.rollbackToSavepoint(name);
  return done(kind === "rollbackTo" ? "ROLLBACK" : kind.toUpperCase());
}

/** No plans are kept and there are no sequences, so discarding those takes nothing. */
export function discard({ what }: StatementOf<"discard">, { state }: SessionContext): StatementResult {
  if (what === "all") {
    if (state.status !== "idle")
      throw new SqlError(SqlState.activeTransaction, "DISCARD ALL cannot run inside a transaction block");
    state.portals.closeWhere(() => true);
    state.prepared.removeNamed();
    state.changeSettings(() => state.initialSettings, "session");
  }
  if (what === "all" || what === "temp") state.dropTemporaryObjects();
  return done(`DISCARD ${what.toUpperCase()}`);
}
