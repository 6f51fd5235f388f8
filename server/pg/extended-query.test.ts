import { serialize } from "pg-protocol";
import { beforeAll, describe, expect, test } from "vitest";
import { rowsIn, useServer } from "./testing/server.ts";
import { frame, namesOf, RawClient } from "./testing/wire.ts";

const server = useServer();
const { parse, bind, execute, sync, flush, query, close } = serialize;
const raw = async () => (await RawClient.logIn(server.port)).client;
const steps = (text: string, values: string[] = []) => [parse({ text }), bind({ values }), execute()];
const [BOOL, INT8, INT4, TEXT, FLOAT8, DATE, NUMERIC, INT4_ARRAY, JSON_TEXT] = [
  16, 20, 23, 25, 701, 1082, 1700, 1007, 114,
];

beforeAll(async () => {
  const replies = await (await raw()).exchange(
    query(`CREATE TABLE t (id INT PRIMARY KEY, name STRING, price DECIMAL(6,2), day DATE, tags MAP<STRING, INT>);
      INSERT INTO t VALUES (1, 'a', 1.01, '2024-01-01', map('x', 1)), (2, 'b', 2.50, '2024-01-02', NULL);
      CREATE MODEL m USING gbt AS SELECT id % 9 AS x, CAST(id % 2 AS STRING) AS c, id % 9 > 4 AS label FROM range(300)`),
  );
  expect(namesOf(replies)).not.toContain("error");
});

describe("parameters", () => {
  test.each([
    ["SELECT $1", [TEXT]],
    ["SELECT $2::int, $1", [TEXT, INT4]],
    [
      "SELECT * FROM t WHERE id = $1 AND name LIKE $2 AND day BETWEEN $3 AND $4 LIMIT $5",
      [INT4, TEXT, DATE, DATE, INT8],
    ],
    ["SELECT * FROM t WHERE id IN ($1, $2) OR id = ANY($3) OR $4", [INT4, INT4, INT4_ARRAY, BOOL]],
    ["SELECT * FROM t WHERE $1 IS NULL OR price > $1", [NUMERIC]],
    ["SELECT * FROM (VALUES ($1), ($2)) v(x) WHERE x > current_date", [DATE, DATE]],
    ["SELECT sqrt($1), coalesce($2, 1), CASE WHEN $3 THEN $4 ELSE 'a' END", [FLOAT8, INT4, BOOL, TEXT]],
    ["SELECT * FROM t WHERE array_contains(array($1, $2), id)", [INT4, INT4]],
    ["INSERT INTO t VALUES ($1, $2, $3, $4, $5)", [INT4, TEXT, NUMERIC, DATE, JSON_TEXT]],
    ["INSERT INTO t (id, day) SELECT $1, $2", [INT4, DATE]],
    ["UPDATE t SET price = $1 WHERE id = $2", [NUMERIC, INT4]],
    ["DELETE FROM t WHERE day < $1", [DATE]],
    [
      "SELECT * FROM PREDICT(MODEL m, (SELECT $1 AS x, $2 AS c), threshold => $3, raw => $4)",
      [FLOAT8, TEXT, FLOAT8, BOOL],
    ],
    [
      "CREATE MODEL n USING gbt OPTIONS (label = $1, maxDepth = CANDIDATES($2, $3), learning_rate = $4) AS SELECT * FROM t WHERE id > $5",
      [TEXT, INT8, INT8, FLOAT8, INT4],
    ],
  ])("%s", async (text, oids) => {
    const replies = await (await raw()).exchange(parse({ text }), serialize.describe({ type: "S" }), sync());
    expect(replies[1]).toMatchObject({ dataTypeIDs: oids });
  });

  test("a number is not rounded to the column that it is compared with", async () => {
    const client = await server.connect();
    expect((await client.query("SELECT id FROM t WHERE price = $1", ["1.005"])).rows).toEqual([]);
    expect((await client.query("SELECT id FROM t WHERE price = ANY($1)", [["1.010", "2.501"]])).rows).toEqual([
      { id: 1 },
    ]);
  });

  test("a map comes and goes as JSON, and a date may come with a zone", async () => {
    const client = await server.connect();
    await client.query("BEGIN");
    await client.query("INSERT INTO t (id, tags, day) VALUES ($1, $2, $3)", [3, { y: 2 }, "2024-02-03 +02"]);
    const { rows } = await client.query("SELECT tags, CAST(day AS STRING) AS day FROM t WHERE id = 3");
    expect(rows).toEqual([{ tags: { y: 2 }, day: "2024-02-03" }]);
  });

  test("a bad value is refused by its number", async () => {
    const failure = (await server.connect()).query("SELECT * FROM t WHERE name = $1 AND id = $2", ["a", "x"]);
    await expect(failure).rejects.toMatchObject({ code: "22P02", message: expect.stringContaining("$2") });
  });

  test("they reach a model's options, query and TRANSFORM, and stay text there", async () => {
    const client = await server.connect();
    const hostile = "x' AS a, \\";
    await client.query(
      `CREATE TEMPORARY MODEL p USING gbt TRANSFORM (x + $1 AS shifted, length($2) AS size) OPTIONS (num_trees = $3)
       AS SELECT id AS x, id > $4 AS label FROM range(100)`,
      [10, hostile, 5, 50],
    );
    const { rows } = await client.query("SELECT * FROM FEATURIZE($1, (SELECT 5 AS x))", ["p"]);
    expect(rows[0].features.values).toEqual([15, hostile.length]);
    const scored = await client.query("SELECT prediction FROM PREDICT(MODEL p, (SELECT $1 AS x))", [90]);
    expect(scored.rows).toEqual([{ prediction: true }]);
  });
});

describe("messages", () => {
  test("a column that is shown unchanged is traced to its table or view", async () => {
    const client = await server.connect();
    await client.query("CREATE TEMPORARY VIEW v AS SELECT 1 AS one, name FROM t");
    const { fields } = await client.query("SELECT price AS p, id + 1, v.name FROM t JOIN v ON id = one ORDER BY day");
    const [{ t, v }] = (await client.query("SELECT 't'::regclass::oid AS t, 'v'::regclass::oid AS v")).rows;
    expect(fields.map(({ tableID, columnID }) => [tableID, columnID])).toEqual([
      [t, 3],
      [0, 0],
      [v, 2],
    ]);
  });

  test("Flush brings the description without a Sync", async () => {
    const client = await raw();
    client.socket.write(Buffer.concat([parse({ text: "SELECT 1" }), serialize.describe({ type: "S" }), flush()]));
    expect(namesOf(await client.readUntil("rowDescription"))).toEqual([
      "parseComplete",
      "parameterDescription",
      "rowDescription",
    ]);
  });

  test.each([
    ["SHOW dialect", "rowDescription"],
    ["DESCRIBE t", "rowDescription"],
    ["EXPLAIN SELECT 1", "rowDescription"],
    ["DROP TABLE t", "noData"],
    ["COPY t TO STDOUT", "noData"],
    [";", "noData"],
  ])("%s is described without being run", async (text, expected) => {
    const describing = (["S", "P"] as const).map((type) => serialize.describe({ type }));
    const replies = await (await raw()).exchange(parse({ text }), bind(), ...describing, query("TABLE t"));
    expect(namesOf(replies).slice(3, 5)).toEqual([expected, expected]);
    expect(rowsIn(replies)).toHaveLength(2);
  });

  test("an error undoes all since the last Sync, and skips to the next", async () => {
    const client = await raw();
    const replies = await client.exchange(
      ...steps("INSERT INTO t (id) VALUES ($1)", ["7"]),
      ...steps("SELECT 1 / (id - 7) FROM t"),
      ...steps("SELECT 1"),
      query("SELECT 2"),
      sync(),
    );
    expect(replies.slice(-2)).toMatchObject([{ code: "22012" }, { status: "I" }]);
    expect(rowsIn(await client.exchange(query("SELECT count(*) FROM t")))).toEqual([["2"]]);
  });

  test("a portal gives its rows in parts, and outlives Sync only in a block", async () => {
    const client = await raw();
    const open = [parse({ text: "SELECT id FROM range(1000000000000)" }), bind({ portal: "p" })];
    const fetch = [execute({ portal: "p", rows: 2 }), sync()];
    await client.exchange(query("BEGIN"));
    expect(namesOf(await client.exchange(...open, ...fetch)).slice(2, -1)).toEqual([
      "dataRow",
      "dataRow",
      "portalSuspended",
    ]);
    expect(rowsIn(await client.exchange(...fetch))).toEqual([["2"], ["3"]]);
    expect(rowsIn(await client.exchange(query("FETCH 1 FROM p; COMMIT")))).toEqual([["4"]]);
    await client.exchange(...open, ...fetch);
    expect(await client.exchange(...fetch)).toMatchObject([{ code: "34000" }, {}]);
  });

  test("more stalled portals than there can be workers hold up nobody", async () => {
    const client = await raw();
    await client.exchange(query("BEGIN"), parse({ name: "s", text: "SELECT id FROM range(700000)" }));
    for (let i = 0; i < 40; i++)
      await client.exchange(bind({ statement: "s", portal: `p${i}` }), execute({ portal: `p${i}`, rows: 1 }), sync());
    const replies = await client.exchange(query("MOVE 699998 IN p0; FETCH ALL FROM p0"));
    expect(rowsIn(replies)).toEqual([["699999"]]);
  });

  test("a named statement lasts until it is closed, and SQL knows it by the same name", async () => {
    const client = await raw();
    const prepare = [parse({ name: "s", text: "SELECT $1::int + 1" }), sync()];
    await client.exchange(...prepare);
    expect((await client.exchange(...prepare))[0].code).toBe("42P05");
    expect(rowsIn(await client.exchange(query("EXECUTE s (1)")))).toEqual([["2"]]);
    const replies = await client.exchange(close({ type: "S", name: "s" }), bind({ statement: "s" }), sync());
    expect(replies).toMatchObject([{ name: "closeComplete" }, { code: "26000" }, {}]);
  });

  test("a client that relies on an old description is told to prepare again", async () => {
    const client = await raw();
    await client.exchange(query("CREATE TEMPORARY TABLE c AS SELECT 1 AS a"));
    await client.exchange(parse({ name: "s", text: "TABLE c" }), serialize.describe({ type: "S", name: "s" }), sync());
    await client.exchange(query("ALTER TABLE c ALTER a TYPE STRING"));
    const replies = await client.exchange(bind({ statement: "s" }), execute(), sync());
    expect(replies[1]).toMatchObject({ code: "0A000", routine: "RevalidateCachedQuery" });
  });

  test("a failed block takes nothing but its end", async () => {
    const client = await raw();
    await client.exchange(query("BEGIN; SELECT 1 / 0"));
    expect(await client.exchange(...steps("SELECT 1"), sync())).toMatchObject([{ code: "25P02" }, { status: "E" }]);
    expect((await client.exchange(...steps("ROLLBACK"), sync())).at(-1)?.status).toBe("I");
  });

  test.each([
    ["two statements", [parse({ text: "SELECT 1; SELECT 2" })], "42601"],
    ["too few values", steps("SELECT $1"), "08P01"],
    ["too many parameters", [parse({ text: "SELECT $99999999999" })], "54000"],
    ["an unknown type", [parse({ text: "SELECT $1", types: [600] })], "0A000"],
    ["a short integer", [parse({ text: "SELECT $1", types: [INT4] }), bind({ values: [Buffer.of(1)] })], "22P03"],
    [
      "too many formats",
      [parse({ text: "SELECT 1" }), frame("B", Buffer.of(0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0)), execute()],
      "08P01",
    ],
    ["a second run of a write", [...steps("DELETE FROM t"), execute()], "55000"],
  ])("%s is an error that the connection survives", async (_, messages, code) => {
    const replies = await (await raw()).exchange(...messages, sync());
    expect(replies.slice(-2)).toMatchObject([{ code, severity: "ERROR" }, { status: "I" }]);
  });

  test("updates that race are all applied", async () => {
    const clients = await Promise.all([1, 2, 3, 4].map(() => server.connect()));
    await clients[0].query("CREATE TABLE counter AS SELECT 0 AS n FROM range(5000)");
    await Promise.all(clients.map((client) => client.query("UPDATE counter SET n = n + $1", [1])));
    expect((await clients[0].query("SELECT min(n) AS n FROM counter")).rows).toEqual([{ n: 4 }]);
  });
});
