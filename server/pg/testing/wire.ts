import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { serialize } from "pg-protocol";
import { Parser } from "pg-protocol/dist/parser.js";

/** A message from the server, as node-postgres decodes it. */
export type Reply = { name: string } & Record<string, unknown>;

export function parseReplies(bytes: Buffer): Reply[] {
  const replies: Reply[] = [];
  new Parser().parse(bytes, (reply) => replies.push(reply as Reply));
  return replies;
}

export const namesOf = (replies: Reply[]): string[] => replies.map(({ name }) => name);

export function int32s(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [i, number] of numbers.entries()) bytes.writeInt32BE(number, 4 * i);
  return bytes;
}

/** With an empty `type`, a frame of the kind that opens a connection. */
export function frame(type: string, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(type), int32s(body.length + 4), body]);
}

/** A client that sends exactly the bytes it is given. */
export class RawClient {
  readonly socket: Socket;
  private readonly chunks: AsyncIterator<Buffer>;
  private unread = Buffer.alloc(0);

  private constructor(socket: Socket) {
    this.socket = socket;
    this.chunks = socket[Symbol.asyncIterator]();
  }

  static async open(port: number): Promise<RawClient> {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect");
    return new RawClient(socket);
  }

  static async logIn(port: number): Promise<{ client: RawClient; key: Reply }> {
    const client = await RawClient.open(port);
    const replies = await client.exchange(serialize.startup({ user: "test" }));
    return { client, key: replies.find(({ name }) => name === "backendKeyData") as Reply };
  }

  /** Gives null if the connection closes first. */
  async readBytes(count: number): Promise<Buffer | null> {
    while (this.unread.length < count) {
      const { done, value } = await this.chunks.next();
      if (done) return null;
      this.unread = Buffer.concat([this.unread, value]);
    }
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    return bytes;
  }

  /** The replies up to the first named `last`, or else up to the end of the connection. */
  async readUntil(last: string): Promise<Reply[]> {
    const replies: Reply[] = [];
    while (replies.at(-1)?.name !== last) {
      const head = await this.readBytes(5);
      const body = head && (await this.readBytes(head.readInt32BE(1) - 4));
      if (!head || !body) break;
      replies.push(...parseReplies(Buffer.concat([head, body])));
    }
    return replies;
  }

  exchange(...messages: Buffer[]): Promise<Reply[]> {
    this.socket.write(Buffer.concat(messages));
    return this.readUntil("readyForQuery");
  }
}
