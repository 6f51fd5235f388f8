import { describe, expect, it } from "vitest";
import { check } from "./checks.js";
import { Score } from "./score.js";
import { runSparkFile } from "./spark.js";
import { runSqlLogicTest } from "./sqllogictest.js";

const numbers = (misses) => misses.map(({ number }) => number);

async function scoreOf(run, text) {
  const score = new Score("synthetic");
  await run(text, score);
  return score;
}

describe("sqllogictest", () => {
  const run = (...records) => scoreOf(runSqlLogicTest, `${records.join("\n\n")}\n`.replaceAll("\n", "\r\n"));

  it("converts, sorts and hashes values, and shares answers between labels", async () => {
    const score = await run(
      "statement ok\nCREATE TABLE t (a INTEGER)",
      "statement ok\nINSERT INTO t VALUES (9), (10)",
      "query IIRTTT nosort\nSELECT -2.7, 1 < 2, 0.5, '', 'né', NULL\n----\n-2\n1\n0.500\n(empty)\nn@@\nNULL",
      "query II rowsort\nSELECT a, 1 FROM t\n----\n10\n1\n9\n1",
      "query II valuesort same\nSELECT a, 1 FROM t\n----\n1\n1\n10\n9",
      "query II valuesort same\nSELECT 1, a FROM t",
      "query I nosort\nSELECT 1\n----\n1 values hashing to b026324c6904b2a9cb4b88d6d61c81d1",
    );
    expect(score).toMatchObject({ right: 5, total: 5, failedSetUp: [] });
  });

  it("skips only what PostgreSQL skips, and tells refusals from wrong answers", async () => {
    const score = await run(
      "skipif postgresql # a remark\nquery I nosort\nSELECT 1\n----\n2",
      "onlyif mysql\nquery I nosort\nSELECT 1\n----\n2",
      "skipif mysql\nquery I nosort\nSELECT 1\n----\n2",
      "query I nosort\nSELECT 1 / 0\n----\nNULL",
      "query I nosort\nSELECT 1, 2\n----\n1\n2",
    );
    expect([score.right, numbers(score.refusals), numbers(score.wrongAnswers)]).toEqual([0, [4], [3, 5]]);
  });
});

describe("Spark's golden files", () => {
  const record = (sql, fields, output) =>
    `-- !query\n${sql}\n-- !query schema\nstruct<${fields}>\n-- !query output\n${output}\n\n\n`;

  it.each([
    ["SELECT 1L, 2.5, 1e7, 0.1", "f(a, b):int,x:y:decimal(5,3),c:double,d:float", "1\t2.500\t1.0E7\t0.1"],
    ["SELECT 0.1D + 0.2D", "a:double", "0.3"],
    ["SELECT map(2, array('b', NULL), 1, NULL)", "m:map<int,array<string>>", '{1:null,2:["b",null]}'],
    ["SELECT named_struct('k', X'41')", "s:struct<k:binary>", '{"k":A}'],
    ["SELECT INTERVAL -14 MONTHS", "a:interval year to month", "-1-2"],
    [
      "SELECT INTERVAL 25 HOURS, INTERVAL 25 HOURS",
      "a:interval hour,b:interval",
      "1 01:00:00.000000000\t1 days 1 hours",
    ],
    ["SELECT * FROM (SELECT id FROM range(9, 11) ORDER BY id)", "id:bigint", "10\n9"],
  ])("accepts %s", async (sql, fields, output) => {
    expect((await scoreOf(runSparkFile, record(sql, fields, output))).right).toBe(1);
  });

  it.each([
    ["SELECT 2.51", "a:decimal(2,1)", "2.5"],
    ["SELECT 1.00000000000000001", "a:decimal(18,17)", "1.00000000000000002"],
    ["SELECT 1.000000001D", "a:double", "1.0"],
    ["SELECT '1'", "a:int", "1"],
    ["SELECT 1, 2", "a:int", "1"],
    ["SELECT id FROM range(9, 11) ORDER BY id", "id:bigint", "10\n9"],
  ])("takes %s for a wrong answer", async (sql, fields, output) => {
    expect(numbers((await scoreOf(runSparkFile, record(sql, fields, output))).wrongAnswers)).toEqual([1]);
  });

  it("counts neither set-up nor what Spark refuses", async () => {
    const text =
      record("create temporary view v as select 1 as a", "", "") +
      record("SELECT a FROM v", "", "org.apache.spark.sql.AnalysisException\n{}");
    expect(await scoreOf(runSparkFile, text)).toMatchObject({ total: 0, invalidAnswered: [{ number: 2 }] });
  });
});

it("fails a file whose count drops or is unknown, or that has an unlisted wrong answer", () => {
  const failures = (score, baseline) => check({ file: "synthetic", ...score }, baseline).filter(Boolean);
  expect(failures({ right: 5, wrongAnswers: [] }, { synthetic: 5 })).toEqual([]);
  expect(failures({ right: 4, wrongAnswers: [] }, { synthetic: 5 })).toHaveLength(1);
  expect(failures({ right: 4, wrongAnswers: [] }, {})).toHaveLength(1);
  expect(failures({ right: 5, wrongAnswers: [{ number: 3 }] }, { synthetic: 5 })).toHaveLength(1);
});
