import { once } from "node:events";
import type { Writable } from "node:stream";
import { shareEventLoop } from "../event-loop.ts";

const FULL_BYTES = 32 << 10;

/** Gathers messages, so that a small answer leaves in one write, and holds a large one to the pace of its reader. */
export class Outbox {
  private socket: Writable;
  private messages: Buffer[] = [];
  private bytes = 0;

  constructor(socket: Writable) {
    this.socket = socket;
  }

  /** Whether the writer should call `drain` before it adds more. */
  get isFull(): boolean {
    return this.bytes >= FULL_BYTES || this.socket.writableNeedDrain;
  }

  /** For when the connection turns to TLS. */
  redirect(socket: Writable): void {
    this.socket = socket;
  }

  add(message: Buffer): void {
    this.messages.push(message);
    this.bytes += message.length;
  }

  flush(): void {
    const { messages } = this;
    this.messages = [];
    this.bytes = 0;
    if (messages.length === 0 || !this.socket.writable) return;
    this.socket.write(messages.length === 1 ? messages[0] : Buffer.concat(messages));
  }

  /** Sends everything, and waits until the client has caught up or `signal` aborts. */
  async drain(signal: AbortSignal): Promise<void> {
    this.flush();
    // The caller learns of an abort from its signal, and of a broken socket from the close that follows.
    if (this.socket.writableNeedDrain) await once(this.socket, "drain", { signal }).catch(() => {});
    await shareEventLoop();
  }
}
