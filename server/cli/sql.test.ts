import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { Hunch } from "./testing/command.ts";

const sql = (args: string[], surroundings = {}) => new Hunch(["sql", ...args], surroundings).finished;

test("prints tables, and a line for each other statement", async () => {
  const args = ["-c", "CREATE TABLE t (a INT, b STRING); INSERT INTO t VALUES (10, 'x'), (2, NULL)", "-c", "TABLE t"];
  const stdout = "CREATE TABLE\nINSERT (2 rows)\n  a | b\n----+------\n 10 | x\n  2 | NULL\n(2 rows)\n\n";
  expect(await sql(args)).toEqual({ code: 0, stdout, stderr: "" });
});

test("reads a script from a file or from standard input", async () => {
  const script = "\ufeffCREATE TABLE t AS SELECT * FROM read_csv('a.csv');\nSELECT sum(n) AS total FROM t";
  const files = { "a.csv": "n\n1\n2\n", "script.sql": script };
  const expected = { code: 0, stdout: "total\n3\n", stderr: "" };
  expect(await sql(["-f", "script.sql", "--format", "csv"], { files })).toEqual(expected);
  expect(await sql(["--format", "csv"], { files, input: script })).toEqual(expected);
});

test("CSV output reads back as the same values", async () => {
  const query = `SELECT * FROM VALUES (1, '', true), (2, NULL, false), (3, ' a,"b"\n', NULL) AS t(n, s, b)`;
  const files = { "out.csv": (await sql(["--format", "csv", "-c", query])).stdout };
  const { stdout } = await sql(["--format", "json", "-c", "SELECT * FROM read_csv('out.csv')"], { files });
  expect(JSON.parse(stdout)).toEqual([
    { n: 1, s: "", b: true },
    { n: 2, s: null, b: false },
    { n: 3, s: ' a,"b"\n', b: null },
  ]);
});

test("stops at an error, and points at it", async () => {
  const files = { "a.sql": "SELECT 1 AS a;\nSELECT amuont FROM (SELECT 1 AS amount) t;\nSELECT 2;" };
  const { code, stdout, stderr } = await sql(["-f", "a.sql", "--format", "csv"], { files });
  expect([code, stdout]).toEqual([1, "a\n1\n"]);
  expect(stderr).toMatch(/^ERROR 42703: .*\na.sql:2: SELECT amuont .*\n {16}\^\nHINT: .*amount/);
});

test("a flag wins over its variable", async () => {
  const env = {
    HUNCH_DIALECT: "postgres",
    HUNCH_FORMAT: "json",
    HUNCH_FILE: "absent.sql",
    HUNCH_FILES: `.${delimiter}.`,
  };
  expect((await sql(["-c", "SELECT 7 / 2 AS a", "--format", "csv"], { env })).stdout).toBe("a\n3\n");
});

test("closes the data directory to SQL", async () => {
  const args = ["--data-dir", ".", "-c", "SELECT * FROM read_csv('a.csv')"];
  const { stderr } = await sql(args, { files: { "a.csv": "n\n1\n" } });
  expect(stderr).toMatch(/ERROR 42501/);
});

test.each([
  [["-f", "absent.sql"], 'cannot read "absent.sql": no such file'],
  [["-f", "latin1.sql"], "is not UTF-8"],
  [["-c", "SELECT 1", "-f", "latin1.sql"], "not both"],
  [["--files", "absent"], "does not exist"],
  [["--threads", "0"], "whole number from 1"],
  [["--format", "xml"], "table, csv, json"],
  [["--memory-limit", "lots"], "8GB"],
  [["--memory", "1GB"], "unknown option"],
])("refuses %j", async (args, complaint) => {
  const files = { "latin1.sql": Buffer.from("SELECT 'é'", "latin1") };
  expect(await sql(args, { files })).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining(complaint) });
});

test.each([
  ["a long statement", "SELECT sum(id % 7) FROM range(1000000000000)"],
  ["a long run of silent statements", "SET dialect = hive;".repeat(500_000)],
])("Ctrl-C cancels %s", async (_, work) => {
  const hunch = new Hunch(["sql", "--format", "csv"], { input: `SELECT 'started'; ${work}` });
  await hunch.printed("started");
  hunch.process.kill("SIGINT");
  expect(await hunch.finished).toMatchObject({ code: 130, stderr: expect.stringContaining("ERROR 57014") });
});

test("streams a long result, and ends quietly when its reader does", async () => {
  const hunch = new Hunch(["sql", "-c", "SELECT id FROM range(1000000000000)"]);
  await hunch.printed("999");
  hunch.process.stdout.destroy();
  expect(await hunch.finished).toMatchObject({ code: 141, stderr: "" });
});
