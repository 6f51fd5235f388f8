import { once } from "node:events";
import type { Socket } from "node:net";
import { type SecureContext, TLSSocket } from "node:tls";
import { SqlError, SqlState } from "../../src/columns/errors.ts";
import { errorResponse } from "./backend.ts";
import { FrontendDecoder } from "./frames.ts";
import { type FrontendMessage, type OpeningMessage, violation } from "./frontend.ts";
import type { Limits } from "./limits.ts";
import { Outbox } from "./outbox.ts";

/** We go on reading while a statement runs, to notice a client that leaves, but only this far ahead. */
const READ_AHEAD_BYTES = 1 << 20;
/** How long a client has to read our last words. */
const LINGER_MILLISECONDS = 1000;

/** A client's socket, as messages in and out. */
export class Channel {
  readonly out: Outbox;
  readonly decoder: FrontendDecoder;
  private socket: Socket;
  private readonly closing = new AbortController();
  private wake: (() => void) | null = null;

  constructor(socket: Socket, limits: Limits) {
    this.socket = socket;
    this.out = new Outbox(socket);
    this.decoder = new FrontendDecoder(limits);
    this.listen();
  }

  /** Aborts when either side ends the connection. */
  get closed(): AbortSignal {
    return this.closing.signal;
  }

  /** Undefined unless the connection is encrypted. */
  get tlsVersion(): string | undefined {
    return (this.socket instanceof TLSSocket && this.socket.getProtocol()) || undefined;
  }

  nextOpening(): Promise<OpeningMessage> {
    return this.read(() => this.decoder.nextOpening());
  }

  /** Fails once the connection has closed, as it does on a malformed message, or when `signal` aborts. */
  nextMessage(signal?: AbortSignal): Promise<FrontendMessage> {
    return this.read(() => this.decoder.nextMessage(), signal);
  }

  /** Sends `consent` in the clear, and everything after it encrypted. */
  async startTls(consent: Buffer, secureContext: SecureContext): Promise<void> {
    // Anyone on the way could have added these bytes, and they would pass for encrypted ones.
    if (this.decoder.bufferedBytes > 0) throw violation("received unencrypted data after SSL request");
    const plain = this.socket;
    plain.removeAllListeners("data");
    this.out.add(consent);
    this.out.flush();
    this.socket = new TLSSocket(plain, { isServer: true, secureContext });
    this.out.redirect(this.socket);
    this.listen();
    await once(this.socket, "secure", { signal: this.closed });
  }

  /** The client is told the `reason`, if there is one. */
  close(reason?: SqlError): void {
    const { socket } = this;
    if (this.closed.aborted) return;
    if (reason) this.out.add(errorResponse("FATAL", reason));
    this.out.flush();
    this.closing.abort(new SqlError(SqlState.connectionFailure, "the connection has closed"));
    this.wake?.();
    // Closing on a client that is still sending would reset the connection, and it might never see why.
    if (this.decoder.bufferedBytes > 0) socket.resume().end();
    else socket.destroySoon();
    setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
  }

  private listen(): void {
    const { socket } = this;
    socket.on("data", (bytes) => {
      if (this.closed.aborted) return;
      this.decoder.push(bytes);
      if (this.wake) this.wake();
      else if (this.decoder.bufferedBytes > READ_AHEAD_BYTES) socket.pause();
    });
    for (const event of ["end", "error", "close"]) socket.on(event, () => this.close());
  }

  private async read<Message>(decode: () => Message | null, signal?: AbortSignal): Promise<Message> {
    for (;;) {
      this.closed.throwIfAborted();
      signal?.throwIfAborted();
      try {
        const message = decode();
        if (message) return message;
      } catch (error) {
        this.close(error as SqlError);
        throw error;
      }
      await this.moreBytes(signal);
    }
  }

  /** Answers gather for as long as there are messages to handle, and leave when there are none. */
  private moreBytes(signal?: AbortSignal): Promise<void> {
    this.out.flush();
    this.socket.resume();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.wake = null;
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      this.wake = wake;
      signal?.addEventListener("abort", wake);
    });
  }
}
