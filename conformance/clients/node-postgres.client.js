import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import pg from "pg";
import copy from "pg-copy-streams";
import Cursor from "pg-cursor";
import { failure, hunchStep, installedVersion, say, step } from "./steps.js";

console.log(`node-postgres ${installedVersion("pg")}`);
const ssl = { ca: readFileSync(process.env.CERTIFICATE), servername: "localhost" };
const pool = new pg.Pool({ max: 4 });
const db = await pool.connect();
const rows = async (...query) => (await db.query(...query)).rows;

await step("logs in", async () => {
  const reader = new pg.Pool({ user: "reader", ssl, enableChannelBinding: true });
  say((await reader.query("SELECT current_user AS name")).rows, await failure(reader.query("DELETE FROM notes")));
  await reader.end();
  say(await failure(new pg.Pool({ password: "wrong" }).connect()));
});

await step("lists tables and columns", async () => {
  const columns = "SELECT table_name, column_name, data_type FROM information_schema.columns WHERE table_schema = $1";
  say(...(await rows(`${columns} ORDER BY table_name, ordinal_position`, ["public"])));
});

await step("every type both ways", async () => {
  const kinds = await db.query("SELECT * FROM kinds WHERE id < $1 ORDER BY id", [9]);
  say(kinds.fields.map((field) => [field.name, field.dataTypeID, field.dataTypeSize, field.dataTypeModifier]));
  const insert = `INSERT INTO copies VALUES (${kinds.fields.map((_, i) => `$${i + 1}`)})`;
  for (const row of kinds.rows) {
    const values = Object.values({ ...row, plain: JSON.stringify(row.plain), sorted: JSON.stringify(row.sorted) });
    await db.query({ name: "insert", text: insert, values });
  }
  say(...kinds.rows, ...(await rows("SELECT * FROM copies ORDER BY id")));
});

await step("several statements, and none", async () => {
  const results = await db.query("INSERT INTO notes VALUES (1, 'a'), (2, 'b'); SELECT 1; DELETE FROM notes");
  say(results.map(({ command, rowCount }) => [command, rowCount]));
  say(await rows(";"), await failure(db.query("SELECT 1; SELECT $1", [1])), await failure(db.query("SELECT $2", [1])));
});

await step("cursors", async () => {
  const cursor = db.query(new Cursor("SELECT id FROM trips WHERE zone = $1 ORDER BY id", ["park"]));
  say(await cursor.read(2), await cursor.read(1));
  await cursor.close();
  say((await rows({ text: "SELECT id FROM trips", rows: 300 })).length);
});

await step("copies", async () => {
  await pipeline(["1\ta\\t", "b\n2\t\\N\n"], db.query(copy.from("COPY notes FROM STDIN")));
  say(await text(db.query(copy.to("COPY notes TO STDOUT (FORMAT csv, HEADER)"))));
});

await step("one connection cancels another", async () => {
  const sleeping = failure(db.query("SELECT pg_sleep(20)"));
  const cancel = "SELECT pg_cancel_backend(pid) AS done FROM pg_stat_activity WHERE pid = $1 AND state = 'active'";
  let found = [];
  for (let tries = 0; found.length === 0 && tries < 100; tries++)
    found = (await pool.query(cancel, [db.processID])).rows;
  say(found, await sleeping);
});

await hunchStep("trains and predicts", async () => {
  await db.query(
    `CREATE OR REPLACE MODEL fare USING linear_regression OPTIONS (label = $1, reg_param = $2)
     AS SELECT miles, fare FROM trips WHERE zone = $3`,
    ["fare", 0, "airport"],
  );
  const predict = "SELECT round(prediction, 3) AS fare FROM PREDICT(MODEL fare, (SELECT $1::float8 AS miles))";
  assert.deepEqual(await rows(predict, [10]), [{ fare: 40 }]);
  const nested = await rows("SELECT map('a', 1) AS m, named_struct('x', array($1)) AS s", ["z"]);
  assert.deepEqual(nested, [{ m: { a: 1 }, s: { x: ["z"] } }]);
});

db.release();
await pool.end();
