import { decodeUtf8 } from "../../src/columns/utf8.ts";
import { deliverResults } from "../results.ts";
import { emptyQueryResponse, rowDescription } from "./backend.ts";
import type { Exchange } from "./exchange.ts";

/** Runs the text of a Query message, and sends everything up to, but not including, an error or ReadyForQuery. */
export async function runSimpleQuery(text: Buffer, exchange: Exchange): Promise<void> {
  const { session, signal, onNotice, onProgress, copySource } = exchange;
  let isEmpty = true;
  exchange.sql = decodeUtf8(text);
  const results = session.execute(exchange.sql, { signal, onNotice, onProgress, copySource, atomic: true });
  await deliverResults(results, async (result) => {
    isEmpty = false;
    if (result.fields && !result.copy) exchange.send(rowDescription(result.fields));
    await exchange.sendResult(result);
  });
  if (!isEmpty) return;
  // Like any other, it ends the transaction that the extended protocol's messages before it began.
  await session.extended.sync();
  exchange.send(emptyQueryResponse());
}
