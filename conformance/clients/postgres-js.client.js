import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import postgres from "postgres";
import { failure, hunchStep, installedVersion, say, step } from "./steps.js";

console.log(`postgres.js ${installedVersion("postgres")}`);
const sql = postgres({ max: 1, onnotice() {} });

await step("logs in", async () => {
  const ssl = { ca: readFileSync(process.env.CERTIFICATE), servername: "localhost" };
  const secure = postgres({ ssl, target_session_attrs: "read-write" });
  say(...(await secure`SELECT current_user AS name`.finally(() => secure.end())));
  say(await failure(postgres({ password: "wrong" })`SELECT 1`));
});

await step("lists tables and columns", async () => {
  const columns = await sql`
    SELECT relname, relkind, attname, format_type(atttypid, atttypmod) AS type, attnotnull
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relname IN ${sql(["trips", "scored"])} AND attnum > 0 ORDER BY relname, attnum`;
  say(...columns);
});

await step("every type both ways", async () => {
  const kinds = await sql`SELECT * FROM kinds WHERE id < ${9} ORDER BY id`;
  await sql`INSERT INTO copies ${sql(kinds)}`;
  say(...kinds, ...(await sql`SELECT * FROM copies ORDER BY id`));
});

await step("pipelines, with an error among the queries", async () => {
  const queries = ["1", "2", "three", "4"].map((id) => sql`SELECT fare FROM trips WHERE id = ${id}::text::int`);
  say(...(await Promise.allSettled(queries)).map(({ value, reason }) => value?.[0] ?? reason.code));
});

await step("savepoints", async () => {
  await sql.begin(async (sql) => {
    await sql`INSERT INTO notes VALUES (${1}, ${"kept"})`;
    say(await failure(sql.savepoint((sql) => sql`INSERT INTO notes VALUES (${1}, ${"twice"})`)));
    say((await sql`UPDATE notes SET ${sql({ body: "changed" })} WHERE id = ${1}`).count);
  });
  say(...(await sql`SELECT * FROM notes`));
});

await step("cursors", async () => {
  for await (const rows of sql`SELECT id FROM trips WHERE id > ${100} ORDER BY id`.cursor(300))
    say(rows.length, rows[0]);
});

await step("copies", async () => {
  await pipeline(["2\tcopied\n"], await sql`COPY notes FROM STDIN`.writable());
  say(await text(await sql`COPY (SELECT * FROM notes ORDER BY id) TO STDOUT`.readable()));
});

await step("cancels", async () => {
  const sleeping = sql`SELECT pg_sleep(20)`.execute();
  setTimeout(() => sleeping.cancel(), 300);
  say(await failure(sleeping));
});

await hunchStep("trains and predicts", async () => {
  await sql`
    CREATE OR REPLACE MODEL fare USING linear_regression OPTIONS (label = ${"fare"}, reg_param = ${0})
    AS SELECT miles, fare FROM trips WHERE zone = ${"airport"}`;
  const [scored] = await sql`
    SELECT round(prediction, 3) AS fare, map('miles', miles) AS input
    FROM PREDICT(MODEL fare, (SELECT miles FROM trips WHERE id = ${10}))`;
  assert.deepEqual(scored, { fare: 40, input: { miles: 10 } });
});

await sql.end();
