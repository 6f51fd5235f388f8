import type { StatementOf } from "../../parser/statement-ast.ts";
import type { Job } from "../../runtime/job.ts";
import { done, type StatementResult } from "../result.ts";
import type { SessionState } from "../session-state.ts";
import type { Invocation, StatementRunner } from "../statement-runner.ts";
import { closeCursor, declareCursor, fetchRows } from "./cursors.ts";
import type { SessionStatement } from "./handlers.ts";
import { deallocate, executePrepared, prepare } from "./prepare.ts";
import { reset, set, show, use } from "./settings.ts";
import { begin, discard, endTransaction, savepoint, setTransaction } from "./transactions.ts";

/** What the handler of a statement that changes the session works with. */
export interface SessionContext {
  readonly state: SessionState;
  readonly runner: StatementRunner;
  readonly invocation: Invocation;
  readonly job: Job;
  readonly commitsAfter: boolean;
}

type Handler<S> = (statement: S, context: SessionContext) => StatementResult | Promise<StatementResult>;

const HANDLERS: { [Kind in SessionStatement["kind"]]: Handler<StatementOf<Kind>> } = {
  begin,
  commit: endTransaction,
  rollback: endTransaction,
  savepoint,
  release: savepoint,
  rollbackTo: savepoint,
  setTransaction,
  discard,
  // Nothing can LISTEN, so the channels are as clean as a pool wants them.
  unlisten: () => done("UNLISTEN"),
  set,
  reset,
  show,
  use,
  declare: declareCursor,
  fetch: fetchRows,
  move: fetchRows,
  close: closeCursor,
  prepare,
  execute: executePrepared,
  deallocate,
};

/** Whether a failed transaction still takes it. */
export function endsFailure({ kind }: Invocation["statement"]): boolean {
  return kind === "commit" || kind === "rollback" || kind === "rollbackTo";
}

export async function runSessionStatement(
  statement: SessionStatement,
  context: SessionContext,
): Promise<StatementResult> {
  if (!endsFailure(statement)) context.state.checkNotFailed();
  return (HANDLERS[statement.kind] as Handler<SessionStatement>)(statement, context);
}
