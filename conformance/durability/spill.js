// A GROUP BY, a sort and a join over a CSV file four times the memory limit. The answers follow from how it is made.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { startServer } from "./server.js";

const NOTE_BYTES = 180;
const ROW_BYTES = NOTE_BYTES + 18;
const MOST_OVER_LIMIT = 1.5;
/** It shares no factor with the number of rows, so `id * STRIDE % rows` shuffles them. */
const STRIDE = 7919;

export async function spill(folder, megabytes = 1024) {
  const rows = Math.ceil((4 * megabytes * 2 ** 20) / ROW_BYTES / 10_000) * 10_000;
  assert.notEqual(rows % STRIDE, 0);
  const shuffled = (id) => `${id} * ${STRIDE}L % ${rows}`;
  const text = (id) => `concat('row ', lpad(CAST(${id} AS STRING), ${NOTE_BYTES - 4}, '.'))`;
  const statements = [
    [
      "write",
      `COPY (SELECT id, ${shuffled("id")} AS k, id % 10 AS v, ${text("id")} AS note FROM range(${rows})) TO 'big.csv'`,
      [],
    ],
    [
      "read",
      "CREATE VIEW big USING csv OPTIONS (path 'big.csv'); SELECT count(*), sum(v) FROM big",
      [rows, 4.5 * rows],
    ],
    [
      "group",
      "SELECT count(*), max(n), sum(total) FROM (SELECT note, k, count(*) AS n, sum(v) AS total FROM big GROUP BY note, k)",
      [rows, 1, 4.5 * rows],
    ],
    [
      "sort",
      `SELECT count_if(k = place AND k = ${shuffled("id")} AND length(note) = ${NOTE_BYTES} AND v = id % 10)
       FROM (SELECT *, row_number() OVER () - 1 AS place FROM (SELECT * FROM big ORDER BY k))`,
      [rows],
    ],
    [
      "join",
      `SELECT count(*), sum(b.v), count_if(b.note = ${text("a.k")} AND length(a.note) = ${NOTE_BYTES}) FROM big a JOIN big b ON a.k = b.id`,
      [rows, 4.5 * rows, rows],
    ],
  ];
  const server = await startServer(folder, "--memory-limit", `${megabytes}MB`);
  try {
    const query = await server.connect();
    for (const [name, sql, expected] of statements) {
      const start = performance.now();
      assert.deepEqual((await query(sql)).flat().map(Number), expected, name);
      const seconds = (performance.now() - start) / 1000;
      console.log(`${name}: right in ${seconds.toFixed(1)} s; peak so far ${Math.round(server.peakMegabytes())} MB`);
    }
    const [size, peak] = [statSync(join(folder, "big.csv")).size / 2 ** 20, server.peakMegabytes()];
    console.log(
      `${rows} rows, ${Math.round(size)} MB of CSV; the peak is ${(peak / megabytes).toFixed(2)} x the limit of ${megabytes} MB.`,
    );
    assert.ok(size >= 4 * megabytes && (megabytes < 1024 || peak <= MOST_OVER_LIMIT * megabytes));
  } finally {
    await server.stop();
  }
}
