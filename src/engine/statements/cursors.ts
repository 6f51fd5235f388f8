import { SqlError, SqlState } from "../../columns/errors.ts";
import type { RowGroup } from "../../columns/table.ts";
import type { Movement, StatementOf } from "../../parser/statement-ast.ts";
import type { Job } from "../../runtime/job.ts";
import { Portal } from "../portals.ts";
import { done, fromElsewhere, type StatementResult } from "../result.ts";
import type { RowCursor } from "../row-cursor.ts";
import type { SessionContext } from "./session.ts";

export async function declareCursor(
  { name, query, isHeld, isScrollable }: StatementOf<"declare">,
  { state, runner, invocation: declaration, job: declaring }: SessionContext,
): Promise<StatementResult> {
  if (!isHeld) state.checkInBlock("DECLARE CURSOR");
  state.portals.claim(name);
  // Tables never change in place, so a held cursor goes on reading its snapshot, and needs no copy of its rows.
  const [invocation, job] = [{ ...declaration, statement: query }, runner.newJob()];
  const portal = new Portal({ invocation, job, isHeld, isScrollable });
  const unlink = job.cancelWith(declaring);
  portal.start(await runner.run(invocation, job, false).finally(unlink));
  state.portals.add(name, portal);
  return done("DECLARE CURSOR");
}

async function* moved(rows: RowCursor, movement: Movement, cursorJob: Job, job: Job): AsyncGenerator<RowGroup> {
  const unlink = cursorJob.cancelWith(job);
  try {
    cursorJob.checkCancelled();
    yield* fromElsewhere(rows.move(movement));
  } finally {
    unlink();
  }
}

export async function fetchRows(
  { kind, name, movement }: StatementOf<"fetch" | "move">,
  { state, runner, job }: SessionContext,
): Promise<StatementResult> {
  const portal = state.portals.require(name, "cursor");
  const { invocation, job: cursorJob } = portal.setup;
  if (invocation?.statement.kind !== "query")
    throw new SqlError(SqlState.objectNotInPrerequisiteState, `portal "${name}" holds no query`);
  const { result, rows } = portal.started ?? portal.start(await runner.run(invocation, cursorJob, false));
  const groups = moved(rows, movement, cursorJob, job);
  if (kind === "fetch") return { command: "FETCH", fields: result.fields, groups, rowCount: null };
  let count = 0;
  for await (const group of groups) count += group.length;
  return done("MOVE", count);
}

export function closeCursor({ name }: StatementOf<"close">, { state: { portals } }: SessionContext): StatementResult {
  const closed = name === undefined ? undefined : portals.require(name, "cursor");
  portals.closeWhere((portal) => portal === closed || !closed);
  return done(closed ? "CLOSE CURSOR" : "CLOSE CURSOR ALL");
}
