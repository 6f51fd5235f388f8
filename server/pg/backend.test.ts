import { expect, test } from "vitest";
import { SqlError } from "../../src/columns/errors.ts";
import { arrayOf, BIGINT, decimalOf, INT, mapOf, STRING } from "../../src/columns/types.ts";
import * as backend from "./backend.ts";
import { parseReplies } from "./testing/wire.ts";

test.each([
  [backend.authenticationOk(), { name: "authenticationOk" }],
  [backend.emptyQueryResponse(), { name: "emptyQuery" }],
  [backend.commandComplete("SELECT", 2), { name: "commandComplete", text: "SELECT 2" }],
  [backend.backendKeyData({ processId: 3, secret: -4 }), { processID: 3, secretKey: -4 }],
  [backend.parameterStatus("TimeZone", "UTC"), { parameterName: "TimeZone", parameterValue: "UTC" }],
  [backend.readyForQuery("idle"), { status: "I" }],
  [backend.readyForQuery("open"), { status: "T" }],
  [backend.readyForQuery("failed"), { status: "E" }],
  [
    backend.noticeResponse({ severity: "warning", message: "a\0b", hint: "c" }),
    { name: "notice", severity: "WARNING", code: "01000", message: "a\\0b", hint: "c" },
  ],
])("node-postgres reads message %#", (bytes, expected) => {
  expect(parseReplies(bytes)).toMatchObject([expected]);
});

test("describes columns by PostgreSQL's types", () => {
  const types = [BIGINT, decimalOf(10, 2), arrayOf(arrayOf(INT)), mapOf(STRING, INT), arrayOf(mapOf(STRING, INT))];
  const [{ fields }] = parseReplies(backend.rowDescription(types.map((type) => ({ name: "é", type }))));
  expect(fields).toMatchObject([
    { name: "é", dataTypeID: 20, dataTypeSize: 8, dataTypeModifier: -1, format: "text" },
    { dataTypeID: 1700, dataTypeModifier: 655366 },
    { dataTypeID: 1007, dataTypeSize: -1 },
    { dataTypeID: 114 },
    { dataTypeID: 199 },
  ]);
});

test("refuses more columns than a message can count", () => {
  expect(() => backend.rowDescription(Array(40_000).fill({ name: "a", type: INT }))).toThrow("at most 32767 columns");
});

test("gives an error's position in characters, from 1", () => {
  const sql = "SELECT '😀', oops";
  const error = new SqlError("42703", "no such column", { position: sql.indexOf("oops"), hint: "h", detail: "d" });
  expect(parseReplies(backend.errorResponse("ERROR", error, sql))).toMatchObject([
    { severity: "ERROR", code: "42703", message: "no such column", position: "13", hint: "h", detail: "d" },
  ]);
});
