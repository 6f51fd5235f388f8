import { SqlError, SqlState } from "../../src/columns/errors.ts";
import type { CopySource } from "../../src/engine/copy/copy-from.ts";
import { shareEventLoop } from "../event-loop.ts";
import { copyResponse } from "./backend.ts";
import type { Channel } from "./channel.ts";
import { violation } from "./frontend.ts";

/** Asks the client for the data of COPY FROM STDIN, and reads it only as fast as the engine takes it. */
export async function* copyDataFrom(
  channel: Channel,
  { columns, isBinary, signal }: Parameters<CopySource>[0],
): AsyncGenerator<Uint8Array> {
  channel.out.add(copyResponse("in", columns, isBinary));
  channel.out.flush();
  for (;;) {
    await shareEventLoop();
    const message = await channel.nextMessage(signal);
    if (message.kind === "copyDone") return;
    if (message.kind === "copyData") yield message.bytes;
    else if (message.kind === "copyFail")
      throw new SqlError(SqlState.queryCanceled, `COPY from stdin failed: ${message.reason}`);
    // Drivers send Sync or Flush after every Execute, before they know that it was a COPY.
    else if (message.kind !== "sync" && message.kind !== "flush")
      throw violation(`unexpected ${message.kind} message during COPY from stdin`);
  }
}
