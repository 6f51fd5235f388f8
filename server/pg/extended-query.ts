import type { Field } from "../../src/columns/types.ts";
import { decodeUtf8 } from "../../src/columns/utf8.ts";
import type { Portal } from "../../src/engine/portals.ts";
import type { PreparedStatement } from "../../src/engine/prepared.ts";
import * as backend from "./backend.ts";
import type { Exchange } from "./exchange.ts";
import type { MessageOf } from "./frontend.ts";

const describeRows = (fields: readonly Field[] | null, binaryColumns?: readonly boolean[]): Buffer =>
  fields ? backend.rowDescription(fields, binaryColumns) : backend.noData();

function statementNamed(name: string, exchange: Exchange): PreparedStatement {
  const statement = exchange.session.extended.statement(name);
  exchange.sql = statement.text;
  return statement;
}

function portalNamed(name: string, exchange: Exchange): Portal {
  const portal = exchange.session.extended.portal(name);
  exchange.sql = portal.setup.prepared?.text;
  return portal;
}

async function describe({ target, name }: MessageOf<"describe">, exchange: Exchange): Promise<void> {
  const { extended } = exchange.session;
  if (target === "portal") {
    const portal = portalNamed(name, exchange);
    return exchange.send(describeRows(await extended.describePortal(portal, exchange), portal.setup.binaryColumns));
  }
  const { parameterOids, fields } = await extended.describeStatement(statementNamed(name, exchange), exchange);
  exchange.send(backend.parameterDescription(parameterOids));
  exchange.send(describeRows(fields));
}

function execute({ portal: name, limit }: MessageOf<"execute">, exchange: Exchange): Promise<void> {
  const portal = portalNamed(name, exchange);
  return exchange.session.extended.execute(
    portal,
    {
      limit,
      isLast: exchange.channel.decoder.isAtSync,
      deliver: async (result) =>
        result
          ? exchange.sendResult(result, portal.setup.binaryColumns, limit)
          : exchange.send(backend.emptyQueryResponse()),
    },
    exchange,
  );
}

export async function handleExtended(
  message: MessageOf<"parse" | "bind" | "describe" | "execute" | "close">,
  exchange: Exchange,
): Promise<void> {
  const { extended } = exchange.session;
  switch (message.kind) {
    case "parse":
      exchange.sql = decodeUtf8(message.text);
      extended.prepare(message.name, exchange.sql, message.parameterOids);
      return exchange.send(backend.parseComplete());
    case "bind":
      statementNamed(message.statement, exchange);
      await extended.bind(message, exchange);
      return exchange.send(backend.bindComplete());
    case "describe":
      return describe(message, exchange);
    case "execute":
      return execute(message, exchange);
    case "close":
      extended.close(message.target, message.name);
      return exchange.send(backend.closeComplete());
  }
}
