// Encodes what the server sends, apart from rows: those are in data-rows.ts.

import { Writer } from "pg-protocol/dist/buffer-writer.js";
import { type Notice, SqlError, SqlState } from "../../src/columns/errors.ts";
import { wireTypeOf } from "../../src/columns/postgres-types.ts";
import type { Field } from "../../src/columns/types.ts";
import { RESULT_TYPE_CHANGED } from "../../src/engine/extended-queries.ts";
import type { ResultField } from "../../src/engine/result.ts";
import type { Session } from "../../src/engine/session.ts";
import { type CancelKey, violation } from "./frontend.ts";

const PROTOCOL_3_0 = 3 << 16;
const MOST_COLUMNS = 0x7fff;
const COUNTED_COMMANDS = new Set(["SELECT", "UPDATE", "DELETE", "MERGE", "COPY", "FETCH", "MOVE"]);
const TRANSACTION_CODES = { idle: "I", open: "T", failed: "E" };

function message(type: string, writeBody: (body: Writer) => void = () => {}): Buffer {
  const writer = new Writer();
  writeBody(writer);
  return writer.flush(type.charCodeAt(0));
}

/** A zero ends a string on the wire, so one inside a user's name or value would break the message. */
const withoutZeros = (text: string): string => text.replaceAll("\0", "\\0");

export const encryptionDeclined = (): Buffer => Buffer.from("N");

export const encryptionAccepted = (): Buffer => Buffer.from("S");

export const authenticationOk = (): Buffer => message("R", (body) => body.addInt32(0));

export function authenticationSasl(mechanisms: readonly string[]): Buffer {
  return message("R", (body) => {
    body.addInt32(10);
    for (const name of [...mechanisms, ""]) body.addCString(name);
  });
}

export const authenticationSaslContinue = (text: string): Buffer =>
  message("R", (body) => body.addInt32(11).addString(text));

export const authenticationSaslFinal = (text: string): Buffer =>
  message("R", (body) => body.addInt32(12).addString(text));

/** The Outbox never changes a message, so one copy of each that has no body serves for ever. */
function bodiless(type: string): () => Buffer {
  const bytes = message(type);
  return () => bytes;
}

export const emptyQueryResponse = bodiless("I");
export const parseComplete = bodiless("1");
export const bindComplete = bodiless("2");
export const closeComplete = bodiless("3");
export const noData = bodiless("n");
export const portalSuspended = bodiless("s");
export const copyDone = bodiless("c");

export const copyData = (bytes: Buffer): Buffer => message("d", (body) => body.add(bytes));

export function copyResponse(direction: "in" | "out", columns: number, isBinary: boolean): Buffer {
  checkColumnCount(columns);
  return message(direction === "in" ? "G" : "H", (body) => {
    body.add(Buffer.of(Number(isBinary))).addInt16(columns);
    for (let column = 0; column < columns; column++) body.addInt16(Number(isBinary));
  });
}

/** Drivers read the row count from the tag, and only after the words that PostgreSQL puts one after. */
export function commandComplete(command: string, rows: number | null = null): Buffer {
  const count = command === "INSERT" ? ` 0 ${rows ?? 0}` : COUNTED_COMMANDS.has(command) ? ` ${rows ?? 0}` : "";
  return message("C", (body) => body.addCString(command + count));
}

export function parameterDescription(oids: readonly number[]): Buffer {
  return message("t", (body) => {
    body.addInt16(oids.length);
    for (const oid of oids) body.addInt32(oid);
  });
}

export function negotiateProtocolVersion(unknownOptions: readonly string[]): Buffer {
  return message("v", (body) => {
    body.addInt32(PROTOCOL_3_0).addInt32(unknownOptions.length);
    for (const option of unknownOptions) body.addCString(option);
  });
}

export function backendKeyData({ processId, secret }: CancelKey): Buffer {
  return message("K", (body) => body.addInt32(processId).addInt32(secret));
}

export function parameterStatus(name: string, value: string): Buffer {
  return message("S", (body) => body.addCString(name).addCString(withoutZeros(value)));
}

const READY = new Map(
  Object.entries(TRANSACTION_CODES).map(([status, code]) => [status, message("Z", (body) => body.addString(code))]),
);

export const readyForQuery = (status: Session["transactionStatus"]): Buffer => READY.get(status) as Buffer;

function checkColumnCount(count: number): void {
  if (count > MOST_COLUMNS)
    throw new SqlError(SqlState.tooManyColumns, `the protocol carries at most ${MOST_COLUMNS} columns`);
}

/** For each field, whether it is sent in binary. A client gives no format, one for all, or one for each. */
export function formatsFor(fields: readonly Field[], given: readonly boolean[]): boolean[] {
  checkColumnCount(fields.length);
  if (given.length > 1 && given.length !== fields.length)
    throw violation(`bind message has ${given.length} result formats but query has ${fields.length} columns`);
  return fields.map((_, column) => given[column] ?? given[0] ?? false);
}

/** A query that keeps its plan keeps its fields too, and some clients ask for them at every run. */
const textDescriptions = new WeakMap<readonly ResultField[], Buffer>();

export function rowDescription(fields: readonly ResultField[], binaryColumns: readonly boolean[] = []): Buffer {
  if (binaryColumns.length > 1 || binaryColumns[0]) return describeFields(fields, binaryColumns);
  if (!textDescriptions.has(fields)) textDescriptions.set(fields, describeFields(fields, binaryColumns));
  return textDescriptions.get(fields) as Buffer;
}

function describeFields(fields: readonly ResultField[], binaryColumns: readonly boolean[]): Buffer {
  const formats = formatsFor(fields, binaryColumns);
  return message("T", (body) => {
    body.addInt16(fields.length);
    for (const [column, { name, type, origin }] of fields.entries()) {
      const { oid, size, modifier } = wireTypeOf(type);
      body
        .addCString(withoutZeros(name))
        .addInt32(origin?.relation ?? 0)
        .addInt16(origin?.column ?? 0);
      body.addInt32(oid).addInt16(size).addInt32(modifier).addInt16(Number(formats[column]));
    }
  });
}

function report(type: "E" | "N", severity: string, fields: Record<string, string | undefined>): Buffer {
  return message(type, (body) => {
    for (const [code, text] of Object.entries({ S: severity, V: severity, ...fields })) {
      if (text !== undefined) body.addString(code).addCString(withoutZeros(text));
    }
    body.addCString("");
  });
}

/** The protocol counts characters from 1, where the engine counts UTF-16 units from 0. */
function characterPosition(sql: string, index: number): number {
  let position = 1;
  for (const _ of sql.slice(0, index)) position++;
  return position;
}

/** `sql` is the text that the error's position points into. After a FATAL error the connection closes. */
export function errorResponse(severity: "ERROR" | "FATAL", error: SqlError, sql?: string): Buffer {
  const { code, message, detail, hint, position } = error;
  const place = sql === undefined || position === undefined ? undefined : String(characterPosition(sql, position));
  // Drivers take the name of PostgreSQL's own routine as their cue to prepare a statement again.
  const routine = message === RESULT_TYPE_CHANGED ? "RevalidateCachedQuery" : undefined;
  return report("E", severity, { C: code, M: message, D: detail, H: hint, P: place, R: routine });
}

export function noticeResponse({ severity, message, hint }: Notice): Buffer {
  return report("N", severity.toUpperCase(), { C: severity === "warning" ? "01000" : "00000", M: message, H: hint });
}
