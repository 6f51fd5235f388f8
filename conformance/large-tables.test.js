// Tables large enough for what only large ones get: skipped row groups, partitions by range, and shared sinks.
import { afterAll, beforeAll, expect, it } from "vitest";
import { openEngine, run } from "./session.js";

const ROWS = 420_000;
const engines = [openEngine("default"), openEngine("default", { threads: 1 })];
const sessions = engines.map((engine) => engine.openSession());
const rowsOf = async (sql, session = sessions[0]) => (await run(session, sql)).rows;
const ids = Array.from({ length: ROWS }, (_, id) => id);
const shuffled = (id) => (id * 7919) % ROWS;
const sum = (values) => values.reduce((total, value) => total + value, 0);

beforeAll(async () => {
  const setUp = `
    CREATE TABLE facts AS SELECT id, CAST(id * 7919 % ${ROWS} DIV 2 AS INT) AS k, nullif(id % 7, 3) AS few,
      concat('key ', id * 7919 % ${ROWS} DIV 3) AS text, if(id = 300000, double('NaN'), id / 10) AS x FROM range(${ROWS});
    CREATE TABLE names AS SELECT ${ROWS / 2} - 1 - id AS k, id % 10 AS digit FROM range(${ROWS / 2})`;
  for (const session of sessions) await run(session, setUp);
});
afterAll(() => Promise.all(engines.map((engine) => engine.close())));

const digitOf = (id) => (ROWS / 2 - 1 - (shuffled(id) >> 1)) % 10;

it.each([
  ["SELECT count(*), min(n), max(n) FROM (SELECT k, count(*) n FROM facts GROUP BY k)", `${ROWS / 2}|2|2`],
  ["SELECT count(*), min(n), max(n) FROM (SELECT text, count(*) n FROM facts GROUP BY text)", `${ROWS / 3}|3|3`],
  [
    "SELECT count(DISTINCT k), count(DISTINCT text), sum(DISTINCT few), count(few), max(id) FILTER (WHERE few = 1) FROM facts",
    `${ROWS / 2}|${ROWS / 3}|18|${(ROWS / 7) * 6}|${ROWS - 6}`,
  ],
  [
    "SELECT sum(n), max(n) FROM (SELECT row_number() OVER (PARTITION BY k ORDER BY id) n FROM facts)",
    `${1.5 * ROWS}|2`,
  ],
  ["SELECT sum(digit) FROM facts JOIN names USING (k)", String(sum(ids.map(digitOf)))],
  [
    "SELECT sum(n) FROM (SELECT k, count(*) n FROM facts GROUP BY k) JOIN names USING (k) WHERE digit = 4",
    String(ROWS / 10),
  ],
  [
    "SELECT count(*) FROM names n WHERE digit = 1 AND NOT EXISTS (SELECT * FROM facts f WHERE f.k = n.k AND few > 4)",
    String(
      ROWS / 20 - new Set(ids.filter((id) => digitOf(id) === 1 && id % 7 > 4).map((id) => shuffled(id) >> 1)).size,
    ),
  ],
  [
    "SELECT median(id), percentile(few, 0.9), percentile_disc(0.25) WITHIN GROUP (ORDER BY k) FROM facts",
    "209999.5|6|52499",
  ],
  ["SELECT min(text) FROM (SELECT text FROM facts ORDER BY text DESC LIMIT 7)", "key 99997"],
  ["SELECT sum(id) FROM (SELECT id FROM facts ORDER BY few NULLS FIRST, x DESC LIMIT 2)", String(2 * ROWS - 15)],
  [
    `SELECT count_if(place = ${ROWS} - 2 * k - if(id > partner, 0, 1)) FROM (SELECT *, row_number() OVER () AS place
      FROM (SELECT id, k, sum(id) OVER (PARTITION BY k) - id AS partner FROM facts ORDER BY k DESC, id))`,
    String(ROWS),
  ],
  ["SELECT id FROM facts ORDER BY nullif(x, 1) DESC NULLS FIRST LIMIT 1 OFFSET 50000", String(ROWS - 49999)],
  ["SELECT count(*) FROM facts JOIN (SELECT DISTINCT text FROM facts WHERE k < 300) USING (text)", "600"],
  ["SELECT count(*) FROM facts WHERE id = 131072 OR id BETWEEN 400000 AND 400009", "11"],
  ["SELECT min(id), count(*) FROM facts WHERE x > 41999.75", "300000|3"],
])("%s", async (sql, expected) => {
  expect(await rowsOf(sql)).toEqual([expected]);
});

it("reads only the row groups that may hold an id", async () => {
  const plan = await rowsOf("EXPLAIN ANALYZE SELECT k FROM facts WHERE id = 200000");
  expect(Number(/rows=(\d+)/.exec(plan.find((line) => line.includes("Scan")))[1])).toBeLessThan(ROWS / 3);
});

it("gives the same bits, in the same order, on any number of threads", async () => {
  for (const keys of ["few", "k % 5000", "k", "text"]) {
    const sql = `SELECT hash(collect_list(s)) FROM (SELECT sum(sqrt(id)) AS s FROM facts GROUP BY ${keys})`;
    expect(await rowsOf(sql, sessions[1])).toEqual(await rowsOf(sql));
  }
});
