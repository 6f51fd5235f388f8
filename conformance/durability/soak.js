// Mixed work at full speed, whose data stays the same size, so that memory which keeps growing is a leak.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { startServer } from "./server.js";

const SPANS = 10;
/** The first spans are for caches to fill, and for code to be compiled. */
const SETTLING_SPANS = 3;
const MOST_GROWTH = 1.15;

const SET_UP = `
  CREATE TABLE facts AS SELECT id, rand(1) AS x, concat('c', id % 50) AS c, rand(1) + rand(2) AS label FROM range(300000);
  CREATE TABLE events (n BIGINT, note STRING); CREATE MODEL m USING gbt OPTIONS (num_trees = 10) AS SELECT x, c, label FROM facts`;

/** Each is one client. Its `n` makes every statement's text a new one. */
const CLIENTS = [
  (query, n) =>
    query(`SELECT c, avg(x + ${n}), count(DISTINCT id % ${2 + n}) AS d${n} FROM facts GROUP BY c ORDER BY 2`),
  (query, n) => query(`SELECT max(a.x) FROM facts a JOIN facts b ON a.id = b.id + ${n} WHERE a.c LIKE '%${n % 97}'`),
  (query, n) => query("SELECT prediction FROM PREDICT(MODEL m, (SELECT $1 AS x, $2 AS c))", [n / 1000, `c${n}`]),
  (query, n) =>
    query(n % 500 === 0 ? `DELETE FROM events WHERE n < ${n}` : `INSERT INTO events VALUES (${n}, 'note ${n}')`),
  (query, n) =>
    query(
      `CREATE TABLE t${n} AS SELECT *, ${n} AS n FROM facts ORDER BY x; SELECT count(*) FROM pg_class; DROP TABLE t${n}`,
    ),
  (query, n) =>
    query(`CREATE OR REPLACE MODEL m USING gbt OPTIONS (num_trees = 10, seed = ${n}) AS SELECT x, c, label FROM facts`),
  (query) =>
    query(
      "COPY (TABLE facts LIMIT 50000) TO 'f.parquet' (OVERWRITE true); SELECT avg(x) FROM read_parquet('f.parquet')",
    ),
  (query, n) =>
    query(`BEGIN; DECLARE c CURSOR FOR SELECT x + ${n} FROM facts; FETCH 5 FROM c; SELECT 1 / 0`).catch(({ code }) => {
      assert.equal(code, "22012");
      return query("ROLLBACK");
    }),
];

export async function soak(folder, minutes = 10) {
  const server = await startServer(folder);
  try {
    await (await server.connect())(SET_UP);
    let [isOver, statements] = [false, 0];
    const clients = CLIENTS.map(async (work) => {
      const query = await server.connect();
      for (let n = 1; !isOver; n++, statements++) await Promise.all([work(query, n), setTimeout(10)]);
    });
    const medians = [];
    while (medians.length < SPANS) {
      const samples = [];
      for (let i = 0; i < 60; i++) {
        await Promise.race([setTimeout((minutes * 1000) / SPANS), ...clients]);
        samples.push(server.residentMegabytes());
      }
      medians.push(Math.round(samples.sort((a, b) => a - b)[30]));
    }
    isOver = true;
    await Promise.all(clients);
    console.log(`${statements} rounds in ${minutes} minutes; median resident MB by tenths: ${medians.join(" ")}`);
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    assert.ok(
      mean(medians.slice(-3)) <= MOST_GROWTH * mean(medians.slice(SETTLING_SPANS, SETTLING_SPANS + 3)),
      "memory keeps growing",
    );
  } finally {
    await server.stop();
  }
}
