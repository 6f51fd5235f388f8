import { type Notice, SqlError, SqlState } from "../../src/columns/errors.ts";
import type { RowGroup } from "../../src/columns/table.ts";
import type { Field } from "../../src/columns/types.ts";
import { describeProgress } from "../../src/engine/activity.ts";
import type { CopySource } from "../../src/engine/copy/copy-from.ts";
import type { CopyFormat } from "../../src/engine/copy/format.ts";
import type { Caller, Progress, Session, StatementResult } from "../../src/engine/session.ts";
import { ProgressThrottle } from "../progress.ts";
import * as backend from "./backend.ts";
import type { Channel } from "./channel.ts";
import { copyDataFrom } from "./copy-in.ts";
import { copyWriter } from "./copy-out.ts";
import { dataRows } from "./data-rows.ts";

const PROGRESS_PACE = { quietMilliseconds: 1000, intervalMilliseconds: 1000 };

/** All that passes between one ReadyForQuery and the next. It is the engine's caller, and sends what the engine gives. */
export class Exchange implements Caller {
  readonly session: Session;
  readonly channel: Channel;
  /** The text that the position of an error points into. */
  sql: string | undefined;
  private hasAskedForData = false;
  readonly signal: AbortSignal;
  private readonly aborter: AbortController;
  private readonly throttle = new ProgressThrottle(PROGRESS_PACE);

  /** An AbortController costs as much as a small query, so that of the `previous` exchange serves again if it can. */
  constructor(session: Session, channel: Channel, previous: Exchange | null) {
    this.session = session;
    this.channel = channel;
    this.aborter = previous && !previous.signal.aborted ? previous.aborter : new AbortController();
    this.signal = this.aborter.signal;
  }

  readonly copySource: CopySource = (request) => {
    this.hasAskedForData = true;
    return copyDataFrom(this.channel, request);
  };

  readonly onNotice = (notice: Notice): void => {
    this.send(backend.noticeResponse(notice));
    this.channel.out.flush();
  };

  readonly onProgress = (progress: Progress): void => {
    // A client that is sending COPY data may not be reading, and one that is far behind has enough to read.
    if (this.hasAskedForData || this.channel.out.isFull) return;
    if (this.throttle.admits()) this.onNotice({ severity: "notice", message: describeProgress(progress) });
  };

  cancel(): void {
    this.aborter.abort(new SqlError(SqlState.queryCanceled, "canceling statement due to user request"));
  }

  send(message: Buffer): void {
    this.channel.out.add(message);
  }

  /** Sends the rows, and then the command's tag; or PortalSuspended, if they came to `limit`. */
  async sendResult(result: StatementResult, binaryColumns: readonly boolean[] = [], limit = Infinity): Promise<void> {
    const { command, fields, groups, rowCount, copy } = result;
    let count = rowCount;
    if (fields)
      count = await (copy ? this.sendCopy(fields, groups, copy) : this.sendRows(fields, groups, binaryColumns));
    this.send(fields && !copy && count === limit ? backend.portalSuspended() : backend.commandComplete(command, count));
    // The statement is done, so a cancel request that arrives now is for the engine to apply to the next one.
    if (this.channel.out.isFull) await this.channel.out.drain(this.signal);
    this.throttle.startStatement();
    this.hasAskedForData = false;
  }

  private async sendCopy(
    fields: readonly Field[],
    groups: AsyncIterable<RowGroup>,
    format: CopyFormat,
  ): Promise<number> {
    const isBinary = format.kind === "binary";
    const writer = copyWriter(fields, format);
    this.send(backend.copyResponse("out", fields.length, isBinary));
    this.send(writer.header);
    const count = await this.sendRows(fields, groups, [isBinary], writer.rows);
    this.send(writer.trailer());
    this.send(backend.copyDone());
    return count;
  }

  private async sendRows(
    fields: readonly Field[],
    groups: AsyncIterable<RowGroup>,
    binaryColumns: readonly boolean[],
    recode: (dataRows: Buffer) => Buffer = (chunk) => chunk,
  ): Promise<number> {
    const { out } = this.channel;
    const style = { timeZone: this.session.timeZone, binaryColumns: backend.formatsFor(fields, binaryColumns) };
    let sent = 0;
    for await (const group of groups) {
      for (const chunk of dataRows(fields, group, style)) {
        out.add(recode(chunk));
        if (!out.isFull) continue;
        await out.drain(this.signal);
        this.signal.throwIfAborted();
      }
      sent += group.length;
    }
    return sent;
  }
}
