// Encodes what the server sends, apart from rows: those are in data-rows.ts.
import { Writer } from "pg-protocol/dist/buffer-writer.js";
import { type Notice, SqlError, SqlState } from "../../src/columns/errors.ts";
import { wireTypeOf } from "../../src/columns/postgres-types.ts";
import type { Field } from "../../src/columns/types.ts";
import type { Session } from "../../src/engine/session.ts";
import type { CancelKey } from "./frontend.ts";

const PROTOCOL_3_0 = 3 << 16;
const MOST_COLUMNS = 0x7fff;
const TEXT_FORMAT = 0;
const TRANSACTION_CODES = { idle: "I", open: "T", failed: "E" };

function message(type: string, writeBody: (body: Writer) => void = () => {}): Buffer {
  const writer = new Writer();
  writeBody(writer);
  return writer.flush(type.charCodeAt(0));
}

/** A zero ends a string on the wire, so one inside a user's name or value would break the message. */
const withoutZeros = (text: string): string => text.replaceAll("\0", "\\0");

export const encryptionDeclined = (): Buffer => Buffer.from("N");

export const authenticationOk = (): Buffer => message("R", (body) => body.addInt32(0));

export const emptyQueryResponse = (): Buffer => message("I");

export const commandComplete = (tag: string): Buffer => message("C", (body) => body.addCString(tag));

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

export function readyForQuery(status: Session["transactionStatus"]): Buffer {
  return message("Z", (body) => body.addString(TRANSACTION_CODES[status]));
}

export function rowDescription(fields: readonly Field[]): Buffer {
  if (fields.length > MOST_COLUMNS) {
    throw new SqlError(SqlState.tooManyColumns, `the protocol carries at most ${MOST_COLUMNS} columns`);
  }
  return message("T", (body) => {
    body.addInt16(fields.length);
    for (const { name, type } of fields) {
      const { oid, size, modifier } = wireTypeOf(type);
      // The two zeros say that the column is not traced to a table.
      body.addCString(withoutZeros(name)).addInt32(0).addInt16(0);
      body.addInt32(oid).addInt16(size).addInt32(modifier).addInt16(TEXT_FORMAT);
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
  return report("E", severity, { C: code, M: message, D: detail, H: hint, P: place });
}

export function noticeResponse({ severity, message, hint }: Notice): Buffer {
  return report("N", severity.toUpperCase(), { C: severity === "warning" ? "01000" : "00000", M: message, H: hint });
}
