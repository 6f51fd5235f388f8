// The adapter between the protocol and the engine: runs the text of a Query message, and answers it.
import { type Notice, toSqlError } from "../../src/columns/errors.ts";
import type { Progress, Session, StatementResult } from "../../src/engine/session.ts";
import { describeProgress, ProgressThrottle } from "../progress.ts";
import { deliverResults } from "../results.ts";
import { commandComplete, emptyQueryResponse, errorResponse, noticeResponse, rowDescription } from "./backend.ts";
import { dataRows } from "./data-rows.ts";
import { decodeText } from "./frontend.ts";
import type { Outbox } from "./outbox.ts";

const PROGRESS_PACE = { quietMilliseconds: 1000, intervalMilliseconds: 1000 };
const COUNTED_COMMANDS = new Set(["SELECT", "UPDATE", "DELETE", "MERGE", "COPY", "FETCH", "MOVE"]);

/** Drivers read the row count from the tag, and only after the words that PostgreSQL puts one after. */
function commandTag(command: string, rows: number | null): string {
  if (command === "INSERT") return `INSERT 0 ${rows ?? 0}`;
  if (COUNTED_COMMANDS.has(command)) return `${command} ${rows ?? 0}`;
  return command;
}

async function sendResult(result: StatementResult, timeZone: string, out: Outbox, signal: AbortSignal): Promise<void> {
  const { command, fields, groups, rowCount } = result;
  const keepPace = async (): Promise<void> => {
    await out.drain(signal);
    signal.throwIfAborted();
  };
  let sent = 0;
  if (fields) out.add(rowDescription(fields));
  for await (const group of groups) {
    for (const chunk of dataRows(fields ?? [], group, timeZone)) {
      out.add(chunk);
      if (out.isFull) await keepPace();
    }
    sent += group.length;
  }
  out.add(commandComplete(commandTag(command, fields ? sent : rowCount)));
  // The statement is done, so a cancel request that arrives now is for the engine to apply to the next one.
  if (out.isFull) await out.drain(signal);
}

/** Adds everything up to, but not including, ReadyForQuery. The reason of `signal` is the error to report. */
export async function runSimpleQuery(session: Session, text: Buffer, out: Outbox, signal: AbortSignal): Promise<void> {
  const throttle = new ProgressThrottle(PROGRESS_PACE);
  const onNotice = (notice: Notice): void => {
    out.add(noticeResponse(notice));
    out.flush();
  };
  const onProgress = (progress: Progress): void => {
    if (!out.isFull && throttle.admits()) onNotice({ severity: "notice", message: describeProgress(progress) });
  };
  let sql: string | undefined;
  try {
    sql = decodeText(text);
    let isEmpty = true;
    await deliverResults(session.execute(sql, { onNotice, onProgress, signal, atomic: true }), async (result) => {
      isEmpty = false;
      await sendResult(result, session.timeZone, out, signal);
      throttle.startStatement();
    });
    if (isEmpty) out.add(emptyQueryResponse());
  } catch (error) {
    session.fail();
    out.add(errorResponse("ERROR", toSqlError(error), sql));
  }
}
