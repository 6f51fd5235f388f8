import http from "node:http";
import https from "node:https";
import { type Exchange, Unreachable } from "./transport.ts";

/** Objects are read by ranges and listed by pages, all far smaller than this. */
const LARGEST_REPLY_BYTES = 64 << 20;
const IDLE_SOCKET_MILLISECONDS = 5000;

// Agents of our own, since the global ones may have been pointed at a proxy.
const POOLING = { keepAlive: true, timeout: IDLE_SOCKET_MILLISECONDS };
const PLAIN = { send: http.request, agent: new http.Agent(POOLING) };
const SECURE = { send: https.request, agent: new https.Agent(POOLING) };

export const exchangeOverHttp: Exchange = ({ method, url, headers, body }, timeoutSeconds, signal) =>
  new Promise((resolve, reject) => {
    const { send, agent } = url.startsWith("https:") ? SECURE : PLAIN;
    const request = send(url, { method, headers, agent, signal, timeout: timeoutSeconds * 1000 });
    const giveUp = (reason: string): void => {
      reject(signal?.aborted ? signal.reason : new Unreachable(reason));
      request.destroy();
    };
    const fail = ({ code = "unknown error" }: NodeJS.ErrnoException): void => giveUp(code);
    request.on("error", fail);
    request.on("timeout", () => giveUp(`no answer for ${timeoutSeconds} s`));
    request.on("response", (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on("error", fail);
      response.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > LARGEST_REPLY_BYTES) giveUp("the answer is far too long");
        else chunks.push(chunk);
      });
      response.on("end", () => {
        const given = Object.entries(response.headers).map(([name, value]) => [name, String(value)]);
        resolve({ status: response.statusCode ?? 0, headers: Object.fromEntries(given), body: Buffer.concat(chunks) });
      });
    });
    request.end(body ?? undefined);
  });
