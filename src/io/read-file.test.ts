import { createRequire } from "node:module";
import { afterAll, expect, test } from "vitest";
import type { GivenOption } from "../columns/options.ts";
import { countRows, rowsOf, type Table } from "../columns/table.ts";
import { Job, type Progress } from "../runtime/job.ts";
import { WorkerPool } from "../runtime/pool.ts";
import { FileAccess } from "./file-access.ts";
import { FileReader } from "./read-file.ts";
import { temporaryFolder, writeInto } from "./testing/folder.ts";

const folder = temporaryFolder();
const pool = new WorkerPool(createRequire(import.meta.url).resolve("#worker"), 2);
afterAll(() => pool.close());

async function read(content: string, job = new Job(null), format = "csv", options: GivenOption[] = []) {
  writeInto(folder, "data", content);
  const { runs } = await new FileReader().read({ format, path: "data", options }, new FileAccess([folder]), job);
  return runs[0] as Table;
}

test("workers give the same row groups as one thread", async () => {
  const lines = Array.from({ length: 250_000 }, (_, i) => `${i},"first\n${i % 7},second",${i}.50\n`);
  const content = `id,note,late\n${lines.join("")}0,,x\n`;
  const [parallel, serial] = [await read(content, new Job(pool)), await read(content)];
  expect(parallel.groups.length).toBeGreaterThan(2);
  expect(parallel.groups.map((group) => group.length)).toEqual(serial.groups.map((group) => group.length));
  const expected = lines.map((_, i) => [i, `first\n${i % 7},second`, `${i}.50`]);
  expect(JSON.stringify(rowsOf(parallel.groups))).toBe(JSON.stringify([...expected, [0, null, "x"]]));
  expect(parallel.groups[0].columns).toMatchObject([
    { encoding: "int32", nulls: null, values: { buffer: expect.any(SharedArrayBuffer) } },
    { encoding: "dictionary", nulls: null, dictionary: { length: 7 } },
    { encoding: "utf8", nulls: null },
  ]);
});

test("a fault deep in a file has its line", async () => {
  const content = `a,b\n${"1,2\n".repeat(300_000)}3\n${"1,2,3\n".repeat(100_000)}`;
  await expect(read(content, new Job(pool))).rejects.toThrow("line 300002: expected 2 fields, but found 1");
});

test("a large file reports progress, and can be cancelled", async () => {
  const content = `a,b\n${"1,some text\n".repeat(1_500_000)}`;
  const reports: Progress[] = [];
  const table = await read(content, new Job(pool, { onProgress: (progress) => reports.push(progress) }));
  expect(countRows(table.groups)).toBe(1_500_000);
  expect(reports.at(-1)).toEqual({ activity: "reading data", done: 18, total: 18, unit: "MB" });
  const job: Job = new Job(pool, { onProgress: () => job.cancel() });
  await expect(read(content, job)).rejects.toMatchObject({ code: "57014" });
});

test("tsv splits at tabs alone, and Spark's option names work", async () => {
  const options = ["header", "inferSchema", "multiLine"].map((name) => ({ name, value: "true" }));
  expect(rowsOf((await read("a,b\nx,y\n", new Job(null), "TSV", options)).groups)).toEqual([["x,y"]]);
});

test.each([
  ["cvs", [], { code: "22023", hint: 'Did you mean "csv"?' }],
  ["csv", [{ name: "heder", value: true }], { code: "22023", hint: 'Did you mean "header"?' }],
  ["csv", [{ name: "sep", value: "" }], { code: "22023" }],
  ["csv", [{ name: "sep", value: '"' }], { code: "22023" }],
  ["csv", [{ name: "date_format", value: "dd/mm/yyyy" }], { code: "22023" }],
])("format %s with options %j is refused", async (format, options, error) => {
  await expect(read("a\n", new Job(null), format, options)).rejects.toMatchObject(error);
});
