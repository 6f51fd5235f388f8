// What the scripts cannot show of the system relations: files, and more than one session.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { openEngine, run } from "./session.js";

const folder = mkdtempSync(join(tmpdir(), "hunch-catalog-"));
const engine = openEngine("default", { files: [folder] });
afterAll(async () => {
  await engine.close();
  rmSync(folder, { recursive: true });
});

const rows = async (session, sql) => (await run(session, sql)).rows;
const columnsOf = (session, table) =>
  rows(session, `SELECT column_name FROM information_schema.columns WHERE table_name = '${table}'`);

it("lists a view of a file with the columns that the file had when it was last read", async () => {
  const session = engine.openSession();
  const path = join(folder, "a.csv");
  writeFileSync(path, "a,b\n1,2\n");
  await run(session, `CREATE VIEW of_file AS SELECT * FROM read_csv('${path}', header => true)`);
  writeFileSync(path, "c\n1\n");
  expect(await columnsOf(session, "of_file")).toEqual(["a", "b"]);
  await run(session, "SELECT * FROM of_file");
  expect(await columnsOf(session, "of_file")).toEqual(["c"]);
  rmSync(path);
  expect(await columnsOf(session, "of_file")).toEqual(["c"]);
});

it("lists a broken view without columns", async () => {
  const session = engine.openSession();
  const path = join(folder, "b.csv");
  writeFileSync(path, "a\n1\n");
  await run(session, `CREATE VIEW base USING csv OPTIONS (path '${path}', header true)`);
  await run(session, "CREATE VIEW broken AS SELECT a FROM base");
  writeFileSync(path, "b\n1\n");
  await run(session, "SELECT * FROM base");
  expect(await columnsOf(session, "broken")).toEqual([]);
  expect(await rows(session, "SELECT relkind FROM pg_class WHERE relname = 'broken'")).toEqual(["v"]);
});

it("shows a temporary table to its own session only, and the same numbers to all", async () => {
  const [mine, other] = [engine.openSession(), engine.openSession()];
  await run(mine, "CREATE TEMPORARY TABLE scratch (a INT); CREATE TABLE kept (a INT)");
  expect(await columnsOf(mine, "scratch")).toEqual(["a"]);
  expect(await columnsOf(other, "scratch")).toEqual([]);
  const number = "SELECT 'kept'::regclass::oid";
  expect(await rows(other, number)).toEqual(await rows(mine, number));
});

it("shows the columns of a view over PREDICT", async () => {
  const session = engine.openSession();
  await run(
    session,
    `CREATE TABLE points AS SELECT id AS x, 2.0D * id AS y FROM range(50);
     CREATE MODEL line USING linear_regression OPTIONS (label 'y') AS SELECT * FROM points;
     CREATE VIEW scored AS SELECT * FROM PREDICT(MODEL line, TABLE points)`,
  );
  expect(await columnsOf(session, "scored")).toEqual(["x", "y", "prediction"]);
});
