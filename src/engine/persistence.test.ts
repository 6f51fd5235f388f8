import { cpSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { dataDirectory, valuesOf } from "./testing/data-directory.ts";

const MODEL = "USING decision_tree AS SELECT id AS x, id > 4 AS label FROM range(10)";

function flipByte(path: string): void {
  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(path, bytes);
}

test("every kind of change is there after a restart", async () => {
  const data = dataDirectory();
  await data.open().query(`
    CREATE TABLE t AS SELECT id, CAST(id % 3 AS STRING) AS s, id AS gone FROM range(40000); CREATE TABLE dropped AS SELECT 1;
    CREATE TABLE keyed (k INT PRIMARY KEY, v STRING DEFAULT 'x'); INSERT INTO keyed (k) VALUES (1)`);
  // Each of these is the first to touch its table since the start.
  for (const sql of [
    "ALTER TABLE t DROP COLUMN gone",
    "UPDATE t SET s = 'changed' WHERE id = 7",
    "DELETE FROM t WHERE id % 1000 = 1",
    "INSERT INTO t VALUES (-1, NULL)",
    "ALTER TABLE t RENAME COLUMN s TO text; ALTER TABLE t RENAME TO u; DROP TABLE dropped",
  ])
    await (await data.reopen()).query(sql);
  const db = await data.reopen();
  expect(await valuesOf(db, "SELECT count(*), count(text), max(text), min(id) FROM u")).toEqual([
    [39961, 39960, "changed", -1],
  ]);
  await expect(db.query("INSERT INTO keyed VALUES (1, 'y')")).rejects.toMatchObject({ code: "23505" });
  expect((await valuesOf(db, "SHOW TABLES")).map((row) => row[1])).toEqual(["keyed", "u"]);
});

test("a change writes only the segments that it touches, and dead ones go", async () => {
  const data = dataDirectory();
  const db = data.open();
  await db.query("CREATE TABLE t AS SELECT id FROM range(200000)");
  const before = data.filesIn("segments");
  await db.query("INSERT INTO t VALUES (1); UPDATE t SET id = 0 WHERE id = 50000; DELETE FROM t WHERE id = 150000");
  await vi.waitFor(() =>
    expect(data.filesIn("segments").filter((file) => before.includes(file))).toHaveLength(before.length - 2),
  );
  expect(
    Math.max(
      ...data
        .filesIn("commits")
        .slice(1)
        .map((file) => statSync(file).size),
    ),
  ).toBeLessThan(600);
  await db.query("DROP TABLE t");
  await vi.waitFor(() => expect(data.filesIn("segments")).toEqual([]));
});

test("small appends are merged, across restarts too, and commits are folded", async () => {
  const data = dataDirectory();
  let db = data.open();
  await db.query("CREATE TABLE t (id INT)");
  for (let id = 0; id < 150; id++) {
    if (id > 135) db = await data.reopen();
    await db.query("INSERT INTO t VALUES ($1)", [id]);
    expect(data.filesIn("commits").length).toBeLessThan(131);
  }
  expect(await valuesOf(await data.reopen(), "TABLE t")).toEqual(Array.from({ length: 150 }, (_, id) => [id]));
  expect(data.filesIn("segments").length).toBeLessThan(9);
});

test("a snapshot can still read a table that was dropped before anyone had loaded it", async () => {
  const data = dataDirectory();
  await data.open().query(`CREATE TABLE t AS SELECT id FROM range(5); CREATE MODEL m ${MODEL}`);
  const db = await data.reopen();
  const reader = db.connect();
  await reader.query("BEGIN; SELECT 1");
  await db.query("DROP TABLE t; DROP MODEL m");
  expect(await valuesOf(reader, "SELECT count(prediction) FROM PREDICT(MODEL m, (SELECT id AS x FROM t))")).toEqual([
    [5],
  ]);
  await db.close();
  expect([...data.filesIn("segments"), ...data.filesIn("models")]).toEqual([]);
});

describe("damage", () => {
  test.each([
    ["a flipped bit", flipByte],
    ["a cut", (path: string) => truncateSync(path, 20)],
    ["a loss", rmSync],
  ])("%s is named when the file is needed, and harms nothing else", async (_, harm) => {
    const data = dataDirectory();
    const first = data.open();
    await first.query(`CREATE TABLE t AS SELECT 1 AS x; CREATE MODEL m ${MODEL}`);
    const [[segment], [model]] = [data.filesIn("segments"), data.filesIn("models")];
    await first.query("CREATE TABLE sound AS SELECT 2 AS x");
    await first.close();
    for (const file of [segment, model]) harm(file);
    const db = data.open();
    const naming = (file: string) => ({ code: "XX001", message: expect.stringContaining(basename(file)) });
    await expect(db.query("TABLE t")).rejects.toMatchObject(naming(segment));
    await expect(db.query("SELECT * FROM PREDICT(MODEL m, TABLE sound)")).rejects.toMatchObject(naming(model));
    await expect(db.query("BACKUP TO 'copy'")).rejects.toMatchObject({ code: "XX001" });
    expect(await valuesOf(db, "DROP TABLE t; TABLE sound")).toEqual([[2]]);
  });

  const newer = (path: string) =>
    writeFileSync(path, readFileSync(path, "utf8").replace("hunch-data 1", "hunch-data 2"));
  test.each([
    ["manifest", flipByte, /manifest" is damaged/],
    ["manifest", rmSync, /has no manifest/],
    ["manifest", newer, /version 2, which is newer/],
    ["commits/000000000002", (path: string) => truncateSync(path, 100), /000000000002" is damaged/],
    ["commits/000000000001", rmSync, /000000000001" is missing/],
  ])("to %s keeps the directory from opening, and nothing is removed", async (name, harm, message) => {
    const data = dataDirectory();
    await data.open().query("CREATE TABLE a AS SELECT 1; CREATE TABLE b AS SELECT 2");
    const copy = dataDirectory();
    cpSync(data.path, copy.path, { recursive: true });
    harm(join(copy.path, name));
    expect(() => copy.open()).toThrow(message);
    expect(copy.filesIn("segments")).toHaveLength(2);
  });
});

test("a directory is open to one database at a time", async () => {
  const data = dataDirectory();
  const first = data.open();
  expect(() => data.open()).toThrow(expect.objectContaining({ code: "55006" }));
  await first.close();
  expect(await valuesOf(data.open(), "SELECT 1")).toEqual([[1]]);
});

test("a backup is of one moment, whatever is committed meanwhile", async () => {
  const data = dataDirectory();
  const db = data.open();
  await db.query(
    `CREATE TABLE a AS SELECT 0 AS n FROM range(50000); CREATE TABLE b AS SELECT 0 AS n; CREATE MODEL m ${MODEL}`,
  );
  const writer = db.connect();
  const writes = [1, 2, 3, 4].map((n) => writer.query(`BEGIN; UPDATE a SET n = ${n}; UPDATE b SET n = ${n}; COMMIT`));
  await writes[0];
  await Promise.all([db.query("BACKUP TO 'copy'"), ...writes]);
  await expect(db.query("BACKUP TO 'copy'")).rejects.toMatchObject({ code: "58P02" });
  const copy = data.open({ dataDir: join(data.folder, "copy") });
  expect(await valuesOf(copy, "SELECT count(*), min(n) > 0 FROM a JOIN b USING (n)")).toEqual([[50000, true]]);
  expect(await valuesOf(copy, "SELECT prediction FROM PREDICT(MODEL m, (SELECT 9 AS x))")).toEqual([[true]]);
});

describe("transactions side by side", () => {
  async function race(first: string, second: string) {
    const data = dataDirectory();
    const db = data.open();
    await db.query("CREATE TABLE t (k INT PRIMARY KEY, v INT); INSERT INTO t VALUES (1, 0)");
    const other = db.connect();
    await db.query(`BEGIN; ${first}`);
    await other.query(`BEGIN; ${second}`);
    await db.query("COMMIT");
    const outcome = await other.query("COMMIT").then(
      () => "committed",
      ({ code }) => code,
    );
    return [outcome, (await valuesOf(await data.reopen(), "TABLE t")).join(" ")];
  }
  const [two, three] = ["INSERT INTO t VALUES (2, 0)", "INSERT INTO t VALUES (3, 0)"];

  test.each([
    [two, three, "committed", "1,0 2,0 3,0"],
    [two, two, "40001", "1,0 2,0"],
    [two, "UPDATE t SET v = 5", "committed", "1,5 2,0"],
    [two, "UPDATE t SET k = 2", "40001", "1,0 2,0"],
    ["DELETE FROM t", two, "committed", "2,0"],
    ["UPDATE t SET v = 4", "UPDATE t SET v = 5", "40001", "1,4"],
    [`UPDATE t SET v = 4; ${two}`, "DELETE FROM t", "40001", "1,4 2,0"],
    ["ALTER TABLE t DROP COLUMN v", two, "40001", "1"],
    [two, "DROP TABLE t", "40001", "1,0 2,0"],
  ])("%s, then %s", async (first, second, ...expected) => {
    expect(await race(first, second)).toEqual(expected);
  });

  test("many statements that commit at once all count", async () => {
    const data = dataDirectory();
    const db = data.open();
    await db.query("CREATE TABLE log (id INT PRIMARY KEY); CREATE TABLE counter AS SELECT 0 AS n");
    const each = (id: number) => db.connect().query("INSERT INTO log VALUES ($1); UPDATE counter SET n = n + 1", [id]);
    await Promise.all(Array.from({ length: 120 }, (_, id) => each(id)));
    expect(await valuesOf(await data.reopen(), "SELECT count(*), max(n) FROM log, counter")).toEqual([[120, 120]]);
  });
});
