import type { AddressInfo } from "node:net";
import { fastify } from "fastify";

const REQUEST_MILLISECONDS = 10_000;

export class HttpServer {
  private readonly app = fastify({ forceCloseConnections: true, requestTimeout: REQUEST_MILLISECONDS });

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
