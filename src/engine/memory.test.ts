import { expect, test } from "vitest";
import { dataDirectory, valuesOf } from "./testing/data-directory.ts";

const memoryLimit = 32 << 20;
/** 24 bytes a row, so twice the limit. */
const ROWS = 2_800_000;
const BIG = `(SELECT id, id * 7919 % ${ROWS} AS k, id % 5 AS v FROM range(${ROWS}))`;

async function spilling(sql: string): Promise<unknown[]> {
  const data = dataDirectory();
  const activities = new Set<string>();
  const { rows } = await data
    .open({ memoryLimit, threads: 2 })
    .query(sql, [], { onProgress: ({ activity }) => activities.add(activity) });
  expect(activities).toContain("spilling to disk");
  expect(data.filesIn("spill")).toEqual([]);
  return Object.values(rows[0]);
}

test("a sort of more than the limit", async () => {
  const sorted = `SELECT *, row_number() OVER () - 1 AS place FROM (SELECT * FROM ${BIG} ORDER BY v, id DESC)`;
  const expected = `v * ${ROWS / 5} + (${ROWS} - 1 - id) DIV 5`;
  expect(await spilling(`SELECT count_if(place = ${expected} AND k >= 0) FROM (${sorted})`)).toEqual([ROWS]);
});

test("an aggregation", async () => {
  const grouped = `SELECT k DIV 2, count(*) AS n, sum(v) AS total FROM ${BIG} GROUP BY 1`;
  expect(await spilling(`SELECT count(*), min(n), max(n), sum(total) FROM (${grouped})`)).toEqual([
    ROWS / 2,
    2,
    2,
    2 * ROWS,
  ]);
});

test("a join", async () => {
  const sql = `SELECT count(*), sum(b.v) FROM ${BIG} a JOIN ${BIG} b ON a.k = b.id WHERE a.id * 7919 % 5 = b.v`;
  expect(await spilling(sql)).toEqual([ROWS, 2 * ROWS]);
});

test.each([
  "CREATE TABLE t AS SELECT id, id + 1 FROM range(1000000000)",
  "CREATE MODEL m USING gbt AS SELECT id, id % 2 AS label FROM range(1000000000)",
  "SELECT max(n) FROM (SELECT sum(id) OVER (ORDER BY id) AS n FROM range(3000000))",
])("%s is refused with advice, and the database lives", async (sql) => {
  const db = dataDirectory().open({ memoryLimit });
  await expect(db.query(sql)).rejects.toMatchObject({ code: "53200", hint: expect.stringContaining("--memory-limit") });
  expect(
    await valuesOf(db, "CREATE TABLE small AS SELECT id FROM range(1000000); SELECT count(id) FROM small"),
  ).toEqual([[1000000]]);
});

test("a dropped table makes room for the next", async () => {
  const db = dataDirectory().open({ memoryLimit, dataDir: undefined });
  const create = (name: string) => db.query(`CREATE TABLE ${name} AS SELECT id FROM range(3000000)`);
  await create("a");
  await expect(create("b")).rejects.toMatchObject({ code: "53200" });
  await db.query("DROP TABLE a");
  expect((await create("b")).rowCount).toBe(3000000);
});

test("a worker that outgrows the limit fails its own statement, and is replaced", async () => {
  const db = dataDirectory().open({ memoryLimit, threads: 2 });
  const stop = new AbortController();
  const bystander = db
    .connect()
    .query("SELECT pg_sleep(1000)", [], { signal: stop.signal })
    .catch(({ code }) => code);
  // Without upper(), V8 would keep each text as a few shared pieces.
  const hog =
    "SELECT size(transform(sequence(1, 200000), i -> upper(concat(i, repeat('x', 5000 + CAST(id AS INT)))))) FROM range(1)";
  await expect(db.query(hog)).rejects.toMatchObject({ code: "53200" });
  expect(await valuesOf(db, "SELECT sum(id) FROM range(100000)")).toEqual([[4999950000]]);
  stop.abort();
  expect(await bystander).toBe("57014");
});
