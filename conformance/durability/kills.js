// Kills a server at random moments while clients write, and checks after each restart that every acknowledged commit is
// there, and that no commit is there in part.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { startServer } from "./server.js";

const LONGEST_LIFE_MS = 600;

/** Each writes its step `n` in one commit. `step` gives the last one that is there, and fails if that is not whole. */
const WRITERS = {
  inserts: {
    setUp: "CREATE TABLE log (n INT, part INT, text STRING); CREATE TABLE total AS SELECT 0 AS n",
    write: (n) => `BEGIN; INSERT INTO log SELECT ${n}, id, repeat('x', ${n % 50}) FROM range(${n % 7 === 0 ? 9000 : 3});
      UPDATE total SET n = ${n}; COMMIT`,
    step: `SELECT (TABLE total), assert_true(count(*) = (TABLE total) AND coalesce(max(n), 0) = count(*) AND count_if(NOT whole) = 0)
      FROM (SELECT n, count(*) = if(n % 7 = 0, 9000, 3) AND min(length(text)) = n % 50 AS whole FROM log GROUP BY n)`,
  },
  appends: {
    setUp: "CREATE TABLE keyed (n INT PRIMARY KEY)",
    write: (n) => `INSERT INTO keyed VALUES (${n})`,
    step: "SELECT count(*), assert_true(coalesce(sum(n), 0) * 2 = count(*) * (count(*) + 1)) FROM keyed",
  },
  replacements: {
    setUp: "CREATE TABLE replaced AS SELECT 0 AS n, id FROM range(50000)",
    write: (n) => `CREATE OR REPLACE TABLE replaced AS SELECT ${n} AS n, id FROM range(50000)`,
    step: "SELECT max(n), assert_true(min(n) = max(n) AND sum(id) = 1249975000) FROM replaced",
  },
  models: {
    setUp: "CREATE MODEL m USING linear_regression AS SELECT id AS x, 0D + id AS label FROM range(50)",
    write: (n) =>
      `CREATE OR REPLACE MODEL m USING linear_regression AS SELECT id AS x, ${n}D + id AS label FROM range(50)`,
    step: `SELECT CAST(round(prediction) AS INT), assert_true(round(prediction) = (SELECT count(*) - 1 FROM system.models))
      FROM PREDICT(MODEL m, (SELECT 0 AS x))`,
  },
};

export async function kills(folder, count = 200) {
  const acknowledged = new Map(Object.keys(WRITERS).map((name) => [name, 0]));
  let unacknowledged = 0;
  for (let round = 0; ; round++) {
    const server = await startServer(folder);
    try {
      const query = await server.connect();
      for (const [name, { setUp, step }] of Object.entries(WRITERS)) {
        if (round === 0) await query(setUp);
        const [found, known] = [Number((await query(step))[0][0]), acknowledged.get(name)];
        // The commit that was under way may have reached the disk.
        assert.ok(found === known || found === known + 1, `after kill ${round}, ${name} is at ${found}, not ${known}`);
        unacknowledged += found - known;
        acknowledged.set(name, found);
      }
      if (round === count) break;
      let isKilled = false;
      const writing = Object.entries(WRITERS).map(async ([name, { write }]) => {
        try {
          for (const own = await server.connect(); ; acknowledged.set(name, acknowledged.get(name) + 1))
            await own(write(acknowledged.get(name) + 1));
        } catch (error) {
          if (!isKilled || error.severity) throw error;
        }
      });
      await Promise.race([setTimeout(Math.random() * LONGEST_LIFE_MS), ...writing]);
      isKilled = true;
      await Promise.all([server.stop("SIGKILL"), ...writing]);
    } finally {
      await server.stop();
    }
  }
  const commits = [...acknowledged].map(([name, last]) => `${last} ${name}`).join(", ");
  assert.ok([...acknowledged.values()].every(Boolean), `some writer never committed: ${commits}`);
  const segments = readdirSync(join(folder, "hunch-data", "segments")).length;
  console.log(
    `${count} kills lost none of ${commits}. ${unacknowledged} reached the disk unacknowledged; ${segments} segments remain.`,
  );
}
