import type { Socket } from "node:net";
import { SqlError, SqlState, toSqlError, unsupported } from "../../src/columns/errors.ts";
import type { Session } from "../../src/engine/session.ts";
import { shareEventLoop } from "../event-loop.ts";
import * as backend from "./backend.ts";
import { type CancelKey, FrontendDecoder, type FrontendMessage, type Startup } from "./frontend.ts";
import type { Limits } from "./limits.ts";
import { Outbox } from "./outbox.ts";
import { runSimpleQuery } from "./simple-query.ts";
import { type Login, loginOf, protocolOptionsOf } from "./startup.ts";

/** We go on reading while a statement runs, to notice a client that leaves, but only this far ahead. */
const READ_AHEAD_BYTES = 1 << 20;
/** How long a client has to read our last words. */
const LINGER_MILLISECONDS = 1000;
/** One for GSS and one for SSL. */
const MOST_ENCRYPTION_REQUESTS = 2;

/** What a connection needs from its server. */
export interface ConnectionHost {
  readonly limits: Limits;
  /** Throws if the client may not log in. */
  openSession(login: Login): Session;
  cancel(key: CancelKey): void;
}

/**
 * opening ─ Startup ─▶ ready ─ an error in the extended protocol ─▶ skippingToSync ─ Sync ─▶ ready
 *
 * Terminate, a malformed message or a lost socket leads from any state to closed.
 */
type State =
  | { name: "opening"; encryptionRequests: number }
  | { name: "ready" | "skippingToSync"; session: Session }
  | { name: "closed" };

/** One client: takes its messages in order, one at a time. */
export class Connection {
  readonly key: CancelKey;
  private readonly socket: Socket;
  private readonly host: ConnectionHost;
  private readonly decoder: FrontendDecoder;
  private readonly out: Outbox;
  private readonly loginTimer: NodeJS.Timeout;
  private readonly closing = new AbortController();
  private state: State = { name: "opening", encryptionRequests: 0 };
  private statement: AbortController | null = null;
  private reported: Record<string, string> = {};
  private isWorking = false;
  private work: Promise<void> = Promise.resolve();

  constructor(socket: Socket, key: CancelKey, host: ConnectionHost) {
    this.key = key;
    this.socket = socket;
    this.host = host;
    this.decoder = new FrontendDecoder(host.limits);
    this.out = new Outbox(socket);
    const tooSlow = (): void => this.close(new SqlError(SqlState.queryCanceled, "the time to log in has run out"));
    this.loginTimer = setTimeout(tooSlow, host.limits.loginMilliseconds);
    socket.on("data", (bytes) => this.receive(bytes));
    for (const event of ["end", "error", "close"]) socket.on(event, () => this.close());
  }

  get isLoggedIn(): boolean {
    return "session" in this.state;
  }

  cancelStatement(): void {
    this.statement?.abort(new SqlError(SqlState.queryCanceled, "canceling statement due to user request"));
  }

  /** Stops the running statement and ends the session. The client is told the `reason`, if there is one. */
  close(reason?: SqlError): void {
    const { state, socket } = this;
    if (state.name === "closed") return;
    this.state = { name: "closed" };
    clearTimeout(this.loginTimer);
    this.cancelStatement();
    this.closing.abort();
    if ("session" in state) void this.work.then(() => state.session.close());
    if (reason) this.out.add(backend.errorResponse("FATAL", reason));
    this.out.flush();
    // Closing on a client that is still sending would reset the connection, and it might never see why.
    if (this.decoder.bufferedBytes > 0) socket.resume().end();
    else socket.destroySoon();
    setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
  }

  private receive(bytes: Buffer): void {
    if (this.state.name === "closed") return;
    this.decoder.push(bytes);
    if (!this.isWorking) this.work = this.handleBuffered();
    else if (this.decoder.bufferedBytes > READ_AHEAD_BYTES) this.socket.pause();
  }

  private async handleBuffered(): Promise<void> {
    this.isWorking = true;
    try {
      while (await this.handleNext()) {
        if (this.out.isFull) await this.out.drain(this.closing.signal);
        else if (this.decoder.bufferedBytes > 0) await shareEventLoop();
      }
      this.out.flush();
    } catch (error) {
      this.close(toSqlError(error));
    }
    this.isWorking = false;
    this.socket.resume();
  }

  /** Gives false when there is nothing more to do until more bytes arrive. */
  private async handleNext(): Promise<boolean> {
    const { state } = this;
    if (state.name === "closed") return false;
    if (state.name === "opening") return this.handleOpening(state.encryptionRequests);
    const message = this.decoder.nextMessage();
    if (!message) return false;
    const isSkipped = state.name === "skippingToSync" && message.kind !== "sync" && message.kind !== "terminate";
    if (!isSkipped) await this.handleMessage(message, state.session);
    return true;
  }

  private handleOpening(encryptionRequests: number): boolean {
    const message = this.decoder.nextOpening();
    switch (message?.kind) {
      case "encryptionRequest":
        if (encryptionRequests === MOST_ENCRYPTION_REQUESTS) {
          throw new SqlError(SqlState.protocolViolation, "encryption was already declined");
        }
        this.state = { name: "opening", encryptionRequests: encryptionRequests + 1 };
        this.out.add(backend.encryptionDeclined());
        break;
      case "cancelRequest":
        this.host.cancel(message.key);
        this.close();
        break;
      case "startup":
        this.logIn(message);
    }
    return message !== null;
  }

  private logIn(startup: Startup): void {
    const unknownOptions = protocolOptionsOf(startup);
    if (startup.minorVersion > 0 || unknownOptions.length > 0) {
      this.out.add(backend.negotiateProtocolVersion(unknownOptions));
    }
    const session = this.host.openSession(loginOf(startup));
    this.state = { name: "ready", session };
    clearTimeout(this.loginTimer);
    this.out.add(backend.authenticationOk());
    this.reportSettings(session);
    this.out.add(backend.backendKeyData(this.key));
    this.announceReady(session);
  }

  private async handleMessage(message: FrontendMessage, session: Session): Promise<void> {
    switch (message.kind) {
      case "query":
        this.statement = new AbortController();
        await runSimpleQuery(session, message.text, this.out, this.statement.signal);
        this.statement = null;
        return this.announceReady(session);
      case "parse":
      case "bind":
      case "describe":
      case "execute":
      case "close":
        this.state = { name: "skippingToSync", session };
        return this.refuse(
          session,
          "the extended query protocol",
          "Use your driver's simple query mode, without parameters.",
        );
      case "functionCall":
        this.refuse(session, "the function call protocol");
        return this.announceReady(session);
      case "sync":
        this.state = { name: "ready", session };
        return this.announceReady(session);
      case "flush":
        return this.out.flush();
      case "terminate":
        return this.close();
      case "copyData":
      case "copyDone":
      case "copyFail":
        // A client may send these before it sees that its COPY has failed, so the protocol has them ignored.
        return;
    }
  }

  private refuse(session: Session, feature: string, hint?: string): void {
    session.fail();
    this.out.add(backend.errorResponse("ERROR", unsupported(feature, undefined, hint)));
  }

  private reportSettings(session: Session): void {
    const settings = session.reportedSettings();
    for (const [name, value] of Object.entries(settings)) {
      if (this.reported[name] !== value) this.out.add(backend.parameterStatus(name, value));
    }
    this.reported = { ...settings };
  }

  private announceReady(session: Session): void {
    this.reportSettings(session);
    this.out.add(backend.readyForQuery(session.transactionStatus));
    this.out.flush();
  }
}
