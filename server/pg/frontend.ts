// Decodes what clients send. A frame is a type byte, a length that counts itself, and a body. The frames that open a
// connection have no type byte.
import { isUtf8 } from "node:buffer";
import { SqlError, SqlState } from "../../src/columns/errors.ts";
import type { Limits } from "./limits.ts";

/** What a client must quote to cancel the statement of one connection. */
export interface CancelKey {
  processId: number;
  secret: number;
}

export interface Startup {
  kind: "startup";
  minorVersion: number;
  parameters: Map<string, string>;
}

export type OpeningMessage = Startup | { kind: "encryptionRequest" } | { kind: "cancelRequest"; key: CancelKey };

const MESSAGE_KINDS = {
  Q: "query",
  P: "parse",
  B: "bind",
  D: "describe",
  E: "execute",
  C: "close",
  H: "flush",
  S: "sync",
  F: "functionCall",
  d: "copyData",
  c: "copyDone",
  f: "copyFail",
  X: "terminate",
} as const;

type MessageKind = (typeof MESSAGE_KINDS)[keyof typeof MESSAGE_KINDS];

/** A query's text stays bytes here: a bad encoding fails that query, where a bad frame ends the connection. */
export type FrontendMessage = { kind: "query"; text: Buffer } | { kind: Exclude<MessageKind, "query"> };

const CANCEL_REQUEST = 80877102;
const SSL_REQUEST = 80877103;
const GSS_REQUEST = 80877104;

const violation = (message: string): SqlError => new SqlError(SqlState.protocolViolation, message);

export function decodeText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  throw new SqlError(SqlState.characterNotInRepertoire, 'invalid byte sequence for encoding "UTF8"', {
    hint: "The server reads and writes only UTF-8.",
  });
}

function decodeParameters(bytes: Buffer): Map<string, string> {
  // Each name and value ends with a zero and so does the list, which leaves two empty strings at the end.
  const strings = decodeText(bytes).split("\0");
  const isTerminated = strings.pop() === "" && strings.pop() === "";
  if (!isTerminated || strings.length % 2 !== 0) throw violation("invalid startup packet layout");
  const parameters = new Map<string, string>();
  for (let i = 0; i < strings.length; i += 2) parameters.set(strings[i], strings[i + 1]);
  return parameters;
}

function decodeOpening(body: Buffer): OpeningMessage {
  const code = body.readUInt32BE(0);
  if (code === SSL_REQUEST || code === GSS_REQUEST) {
    if (body.length !== 4) throw violation("invalid length of encryption request");
    return { kind: "encryptionRequest" };
  }
  if (code === CANCEL_REQUEST) {
    if (body.length !== 12) throw violation("invalid length of cancel request");
    return { kind: "cancelRequest", key: { processId: body.readInt32BE(4), secret: body.readInt32BE(8) } };
  }
  const [major, minorVersion] = [code >>> 16, code & 0xffff];
  if (major !== 3) {
    const message = `unsupported frontend protocol ${major}.${minorVersion}: the server speaks 3.0`;
    throw new SqlError(SqlState.featureNotSupported, message);
  }
  return { kind: "startup", minorVersion, parameters: decodeParameters(body.subarray(4)) };
}

function decodeMessage(kind: MessageKind, body: Buffer): FrontendMessage {
  if (kind !== "query") return { kind };
  if (body.length === 0 || body.indexOf(0) !== body.length - 1) throw violation("invalid string in query message");
  return { kind, text: body.subarray(0, -1) };
}

/** Takes bytes in pieces of any size. Its readers give null until a whole message is there, and throw on a bad one. */
export class FrontendDecoder {
  private readonly limits: Pick<Limits, "startupBytes" | "messageBytes">;
  private buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  constructor(limits: Pick<Limits, "startupBytes" | "messageBytes">) {
    this.limits = limits;
  }

  get bufferedBytes(): number {
    return this.end - this.start;
  }

  /** Room grows with the bytes that have arrived, never with a length that a client merely claims. */
  push(bytes: Buffer): void {
    if (this.end + bytes.length > this.buffer.length) {
      // Messages already given out are views of the old buffer, so it is never written again.
      const larger = Buffer.allocUnsafe(2 * this.bufferedBytes + bytes.length);
      this.end = this.buffer.copy(larger, 0, this.start, this.end);
      this.start = 0;
      this.buffer = larger;
    }
    this.end += bytes.copy(this.buffer, this.end);
  }

  nextOpening(): OpeningMessage | null {
    if (this.bufferedBytes < 4) return null;
    const length = this.buffer.readUInt32BE(this.start);
    if (length < 8 || length > this.limits.startupBytes) throw violation("invalid length of startup packet");
    const frame = this.take(length);
    return frame && decodeOpening(frame.subarray(4));
  }

  nextMessage(): FrontendMessage | null {
    if (this.bufferedBytes < 5) return null;
    const type = this.buffer[this.start];
    const kind = (MESSAGE_KINDS as Record<string, MessageKind | undefined>)[String.fromCharCode(type)];
    if (!kind) throw violation(`invalid frontend message type ${type}`);
    const length = this.buffer.readInt32BE(this.start + 1);
    if (length < 4) throw violation("invalid message length");
    if (length > this.limits.messageBytes) {
      const message = `a message of ${length} bytes is over the limit of ${this.limits.messageBytes}`;
      throw new SqlError(SqlState.programLimitExceeded, message, { hint: "Load bulk data from a file." });
    }
    const frame = this.take(1 + length);
    return frame && decodeMessage(kind, frame.subarray(5));
  }

  private take(length: number): Buffer | null {
    if (this.bufferedBytes < length) return null;
    const frame = this.buffer.subarray(this.start, this.start + length);
    this.start += length;
    if (this.start === this.end) {
      // An idle connection should not hold on to the room that its largest message took.
      this.buffer = Buffer.alloc(0);
      this.start = this.end = 0;
    }
    return frame;
  }
}
