import pg from "pg";
import { serialize } from "pg-protocol";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import type { Limits } from "./limits.ts";
import { PostgresServer } from "./server.ts";
import { frame, int32s, namesOf, RawClient, type Reply } from "./testing/wire.ts";

const HOST = "127.0.0.1";
/** The first result is large enough to be sent at once, which tells the client that the query is under way. */
const ENDLESS_WORK = "SELECT repeat('x', 100000); SELECT sum(id % 7) FROM range(1000000000000)";
const ENDLESS_ROWS = "SELECT id FROM range(1000000000000)";

let engine: Engine;
let server: PostgresServer;
let port: number;

beforeAll(async () => {
  engine = new Engine({ threads: 2 });
  server = new PostgresServer(engine);
  port = await server.listen(HOST, 0);
});

afterAll(async () => {
  await server.close();
  await engine.close();
});

async function connect(config: pg.ClientConfig = {}): Promise<pg.Client> {
  const client = new pg.Client({ host: HOST, port, user: "test", database: "hunch", ssl: false, ...config });
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

async function serverWith(limits: Partial<Limits>): Promise<{ other: PostgresServer; otherPort: number }> {
  const other = new PostgresServer(engine, limits);
  onTestFinished(() => other.close());
  return { other, otherPort: await other.listen(HOST, 0) };
}

async function sendCancel(to: number, { processID, secretKey }: Reply): Promise<void> {
  const canceller = await RawClient.open(to);
  expect(await canceller.exchange(serialize.cancel(processID as number, secretKey as number))).toEqual([]);
}

const rowsIn = (replies: Reply[]): unknown[] =>
  replies.filter(({ name }) => name === "dataRow").map((row) => row.fields);

describe("queries", () => {
  test("values arrive with their types", async () => {
    const { rows } = await (await connect()).query(`
      SELECT 1 AS i, 9007199254740993 AS big, CAST(0.1 AS DOUBLE) AS d, CAST(1.5 AS DECIMAL(4,2)) AS n, 'é' AS s,
        true AS b, CAST(NULL AS INT) AS nothing,
        array('a b', NULL) AS list, map('k', 1) AS m, named_struct('x', 2) AS r`);
    const scalars = { i: 1, big: "9007199254740993", d: 0.1, n: "1.50", s: "é", b: true, nothing: null };
    expect(rows).toEqual([{ ...scalars, list: ["a b", null], m: { k: 1 }, r: { x: 2 } }]);
  });

  test("each statement of a message gets its tag", async () => {
    const { client } = await RawClient.logIn(port);
    const sql = "CREATE TEMPORARY TABLE t (a INT); INSERT INTO t VALUES (1), (2); SELECT * FROM t WHERE a > 5";
    const tags = (await client.exchange(serialize.query(sql))).flatMap(({ text }) => text ?? []);
    expect(tags).toEqual(["CREATE TABLE", "INSERT 0 2", "SELECT 0"]);
  });

  test.each(["", " ; ;", "-- nothing"])("%j is an empty query", async (sql) => {
    const { client } = await RawClient.logIn(port);
    expect(namesOf(await client.exchange(serialize.query(sql)))).toEqual(["emptyQuery", "readyForQuery"]);
  });

  test("an error undoes its whole message, and says where it is", async () => {
    const client = await connect();
    const sql = "CREATE TABLE undone AS SELECT '😀' AS face; SELECT fase FROM undone";
    await expect(client.query(sql)).rejects.toMatchObject({
      code: "42703",
      position: "51",
      hint: expect.stringContaining("face"),
    });
    await expect(client.query("SELECT * FROM undone")).rejects.toMatchObject({ code: "42P01" });
  });

  test("the transaction's status and changed settings come before ReadyForQuery", async () => {
    const { client } = await RawClient.logIn(port);
    const statuses = [];
    for (const sql of ["BEGIN", "SELECT 1 / 0", "ROLLBACK"]) {
      statuses.push((await client.exchange(serialize.query(sql))).at(-1)?.status);
    }
    expect(statuses).toEqual(["T", "E", "I"]);
    expect(await client.exchange(serialize.query("SET TimeZone = 'Asia/Tokyo'"))).toMatchObject([
      { text: "SET" },
      { parameterName: "TimeZone", parameterValue: "Asia/Tokyo" },
      { name: "readyForQuery" },
    ]);
  });

  test("training sends its summary as a notice", async () => {
    const client = await connect();
    const notices: string[] = [];
    client.on("notice", ({ message }) => notices.push(message));
    await client.query("CREATE TEMPORARY MODEL m USING gbt AS SELECT id % 9 AS x, id % 9 > 4 AS label FROM range(300)");
    expect(notices.join("\n")).toMatch(/300 rows/);
  });

  test("a large result arrives whole and in order", async () => {
    const { rows } = await (await connect()).query("SELECT CAST(id AS INT) AS id FROM range(300000)");
    expect(rows.length).toBe(300_000);
    expect(rows.every(({ id }, row) => id === row)).toBe(true);
  });

  test("queries sent without waiting are answered in order", async () => {
    const { client } = await RawClient.logIn(port);
    const padding = " ".repeat(100_000);
    client.socket.write(Buffer.concat(Array.from({ length: 50 }, (_, i) => serialize.query(`SELECT ${i}${padding}`))));
    for (let i = 0; i < 50; i++) expect(rowsIn(await client.readUntil("readyForQuery"))).toEqual([[String(i)]]);
  });

  test("a flood of small queries leaves room for another client", async () => {
    const { client } = await RawClient.logIn(port);
    const other = await connect();
    const flood = Array(4000).fill(serialize.query("SELECT 1"));
    await client.exchange(...flood, serialize.query("CREATE TABLE after_flood (a INT)"));
    await expect(other.query("TABLE after_flood")).rejects.toMatchObject({ code: "42P01" });
    client.socket.destroy();
  });

  test("text that is not UTF-8 fails only its query", async () => {
    const { client } = await RawClient.logIn(port);
    const replies = await client.exchange(frame("Q", Buffer.from("SELECT 'é'\0", "latin1")));
    expect(replies).toMatchObject([{ code: "22021", severity: "ERROR" }, { name: "readyForQuery" }]);
  });

  test("the extended protocol is refused once, and the connection recovers at Sync", async () => {
    const client = await connect();
    await expect(client.query("SELECT $1", [1])).rejects.toMatchObject({ code: "0A000" });
    expect((await client.query("SELECT 1 AS a")).rows).toEqual([{ a: 1 }]);

    const { client: raw } = await RawClient.logIn(port);
    raw.socket.write(Buffer.concat([serialize.parse({ text: "SELECT 1" }), serialize.flush()]));
    expect(await raw.readUntil("error")).toMatchObject([{ code: "0A000" }]);
    const rest = await raw.exchange(serialize.bind(), serialize.query("SELECT 1"), serialize.sync());
    expect(namesOf(rest)).toEqual(["readyForQuery"]);
  });
});

describe("logging in", () => {
  test("encryption is declined, and the login goes on", async () => {
    const client = await RawClient.open(port);
    client.socket.write(Buffer.concat([frame("", int32s(80877104)), serialize.requestSsl()]));
    expect(String(await client.readBytes(2))).toBe("NN");
    const replies = await client.exchange(serialize.startup({ user: "test" }));
    const settings = Object.fromEntries(replies.map((reply) => [reply.parameterName, reply.parameterValue]));
    expect(settings).toMatchObject({
      server_version: expect.stringMatching(/^15\./),
      client_encoding: "UTF8",
      integer_datetimes: "on",
    });
  });

  test("a newer client is told to speak 3.0", async () => {
    const client = await RawClient.open(port);
    client.socket.write(frame("", int32s((3 << 16) + 2), "user\0test\0_pq_.x\0on\0\0"));
    const expected = frame("v", int32s(3 << 16, 1), "_pq_.x\0");
    expect(await client.readBytes(expected.length)).toEqual(expected);
    expect(namesOf(await client.readUntil("readyForQuery"))).toContain("authenticationOk");
  });

  test.each([{ database: "pg" }, { options: "-c dialect=postgres" }])("%j chooses the dialect", async (config) => {
    expect((await (await connect(config)).query("SELECT 7 / 2 AS a")).rows).toEqual([{ a: 3 }]);
  });

  test("a bad setting is refused", async () => {
    await expect(connect({ options: "-c dialect=cobol" })).rejects.toMatchObject({ severity: "FATAL", code: "22023" });
  });

  test("a client that says nothing is sent away", async () => {
    const client = await RawClient.open((await serverWith({ loginMilliseconds: 1 })).otherPort);
    expect(await client.readUntil("readyForQuery")).toMatchObject([{ severity: "FATAL", code: "57014" }]);
  });

  test("a full server refuses a login, yet takes a cancel request", async () => {
    const { otherPort } = await serverWith({ sessions: 1 });
    const { client, key } = await RawClient.logIn(otherPort);
    await expect(connect({ port: otherPort })).rejects.toMatchObject({ code: "53300" });
    client.socket.write(serialize.query(ENDLESS_WORK));
    await client.readUntil("dataRow");
    await sendCancel(otherPort, key);
    expect((await client.readUntil("error")).at(-1)?.code).toBe("57014");
    await client.readUntil("readyForQuery");
    await client.exchange(serialize.end());
    expect((await RawClient.logIn(otherPort)).key).toBeDefined();
  });
});

describe("stopping", () => {
  test.each([ENDLESS_WORK, ENDLESS_ROWS])("a cancel request ends %s, and fails its transaction", async (sql) => {
    const { client, key } = await RawClient.logIn(port);
    client.socket.write(serialize.query(`BEGIN; ${sql}`));
    await client.readUntil("dataRow");
    expect((await (await connect()).query("SELECT 1 AS a")).rows).toEqual([{ a: 1 }]);
    await sendCancel(port, key);
    expect((await client.readUntil("readyForQuery")).slice(-2)).toMatchObject([{ code: "57014" }, { status: "E" }]);
    expect(rowsIn(await client.exchange(serialize.query("ROLLBACK; SELECT 2")))).toEqual([["2"]]);
  });

  test("a cancel request with the wrong secret does nothing", async () => {
    const { client, key } = await RawClient.logIn(port);
    client.socket.write(serialize.query("SELECT repeat('x', 100000) FROM range(300)"));
    await client.readUntil("dataRow");
    await sendCancel(port, { ...key, secretKey: (key.secretKey as number) ^ 1 });
    expect((await client.readUntil("readyForQuery")).at(-2)?.text).toBe("SELECT 300");
  });

  test.each([ENDLESS_WORK, ENDLESS_ROWS])("a dropped connection ends %s, and its session", async (sql) => {
    const openSession = vi.spyOn(engine, "openSession");
    const { client } = await RawClient.logIn(port);
    const close = vi.spyOn(openSession.mock.results[0].value, "close");
    openSession.mockRestore();
    client.socket.write(serialize.query(sql));
    await client.readUntil("dataRow");
    client.socket.destroy();
    await vi.waitFor(() => expect(close).toHaveBeenCalledOnce(), { timeout: 30_000 });
  });

  test("a malformed message closes only its own connection", async () => {
    const bystander = await connect();
    const { client } = await RawClient.logIn(port);
    expect(await client.exchange(frame("?", "junk"))).toMatchObject([{ severity: "FATAL", code: "08P01" }]);
    expect((await bystander.query("SELECT 1 AS a")).rows).toEqual([{ a: 1 }]);
  });

  test("an oversized message is refused with a reason", async () => {
    const { client } = await RawClient.logIn((await serverWith({ messageBytes: 1000 })).otherPort);
    const replies = await client.exchange(serialize.query(" ".repeat(200_000)));
    expect(replies).toMatchObject([{ severity: "FATAL", code: "54000" }]);
  });

  test("a server that stops tells its clients why", async () => {
    const { other, otherPort } = await serverWith({});
    const { client } = await RawClient.logIn(otherPort);
    client.socket.write(serialize.query(ENDLESS_WORK));
    await client.readUntil("dataRow");
    const [replies] = await Promise.all([client.readUntil("readyForQuery"), other.close()]);
    expect(replies.at(-1)).toMatchObject({ severity: "FATAL", code: "57P01" });
  });
});
