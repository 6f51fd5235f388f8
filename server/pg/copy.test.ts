import { serialize } from "pg-protocol";
import { describe, expect, test } from "vitest";
import { rowsIn, useServer } from "./testing/server.ts";
import { RawClient, type Reply } from "./testing/wire.ts";

const server = useServer();
const { query, copyData, copyDone } = serialize;

async function clientWith(sql: string): Promise<RawClient> {
  const { client } = await RawClient.logIn(server.port);
  expect((await client.exchange(query(sql))).filter(({ name }) => name === "error")).toEqual([]);
  return client;
}

const copyIn = async (client: RawClient, sql: string, data: string | Buffer): Promise<Reply> =>
  (await client.exchange(query(sql), copyData(Buffer.from(data)), copyDone())).at(-2) as Reply;

async function copyOut(client: RawClient, sql: string): Promise<Buffer> {
  const replies = await client.exchange(query(sql));
  return Buffer.concat(replies.flatMap(({ chunk }) => (chunk as Buffer) ?? []));
}

const table = async (client: RawClient, name = "t") => rowsIn(await client.exchange(query(`TABLE ${name}`)));
const PAIRS = "CREATE TEMPORARY TABLE t (a INT, b VARCHAR(8) DEFAULT 'none')";

const EVERY_TYPE = `SELECT true AS a, 1Y AS b, -2S AS c, 3 AS d, -9007199254740993 AS e, 1.5F AS f, CAST('NaN' AS DOUBLE) AS g,
  -12345.678901 AS h, E'a\\tb\\n"c",\\\\é' AS i, X'00FF5C' AS j, DATE '1999-12-31' AS k, TIMESTAMP '1901-02-03 04:05:06.000007' AS l,
  TIMESTAMPTZ '2300-01-01 00:00:00+02' AS m, INTERVAL '-1 year 2 days 3 seconds' AS n, array('x y', NULL, '') AS o,
  array(array(0.00, 0.05), array(100.00, NULL)) AS p, map(1, array(DATE '2020-01-01')) AS q,
  named_struct('x', X'01', 'y', true, 'z', CAST('Infinity' AS DOUBLE)) AS r, '{"a": 1}'::jsonb AS s, '' AS t, '\\.' AS u,
  CAST(NULL AS INT) AS v, CAST(array() AS ARRAY<INT>) AS w, -5L AS x`;

test.each([
  "",
  "CSV HEADER",
  "(FORMAT binary)",
  "(FORMAT csv, DELIMITER ';', QUOTE '''', ESCAPE '\\', NULL 'nothing at all', FORCE_QUOTE *)",
])("every type survives a round trip: %s", async (options) => {
  const client = await clientWith(
    `CREATE TEMPORARY TABLE t AS ${EVERY_TYPE}; CREATE TEMPORARY TABLE u AS TABLE t LIMIT 0`,
  );
  const data = await copyOut(client, `COPY t TO STDOUT ${options}`);
  expect(await copyIn(client, `COPY u FROM STDIN ${options.replace(", FORCE_QUOTE *", "")}`, data)).toMatchObject({
    text: "COPY 1",
  });
  expect(await table(client, "u")).toEqual(await table(client));
});

describe("TO STDOUT writes what PostgreSQL does", () => {
  const rows = "(SELECT 1 AS a, '' AS `b,c`, NULL AS d, E'x\"\\t\\\\' AS e)";
  test.each([
    [`${rows} TO STDOUT`, '1\t\t\\N\tx"\\t\\\\\n'],
    [`${rows} TO STDOUT CSV HEADER`, 'a,"b,c",d,e\n1,"",,"x""\t\\"\n'],
  ])("%s", async (sql, text) => {
    expect(String(await copyOut(await clientWith(""), `COPY ${sql}`))).toBe(text);
  });

  test.each([
    ["-12345.6", "00030001400000010001 0929 1770"],
    ["0.00005", "0001fffe00000005 1388"],
    ["0.0", "0000000000000001"],
    ["TIMESTAMP '1999-12-31 23:59:59'", "fffffffffff0bdc0"],
    ["INTERVAL '14 months 49 hours'", "00000000d693a400 00000002 0000000e"],
    ["array(7S, NULL)", "00000001 00000001 00000015 00000002 00000001 00000002 0007 ffffffff"],
  ])("%s in binary", async (value, hex) => {
    const data = await copyOut(await clientWith(""), `COPY (SELECT ${value}) TO STDOUT BINARY`);
    expect(data.subarray(25, -2).toString("hex")).toBe(hex.replaceAll(" ", ""));
  });
});

describe("FROM STDIN", () => {
  test.each([
    [
      "t FROM STDIN",
      "1\t\\303\\251\\x41\\q\r\n\\N\t\n\\.\n",
      [
        ["1", "éAq"],
        [null, ""],
      ],
    ],
    [
      "t FROM STDIN CSV",
      '\uFEFF1,a"b,"c\r2,""\r3,',
      [
        ["1", "ab,c"],
        ["2", ""],
        ["3", null],
      ],
    ],
    ["t FROM STDIN (FORMAT csv, FORCE_NULL (a), FORCE_NOT_NULL (b))", '"",\n', [[null, ""]]],
    ["t (a) FROM STDIN (FORMAT csv, HEADER match)", "A\n5\n", [["5", "none"]]],
    ["t (b, a) FROM stdin WITH DELIMITER AS '|' NULL AS ''", " x |\n", [[null, " x "]]],
    ["t FROM STDIN CSV HEADER", "", []],
  ])("%s", async (sql, data, rows) => {
    const client = await clientWith(PAIRS);
    expect(await copyIn(client, `COPY ${sql}`, data)).toMatchObject({ text: `COPY ${rows.length}` });
    expect(await table(client)).toEqual(rows);
  });

  test.each([
    ["CSV", '1,"a\nb"\nx,c\n', { code: "22P02", detail: "COPY t, line 3, column a" }],
    ["CSV", "1,a\n2\n", { code: "22P04", message: 'missing data for column "b"' }],
    ["CSV", "1,a,b\n", { code: "22P04" }],
    ["CSV", '1,"a\n', { code: "22P04", message: expect.stringContaining("unterminated") }],
    ["CSV", "1,a\n\\.\n2,b\n", { code: "22P04", message: expect.stringContaining("end-of-copy") }],
    ["CSV", "1,much too long\n", { code: "22001" }],
    ["", Buffer.from("1\ta\n2\té\n", "latin1"), { code: "22021", detail: "COPY t, line 2" }],
    ["(HEADER match)", "a\tc\n", { code: "22P04" }],
    ["BINARY", "1,a\n", { code: "22P04" }],
    ["(QUOTE '|')", "", { code: "22023" }],
    ["(DELIMITER 'ab')", "", { code: "22023" }],
    ["(DELIMETER ',')", "", { code: "22023", hint: expect.stringContaining("delimiter") }],
  ])("refuses %s %j, and keeps none of it", async (options, data, error) => {
    const client = await clientWith(PAIRS);
    expect(await copyIn(client, `COPY t FROM STDIN ${options}`, data)).toMatchObject(error);
    expect(await table(client)).toEqual([]);
  });

  test("many blocks arrive in order, and an error's line counts them all", async () => {
    const client = await clientWith("CREATE TEMPORARY TABLE t (a INT, b STRING)");
    const data = Array.from({ length: 60_000 }, (_, i) => `${i},"${"x".repeat(80)}\n${i % 3}"\n`).join("");
    expect(await copyIn(client, "COPY t FROM STDIN CSV", `${data}x,\n`)).toMatchObject({
      detail: "COPY t, line 120001, column a",
    });
    await copyIn(client, "COPY t FROM STDIN CSV", data);
    const check =
      "SELECT count(*) FROM (SELECT *, row_number() OVER () AS n FROM t) WHERE a = n - 1 AND right(b, 1) = a % 3";
    expect(rowsIn(await client.exchange(query(check)))).toEqual([["60000"]]);
  });

  test("it ends when the client gives up, or the timeout comes first", async () => {
    const client = await clientWith(PAIRS);
    const begun = [query("COPY t FROM STDIN"), copyData(Buffer.from("1\ta\n"))];
    expect((await client.exchange(...begun, serialize.copyFail("no"))).at(-2)).toMatchObject({ code: "57014" });
    await client.exchange(query("SET statement_timeout = 50"));
    expect((await client.exchange(...begun)).at(-2)).toMatchObject({ message: expect.stringContaining("timeout") });
    await client.exchange(copyDone(), query("RESET ALL"));
    expect(await table(client)).toEqual([]);
  });

  test("it works in the extended protocol, where a Sync comes before the data", async () => {
    const client = await clientWith(PAIRS);
    const { parse, bind, execute, sync } = serialize;
    const data = [copyData(Buffer.from("1\t")), copyData(Buffer.from("a\n")), copyDone()];
    await client.exchange(parse({ text: "COPY t FROM STDIN" }), bind(), execute(), sync(), ...data, sync());
    expect(await table(client)).toEqual([["1", "a"]]);
  });
});
