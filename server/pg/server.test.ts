import fc from "fast-check";
import { serialize } from "pg-protocol";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Limits } from "./limits.ts";
import { PostgresServer } from "./server.ts";
import { HOST, rowsIn, useServer } from "./testing/server.ts";
import { frame, int32s, namesOf, RawClient, type Reply } from "./testing/wire.ts";

/** The first result is large enough to be sent at once, which tells the client that the query is under way. */
const ENDLESS_WORK = "SELECT repeat('x', 100000); SELECT sum(id % 7) FROM range(1000000000000)";
const ENDLESS_ROWS = "SELECT id FROM range(1000000000000)";

const server = useServer();
const { engine, connect } = server;

async function serverWith(limits: Partial<Limits>): Promise<{ other: PostgresServer; otherPort: number }> {
  const other = new PostgresServer(engine, limits);
  onTestFinished(() => other.close());
  return { other, otherPort: await other.listen(HOST, 0) };
}

async function sendCancel(to: number, { processID, secretKey }: Reply): Promise<void> {
  const canceller = await RawClient.open(to);
  expect(await canceller.exchange(serialize.cancel(processID as number, secretKey as number))).toEqual([]);
}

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
    const { client } = await RawClient.logIn(server.port);
    const sql = "CREATE TEMPORARY TABLE t (a INT); INSERT INTO t VALUES (1), (2); SELECT * FROM t WHERE a > 5";
    const tags = (await client.exchange(serialize.query(sql))).flatMap(({ text }) => text ?? []);
    expect(tags).toEqual(["CREATE TABLE", "INSERT 0 2", "SELECT 0"]);
  });

  test.each(["", " ; ;", "-- nothing"])("%j is an empty query", async (sql) => {
    const { client } = await RawClient.logIn(server.port);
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
    const { client } = await RawClient.logIn(server.port);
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
    const { client } = await RawClient.logIn(server.port);
    const padding = " ".repeat(100_000);
    client.socket.write(Buffer.concat(Array.from({ length: 50 }, (_, i) => serialize.query(`SELECT ${i}${padding}`))));
    for (let i = 0; i < 50; i++) expect(rowsIn(await client.readUntil("readyForQuery"))).toEqual([[String(i)]]);
  });

  test("a flood of small queries leaves room for another client", async () => {
    const { client } = await RawClient.logIn(server.port);
    const other = await connect();
    const flood = Array(4000).fill(serialize.query("SELECT 1"));
    await client.exchange(...flood, serialize.query("CREATE TABLE after_flood (a INT)"));
    await expect(other.query("TABLE after_flood")).rejects.toMatchObject({ code: "42P01" });
    client.socket.destroy();
  });

  test("text that is not UTF-8 fails only its query", async () => {
    const { client } = await RawClient.logIn(server.port);
    const replies = await client.exchange(frame("Q", Buffer.from("SELECT 'é'\0", "latin1")));
    expect(replies).toMatchObject([{ code: "22021", severity: "ERROR" }, { name: "readyForQuery" }]);
  });
});

describe("logging in", () => {
  test("encryption is declined, and the login goes on", async () => {
    const client = await RawClient.open(server.port);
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
    const client = await RawClient.open(server.port);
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
    const { client, key } = await RawClient.logIn(server.port);
    client.socket.write(serialize.query(`BEGIN; ${sql}`));
    await client.readUntil("dataRow");
    expect((await (await connect()).query("SELECT 1 AS a")).rows).toEqual([{ a: 1 }]);
    await sendCancel(server.port, key);
    expect((await client.readUntil("readyForQuery")).slice(-2)).toMatchObject([{ code: "57014" }, { status: "E" }]);
    expect(rowsIn(await client.exchange(serialize.query("ROLLBACK; SELECT 2")))).toEqual([["2"]]);
  });

  test("pg_stat_activity shows a training run's progress, and it can be ended from there", async () => {
    const [trainer, watcher] = [await connect({ application_name: "trainer" }), await connect()];
    const options = "num_trees = 100000, learning_rate = 0.0001, early_stopping_rounds = 0";
    const sql = `CREATE MODEL slow USING gbt OPTIONS (${options}) AS SELECT rand(1) AS x, rand(2) AS label FROM range(50000)`;
    const outcome = trainer.query(sql).catch((error) => error);
    const from = "FROM pg_stat_activity WHERE application_name = 'trainer'";
    const expected = [{ state: "active", query: sql, progress: expect.stringContaining("trees") }];
    const look = async () =>
      expect((await watcher.query(`SELECT state, query, progress ${from}`)).rows).toEqual(expected);
    await vi.waitFor(look, { timeout: 30_000 });
    await watcher.query(`SELECT pg_cancel_backend(pid) ${from}`);
    expect(await outcome).toMatchObject({ code: "57014" });
  });

  test("a cancel request with the wrong secret does nothing", async () => {
    const { client, key } = await RawClient.logIn(server.port);
    client.socket.write(serialize.query("SELECT repeat('x', 100000) FROM range(300)"));
    await client.readUntil("dataRow");
    await sendCancel(server.port, { ...key, secretKey: (key.secretKey as number) ^ 1 });
    expect((await client.readUntil("readyForQuery")).at(-2)?.text).toBe("SELECT 300");
  });

  test.each([ENDLESS_WORK, ENDLESS_ROWS])("a dropped connection ends %s, and its session", async (sql) => {
    const openSession = vi.spyOn(engine, "openSession");
    const { client } = await RawClient.logIn(server.port);
    const close = vi.spyOn(openSession.mock.results[0].value, "close");
    openSession.mockRestore();
    client.socket.write(serialize.query(sql));
    await client.readUntil("dataRow");
    client.socket.destroy();
    await vi.waitFor(() => expect(close).toHaveBeenCalledOnce(), { timeout: 30_000 });
  });

  test("a transaction that is left waiting too long ends its connection", async () => {
    const { client } = await RawClient.logIn(server.port);
    await client.exchange(serialize.query("SET idle_in_transaction_session_timeout = 10; BEGIN"));
    expect(await client.readUntil("readyForQuery")).toMatchObject([{ severity: "FATAL", code: "25P03" }]);
  });

  test("damaged conversations never show an internal error, nor harm another connection", async () => {
    const { parse, bind, execute, sync, query, copyData, copyDone } = serialize;
    const bystander = await connect();
    const message = fc.constantFrom(
      ...["BEGIN", "ROLLBACK", "SAVEPOINT s", "ROLLBACK TO s", "FETCH p", "COPY f FROM STDIN", "DISCARD ALL"].map(
        query,
      ),
      ...["SELECT $1::int[] FROM range(3)", "INSERT INTO f VALUES ($1)"].map((text) => parse({ text })),
      ...["", "p"].flatMap((portal) => [
        bind({ portal, values: ["{1}"], binary: true }),
        bind({ portal, values: [int32s(0, 0, 23)] }),
        execute({ portal, rows: 1 }),
        serialize.describe({ type: "P", name: portal }),
        serialize.close({ type: "P", name: portal }),
      ]),
      ...[sync(), serialize.describe({ type: "S" }), copyData(Buffer.from("{1}\n")), copyDone()],
    );
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 1 });
    const property = fc.asyncProperty(
      fc.array(message, { minLength: 20, maxLength: 40 }),
      damage,
      async (messages, changes) => {
        const bytes = Buffer.concat(messages);
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        const { client } = await RawClient.logIn(server.port);
        await client.exchange(query("CREATE TEMPORARY TABLE f (a ARRAY<INT>)"));
        // A damaged length leaves the server waiting for more, so only a sound conversation can be heard to its end.
        client.socket[changes.length > 0 ? "end" : "write"](Buffer.concat([bytes, copyDone(), serialize.end()]));
        expect((await client.readUntil("never")).filter(({ code }) => code === "XX000")).toEqual([]);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
    expect((await bystander.query("SELECT 1 AS a")).rows).toEqual([{ a: 1 }]);
  });

  test("a malformed message closes only its own connection", async () => {
    const bystander = await connect();
    const { client } = await RawClient.logIn(server.port);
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
