import fc from "fast-check";
import { serialize } from "pg-protocol";
import { expect, test } from "vitest";
import { SqlError } from "../../src/columns/errors.ts";
import { FrontendDecoder } from "./frames.ts";
import type { FrontendMessage } from "./frontend.ts";
import { frame, int32s } from "./testing/wire.ts";

const LIMITS = { startupBytes: 10_000, messageBytes: 100_000 };
const text = fc.string({ unit: "binary" }).map((string) => string.replaceAll("\0", ""));

function decoderOf(bytes: Buffer): FrontendDecoder {
  const decoder = new FrontendDecoder(LIMITS);
  decoder.push(bytes);
  return decoder;
}

const message = fc.oneof(
  text.map((sql) => [serialize.query(sql), { kind: "query", text: Buffer.from(sql) }] as const),
  text.map(
    (sql) =>
      [serialize.parse({ text: sql }), { kind: "parse", name: "", text: Buffer.from(sql), parameterOids: [] }] as const,
  ),
  fc.constantFrom(
    [
      serialize.bind({ values: ["a", null] }),
      {
        kind: "bind",
        portal: "",
        statement: "",
        values: [Buffer.from("a"), null].map((bytes) => ({ bytes, isBinary: false })),
        binaryColumns: [false],
      },
    ] as const,
    [serialize.describe({ type: "P" }), { kind: "describe", target: "portal", name: "" }] as const,
    [serialize.execute(), { kind: "execute", portal: "", limit: Infinity }] as const,
    [serialize.close({ type: "S" }), { kind: "close", target: "statement", name: "" }] as const,
    [serialize.flush(), { kind: "flush" }] as const,
    [serialize.sync(), { kind: "sync" }] as const,
    [serialize.copyData(Buffer.from("1\n")), { kind: "copyData", bytes: Buffer.from("1\n") }] as const,
    [serialize.copyDone(), { kind: "copyDone" }] as const,
    [serialize.copyFail("no"), { kind: "copyFail", reason: "no" }] as const,
    [serialize.end(), { kind: "terminate" }] as const,
  ),
);

test("reads what node-postgres writes, however the bytes are cut", () => {
  const property = fc.property(fc.array(message), fc.integer({ min: 1, max: 60 }), (messages, step) => {
    const bytes = Buffer.concat(messages.map(([encoded]) => encoded));
    const decoder = new FrontendDecoder(LIMITS);
    const decoded: FrontendMessage[] = [];
    for (let at = 0; at < bytes.length; at += step) {
      decoder.push(bytes.subarray(at, at + step));
      for (let next = decoder.nextMessage(); next; next = decoder.nextMessage()) decoded.push(next);
    }
    expect(decoded).toEqual(messages.map(([, expected]) => expected));
    expect(decoder.bufferedBytes).toBe(0);
  });
  fc.assert(property, { seed: 1 });
});

test("reads the messages that open a connection", () => {
  const startup = serialize.startup({ user: "zoë", database: "" });
  const decoder = decoderOf(Buffer.concat([serialize.requestSsl(), serialize.cancel(7, -9), startup]));
  expect(decoder.nextOpening()).toEqual({ kind: "sslRequest" });
  expect(decoder.nextOpening()).toEqual({ kind: "cancelRequest", key: { processId: 7, secret: -9 } });
  const parameters = new Map(Object.entries({ user: "zoë", database: "", client_encoding: "UTF8" }));
  expect(decoder.nextOpening()).toEqual({ kind: "startup", minorVersion: 0, parameters });
  expect(decoder.nextOpening()).toBeNull();
});

test.each([
  ["an HTTP request", Buffer.from("GET / HTTP/1.1\r\n"), "invalid length"],
  ["no room for a version", int32s(4), "invalid length"],
  ["protocol 2", frame("", int32s(2 << 16)), "unsupported frontend protocol 2.0"],
  ["no parameter list", frame("", int32s(3 << 16)), "layout"],
  ["a name with no value", frame("", int32s(3 << 16), "user\0\0"), "layout"],
  ["no terminator", frame("", int32s(3 << 16), "user\0me\0"), "layout"],
  ["a short cancel request", frame("", int32s(80877102, 1)), "invalid length"],
])("refuses to open with %s", (_, bytes, complaint) => {
  expect(() => decoderOf(bytes).nextOpening()).toThrow(complaint);
});

test.each([
  ["an unknown type", frame("?"), "message type"],
  ["a negative length", Buffer.concat([Buffer.from("Q"), int32s(-1)]), "invalid message length"],
  ["a huge length, before its body comes", Buffer.concat([Buffer.from("Q"), int32s(1 << 30)]), "over the limit"],
  ["no text", frame("Q"), "invalid string"],
  ["unterminated text", frame("Q", "SELECT 1"), "invalid string"],
  ["text after the terminator", frame("Q", "SELECT 1\0 + 1\0"), "invalid message format"],
  ["more values than it holds", frame("B", Buffer.of(0, 0, 0, 0, 255, 255)), "insufficient data"],
])("refuses a message with %s", (_, bytes, complaint) => {
  expect(() => decoderOf(bytes).nextMessage()).toThrow(complaint);
});

test("damaged input fails with a SQLSTATE or not at all", () => {
  const opening = fc.constantFrom(serialize.startup({ user: "a" }), serialize.cancel(1, 2), serialize.requestSsl());
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(opening, fc.array(message), damage, (first, rest, changes) => {
    const bytes = Buffer.concat([first, ...rest.map(([encoded]) => encoded)]);
    for (const [at, value] of changes) bytes[at % bytes.length] = value;
    const decoder = decoderOf(bytes);
    try {
      if (decoder.nextOpening()) while (decoder.nextMessage());
    } catch (error) {
      expect(error).toBeInstanceOf(SqlError);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 3000 });
});
