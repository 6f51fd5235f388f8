import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { dataDirectory, valuesOf } from "./testing/data-directory.ts";

function withFiles(files: Record<string, string> = {}) {
  const { folder, open } = dataDirectory();
  const write = (name: string, content: string): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return { folder, write, db: open() };
}

describe("folders and globs", () => {
  const files = {
    "d/b.csv": "x\n2\n",
    "d/a.csv": "x\n1\n",
    "d/deep/c.csv": "x\n3\n",
    "d/empty.csv": "",
    "d/_SUCCESS": "",
    "d/.a.csv.crc": "junk",
    "d/_temporary/t.csv": "x\n9\n",
    "d/README.md": "x\n8\n",
    "odd [1].csv": "x\n7\n",
  };

  test.each([
    ["d", [1, 2, 3]],
    ["d/*.csv", [1, 2]],
    ["d/{b,deep}*", [2, 3]],
    ["d/[a-a].cs?", [1]],
    ["**/c.csv", [3]],
    ["d/_*/*", [9]],
    ["odd [1].csv", [7]],
  ])("%s", async (path, values) => {
    expect((await valuesOf(withFiles(files).db, `SELECT x FROM read_csv('${path}')`)).flat()).toEqual(values);
  });

  test("says what it left out of a folder, and when nothing matches", async () => {
    const { db } = withFiles(files);
    expect((await db.query("SELECT x FROM csv.`d`")).notices).toMatchObject([
      { message: expect.stringContaining("d/README.md") },
    ]);
    await expect(db.query("SELECT * FROM read_csv('d/*.tsv')")).rejects.toMatchObject({ code: "58P01" });
  });

  test("links may lead round in a circle, but not outside; the data directory is passed by", async () => {
    const { db, folder } = withFiles({ "d/a.csv": "x\n1\n", "db/secret.csv": "x\n2\n" });
    symlinkSync(join(folder, "d"), join(folder, "d/loop"));
    expect(await valuesOf(db, "SELECT x FROM read_csv('**/*.csv')")).toEqual([[1]]);
    symlinkSync(withFiles({ "a.csv": "x\n3\n" }).folder, join(folder, "d/outside"));
    for (const path of ["d", "d*/secret.csv", "d*/../../*"])
      await expect(db.query(`SELECT x FROM read_csv('${path}')`)).rejects.toMatchObject({
        code: expect.stringMatching(/42501|58P01/),
      });
  });

  test("columns are matched by name, and types widen only without loss", async () => {
    const { db } = withFiles({ "p/_keep": "" });
    await db.query(
      "COPY (SELECT 1 AS a, 'x' AS b) TO 'p/1.parquet'; COPY (SELECT true AS c, 9007199254740993 AS A) TO 'p/2.parquet'",
    );
    expect(await valuesOf(db, "SELECT * FROM parquet.`p`")).toEqual([
      [1, "x", null],
      [9007199254740993n, null, true],
    ]);
    await db.query("COPY (SELECT 1.5D AS a) TO 'p/3.parquet'");
    await expect(db.query("SELECT * FROM parquet.`p`")).rejects.toMatchObject({ code: "42804" });
    await db.query("CREATE VIEW v (a STRING) USING parquet OPTIONS (path 'p')");
    expect((await valuesOf(db, "TABLE v")).flat()).toEqual(["1", "9007199254740993", "1.5"]);
    await expect(db.query("CREATE VIEW w (aa INT) USING parquet OPTIONS (path 'p')")).rejects.toMatchObject({
      code: "42703",
    });
  });

  test("a view follows its files", async () => {
    const { db } = withFiles();
    await db.query("COPY (SELECT 1 AS a) TO 'f.orc'; CREATE VIEW v USING orc OPTIONS (path '*.orc'); TABLE v");
    await db.query("COPY (SELECT 2 AS a) TO 'f.orc' (OVERWRITE); COPY (SELECT 3 AS a) TO 'g.orc'");
    expect(await valuesOf(db, "TABLE v")).toEqual([[2], [3]]);
  });
});

describe.each(["csv", "tsv", "json", "parquet", "orc", "arrow"])("%s", (format) => {
  test("partitions come back as they were written, and stay inside their folder", async () => {
    const { db, folder } = withFiles();
    const rows =
      "VALUES (1, 2024, '../a/b=%*'), (2, NULL, 'é'), (3, 2024, NULL), (4, 2023, ''), (5, 2023, '') AS t (id, year, tag)";
    await db.query(
      `INSERT OVERWRITE DIRECTORY 'out/t' USING ${format} PARTITIONED BY (year, tag) SELECT * FROM ${rows}`,
    );
    expect(await valuesOf(db, `SELECT * FROM ${format}.\`out/t\` ORDER BY id`)).toEqual(
      await valuesOf(db, `SELECT * FROM ${rows}`),
    );
    expect(readdirSync(join(folder, "out"))).toEqual(["t"]);
    expect(readdirSync(join(folder, "out/t/year=2024"))).toContain("tag=..%2Fa%2Fb%3D%25%2A");
  });

  test("a write that fails leaves the old output whole, and no other file", async () => {
    const { db, folder } = withFiles({ "dir/old.txt": "old", [`f.${format}`]: "old" });
    const failing = "SELECT 1 / (id - 300000) AS x FROM range(400000)";
    await expect(db.query(`COPY (SELECT 1 AS x) TO 'f.${format}'`)).rejects.toMatchObject({ code: "58P02" });
    for (const sql of [
      `COPY (${failing}) TO 'f.${format}' (OVERWRITE true)`,
      `INSERT OVERWRITE DIRECTORY 'dir' USING ${format} ${failing}`,
    ])
      await expect(db.query(sql)).rejects.toMatchObject({ code: "22012" });
    expect(readdirSync(folder).sort()).toEqual(["db", "dir", `f.${format}`]);
    expect([`f.${format}`, "dir/old.txt"].map((name) => readFileSync(join(folder, name), "utf8"))).toEqual([
      "old",
      "old",
    ]);
  });
});

test("a folder can be rewritten from itself, but not one that SQL's own rules rest on", async () => {
  const { db, folder } = withFiles({ "dir/old.csv": "x\n1\n" });
  await db.query(
    "INSERT OVERWRITE DIRECTORY 'dir' USING csv OPTIONS (compression 'gzip') SELECT x + 1 AS x FROM csv.`dir`",
  );
  expect(readdirSync(join(folder, "dir")).sort()).toEqual(["_SUCCESS", "part-00000.csv.gz"]);
  await db.query("CREATE TABLE t (x INT, y INT DEFAULT 5); COPY t (x) FROM 'dir/part-00000.csv.gz'");
  expect(await valuesOf(db, "TABLE t")).toEqual([[2, 5]]);
  for (const path of [".", "db", "dir/.."])
    await expect(db.query(`INSERT OVERWRITE DIRECTORY '${path}' USING csv SELECT 1 AS x`)).rejects.toMatchObject({
      code: "42501",
    });
  expect(existsSync(join(folder, "dir/_SUCCESS"))).toBe(true);
});

test("parts are skipped only if none of their rows can pass", async () => {
  const { db } = withFiles();
  await db.query(`CREATE TABLE t AS SELECT id DIV 3 AS p, CAST(nullif(id, 4) AS INT) AS i, CAST(id / 2 AS DECIMAL(4,1)) AS n, chr(97 + id) AS s,
      if(id = 1, double('NaN'), id) AS f, date_add(DATE '2024-01-01', CAST(id AS INT)) AS d FROM range(9);
    COPY t TO 'p' (FORMAT parquet, PARTITION_BY (p))`);
  const partsRead: Record<string, number> = {
    "i = 3": 1,
    "5 < i": 1,
    "i <= 2.5": 1,
    "i IN (0, 8)": 2,
    "i IS NULL": 1,
    "i < 1 OR s >= 'i'": 2,
    "i <> 0": 3,
    "n BETWEEN 1.01 AND 2.55": 1,
    "f > 100": 1,
    "f < 3": 1,
    "d >= TIMESTAMP '2024-01-06 00:00:01'": 1,
    "p * 2 = 4 AND i > 0": 1,
    "p = 7": 0,
  };
  for (const [condition, parts] of Object.entries(partsRead)) {
    const sql = `SELECT s FROM parquet.\`p\` WHERE ${condition}`;
    expect(await valuesOf(db, sql), condition).toEqual(await valuesOf(db, `SELECT s FROM t WHERE ${condition}`));
    expect(String(await valuesOf(db, `EXPLAIN ${sql}`)), condition).toContain(` in ${parts} parquet part`);
  }
});

test("DESCRIBE tells what was detected", async () => {
  const { db } = withFiles({ "y=1/a.csv": "a;b\n1,5;x\n" });
  await db.query("CREATE TABLE t USING csv OPTIONS (path 'y=*')");
  const { rows, notices } = await db.query("DESCRIBE t");
  expect(rows.map(({ comment }) => comment)).toEqual([expect.stringContaining("comma"), null, "from folder names"]);
  expect(notices).toMatchObject([{ message: expect.stringContaining("separator") }]);
  expect(await valuesOf(db, "DESCRIBE EXTENDED t")).toContainEqual(["format", "csv", ""]);
});
