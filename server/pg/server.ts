import { randomInt } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { SqlError, SqlState } from "../../src/columns/errors.ts";
import type { Engine } from "../../src/engine/engine.ts";
import type { Session } from "../../src/engine/session.ts";
import { Connection, type ConnectionHost } from "./connection.ts";
import type { CancelKey } from "./frontend.ts";
import { DEFAULT_LIMITS, type Limits } from "./limits.ts";
import type { Login } from "./startup.ts";

const LARGEST_INT32 = 2 ** 31 - 1;

/** Accepts Postgres clients, and keeps what they share: the limits, and the keys for cancelling. */
export class PostgresServer implements ConnectionHost {
  readonly limits: Limits;
  private readonly engine: Engine;
  private readonly listener: Server;
  private readonly connections = new Map<number, Connection>();
  private lastProcessId = 0;

  constructor(engine: Engine, limits: Partial<Limits> = {}) {
    this.engine = engine;
    this.limits = { ...DEFAULT_LIMITS, ...limits };
    this.listener = createServer({ noDelay: true, keepAlive: true }, (socket) => this.accept(socket));
    this.listener.maxConnections = this.limits.sessions + this.limits.spareSockets;
  }

  /** Gives the port, which the system picks if `port` is 0. */
  async listen(host: string, port: number): Promise<number> {
    await once(this.listener.listen(port, host), "listening");
    // Failing to accept one client, as when file descriptors run out, must not end the others.
    this.listener.on("error", (error) => process.emitWarning(error));
    return (this.listener.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.listener.close(resolve));
    const reason = new SqlError(SqlState.adminShutdown, "terminating connection because the server is stopping");
    for (const connection of this.connections.values()) connection.close(reason);
    await closed;
  }

  openSession(login: Login): Session {
    const sessions = [...this.connections.values()].filter((connection) => connection.isLoggedIn).length;
    if (sessions >= this.limits.sessions) {
      throw new SqlError(SqlState.tooManyConnections, `too many connections: the limit is ${this.limits.sessions}`);
    }
    return this.engine.openSession(login);
  }

  cancel({ processId, secret }: CancelKey): void {
    const connection = this.connections.get(processId);
    if (connection?.key.secret === secret) connection.cancelStatement();
  }

  private accept(socket: Socket): void {
    do this.lastProcessId = (this.lastProcessId % LARGEST_INT32) + 1;
    while (this.connections.has(this.lastProcessId));
    const key = { processId: this.lastProcessId, secret: randomInt(-LARGEST_INT32, LARGEST_INT32) };
    this.connections.set(key.processId, new Connection(socket, key, this));
    socket.on("close", () => this.connections.delete(key.processId));
  }
}
