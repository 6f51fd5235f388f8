import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { exchangeOverHttp } from "./http.ts";
import { createTransport, type HttpRequest, Unreachable } from "./transport.ts";

async function serve(listener: RequestListener): Promise<HttpRequest> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { method: "GET", url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, headers: {} };
}

it("gives up on a store that falls silent midway", async () => {
  const request = await serve((_, response) => response.write("a start"));
  await expect(exchangeOverHttp(request, 0.05)).rejects.toThrow("no answer for 0.05 s");
});

it("takes no reply that is cut short for a whole one", async () => {
  const request = await serve((_, response) =>
    response.writeHead(200, { "content-length": 9 }).write("abc", () => response.destroy()),
  );
  await expect(exchangeOverHttp(request, 30)).rejects.toBeInstanceOf(Unreachable);
});

it("ends with the signal's reason", async () => {
  const stop = new AbortController();
  const request = await serve(() => stop.abort(new Error("enough")));
  await expect(exchangeOverHttp(request, 30, stop.signal)).rejects.toThrow("enough");
});

it.each([
  [503, 4],
  [403, 1],
  [307, 1],
])("sends a request that gets %i %i times", async (status, times) => {
  let count = 0;
  const request = await serve((_, response) => response.writeHead(status, { location: `/${++count}` }).end());
  await expect(createTransport([request.url], 30, exchangeOverHttp)(request)).rejects.toMatchObject({ status });
  expect(count).toBe(times);
});

it("sends nothing to another origin", async () => {
  const transport = createTransport(["http://127.0.0.1:1"], 30, () => expect.unreachable());
  await expect(transport({ method: "GET", url: "http://127.0.0.1:2/", headers: {} })).rejects.toThrow("another host");
});
