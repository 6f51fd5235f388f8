import { once } from "node:events";
import { createServer, request as send } from "node:http";

export const PAGE_SIZE = 10;

/** Stands in front of an emulator: it notes each request, keeps pages short, and lets `intercept` answer first. */
export async function startRelay({ origin, pageSizeParameter }) {
  const relay = { requests: [], intercept: undefined };
  const server = createServer(async (request, response) => {
    const { method, headers } = request;
    const url = new URL(request.url, origin);
    const isListing = url.searchParams.has("list-type") || url.searchParams.get("comp") === "list";
    const isPart = url.searchParams.has("partNumber") || url.searchParams.has("blockid");
    const noted = { method, path: url.pathname, isListing, isPart, bytes: 0 };
    relay.requests.push(noted);
    if (await relay.intercept?.(noted, response)) return void request.resume();
    if (isListing && !url.searchParams.has(pageSizeParameter)) url.search += `&${pageSizeParameter}=${PAGE_SIZE}`;
    const onward = send(url, { method, headers, agent: false }, (reply) => {
      noted.bytes = Number(reply.headers["content-length"] ?? 0);
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    });
    onward.on("error", () => response.destroy());
    request.on("error", () => onward.destroy()).pipe(onward);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return Object.assign(relay, { origin: `http://127.0.0.1:${server.address().port}` });
}
