import type { AddressInfo } from "node:net";
import { fastify } from "fastify";

const REQUEST_MILLISECONDS = 10_000;

/** Fastify's own schema compilers take as long to load as the rest of it, and no route has a schema. */
function noCompiler(): never {
  throw new Error("a route has a schema, so Fastify's schema compilers must be turned back on");
}

export class HttpServer {
  private readonly app = fastify({
    forceCloseConnections: true,
    requestTimeout: REQUEST_MILLISECONDS,
    schemaController: { compilersFactory: { buildValidator: noCompiler, buildSerializer: noCompiler } },
  });

  constructor() {
    this.app.get("/health", () => ({ status: "ok" }));
  }

  /** Gives the port, which the system picks if `port` is 0. */
  async listen(host: string, port: number): Promise<number> {
    await this.app.listen({ host, port });
    return (this.app.server.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    await this.app.close();
  }
}
