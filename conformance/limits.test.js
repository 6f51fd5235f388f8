import { afterAll, expect, it } from "vitest";
import { openEngine, run } from "./session.js";

const engine = openEngine("tiny batches");
const session = engine.openSession();
afterAll(() => engine.close());

const many = (count, piece, separator = ", ") => Array.from({ length: count }, (_, i) => piece(i)).join(separator);
const nest = (depth, open, inner, close) => open.repeat(depth) + inner + close.repeat(depth);
const FROM = "FROM range(1, 2)";

it.each([
  [
    "a 10,000-row INSERT",
    `CREATE TEMPORARY TABLE big (a INT, b STRING); INSERT INTO big VALUES ${many(10_000, (i) => `(${i}, 'v${i}')`)}; SELECT count(b) FROM big`,
    "10000",
  ],
  ["a 10,000-item IN list", `SELECT count(*) FROM range(50) WHERE id IN (${many(10_000, (i) => 2 * i)})`, "25"],
  ["10,000 ORs", `SELECT count(*) FROM range(5) WHERE ${many(10_000, (i) => `id = ${i + 2}`, " OR ")}`, "3"],
  [
    "a CASE of 5,000 branches",
    `SELECT CASE id ${many(5000, (i) => `WHEN ${4999 - i} THEN ${i}`, " ")} END ${FROM}`,
    "4998",
  ],
  ["2,000 UNIONs", `SELECT count(*) FROM (${many(2000, (i) => `SELECT ${i} AS a`, " UNION ALL ")})`, "2000"],
  ["5,000 columns", `SELECT c4999 FROM (SELECT DISTINCT ${many(5000, (i) => `id + ${i} AS c${i}`)} ${FROM})`, "5000"],
  ["a sum of 1,000 terms", `SELECT ${many(1000, () => "id", " + ")} ${FROM} GROUP BY id`, "1000"],
  ["190 nested calls", `SELECT ${nest(190, "abs(", "id", ")")} ${FROM}`, "1"],
  ["190 nested CASEs", `SELECT ${nest(190, "CASE WHEN id = 0 THEN 0 ELSE ", "id", " END")} ${FROM}`, "1"],
  ["60 nested calls that repeat an argument", `SELECT ${nest(60, "nullif(", "id", ", 0)")} ${FROM}`, "1"],
  [
    "90 nested subqueries",
    `SELECT id FROM ${nest(90, "(SELECT id + id - id AS id FROM ", "range(1, 2)", ")")} WHERE id > 0`,
    "1",
  ],
  ["60 nested scalar subqueries", `SELECT ${nest(60, "(SELECT ", "1", ")")}`, "1"],
  [
    "40 common tables that each read the last twice",
    `WITH t0 AS (SELECT 1 AS a), ${many(40, (i) => `t${i + 1} AS (SELECT x.a FROM t${i} x, t${i} y)`)} SELECT a FROM t40`,
    "1",
  ],
  [
    "a chain of 500 common tables",
    `WITH t0 AS (SELECT 0 AS a), ${many(500, (i) => `t${i + 1} AS (SELECT a + 1 AS a FROM t${i})`)} SELECT a FROM t500`,
    "500",
  ],
  [
    "900 joins",
    `SELECT count(*) FROM range(2) t0 ${many(900, (i) => `JOIN range(2) t${i + 1} ON t${i}.id = t${i + 1}.id`, " ")}`,
    "2",
  ],
])("runs %s", async (_, sql, expected) => {
  expect((await run(session, sql)).rows).toEqual([expected]);
});

it.each([
  ["parentheses", `SELECT ${nest(100_000, "(", "1", ")")}`, "54001"],
  ["signs", `SELECT ${"- ".repeat(100_000)}1`, "54001"],
  ["NOTs", `SELECT ${"NOT ".repeat(100_000)}true`, "54001"],
  ["subqueries", `SELECT * FROM ${nest(10_000, "(SELECT * FROM ", "t", ")")}`, "54001"],
  ["operators", `SELECT ${many(100_000, () => "1", " + ")}`, "54001"],
  ["chains on chains", `SELECT ${nest(150, "(", "1", `${" + 1".repeat(900)})`)}`, "54001"],
  ["casts", `SELECT 1${"::INT".repeat(100_000)}`, "54001"],
  ["types", `SELECT NULL::${nest(10_000, "ARRAY<", "INT", " >")}`, "54001"],
  ["joins", `SELECT 1 FROM ${many(10_000, () => "t")}`, "54001"],
  [
    "common tables",
    `WITH t0 AS (SELECT 0 AS a), ${many(20_000, (i) => `t${i + 1} AS (SELECT a + 1 AS a FROM t${i})`)} SELECT a FROM t20000`,
    "54001",
  ],
  [
    "operators on top of each other",
    `WITH t0 AS (SELECT 0 AS a), ${many(900, (i) => `t${i + 1} AS (SELECT a + 1 AS a FROM t${i})`)} SELECT a FROM t900`,
    "54001",
  ],
  [
    "views",
    `CREATE TEMPORARY VIEW v0 AS SELECT 1 AS a; ${many(40, (i) => `CREATE TEMPORARY VIEW v${i + 1} AS SELECT x.a FROM v${i} x, v${i} y`, ";")}`,
    "54001",
  ],
  [
    "levels of NOT IN that each read two enclosing queries",
    `SELECT (${many(9, (i) => `SELECT max(t${i + 1}.id + t0.id) FROM range(2) t${i + 1} WHERE t${i + 1}.id + t${i}.id NOT IN (`, "")}
      SELECT 1 ${")".repeat(9)}) FROM range(2) t0`,
    "54001",
  ],
  ["columns", `SELECT ${many(40_000, () => "1")}`, "54011"],
  ["text", `SELECT '${"x".repeat(17 << 20)}'`, "54000"],
])("refuses too many %s, by a stated limit", async (_, sql, code) => {
  await expect(run(session, sql)).rejects.toMatchObject({ code, message: expect.stringMatching(/\d/) });
});
