import { afterAll, expect, it } from "vitest";
import { rowsOf } from "../columns/table.ts";
import { Engine } from "./engine.ts";

const engine = new Engine({ threads: 1, internals: { exchange: () => expect.unreachable() } });
const session = engine.openSession();
afterAll(() => engine.close());

async function sql(text: string, on = session, parameters: string[] = []): Promise<string[]> {
  const rows: string[] = [];
  for await (const { groups } of on.execute(text, { parameters }))
    for await (const group of groups) rows.push(...rowsOf([group]).map((row) => row.join("|")));
  return rows;
}

const S3 = "CREATE CONNECTION c USING s3 OPTIONS";

it("makes, lists and drops connections, in transactions", async () => {
  await sql(`${S3} (aws_access_key_id $1, 'fs.s3a.secret.key' = $2, scope 's3://lake')`, session, ["hush", "hush"]);
  const shown = ["c|s3|s3://lake|access_key_id=(hidden), secret_access_key=(hidden)"];
  expect(await sql("SHOW CONNECTIONS")).toEqual(shown);
  await expect(sql(`${S3} (anonymous)`)).rejects.toMatchObject({ code: "42710" });
  await sql("CREATE CONNECTION IF NOT EXISTS C USING s3 OPTIONS (anonymous)");
  await sql("BEGIN; CREATE OR REPLACE CONNECTION c USING azure OPTIONS (account 'acct', sas 'sig=hush')");
  expect(await sql("SHOW CONNECTIONS")).toEqual(["c|azure||account=acct, sas_token=(hidden)"]);
  expect(await sql("SHOW CONNECTIONS", engine.openSession())).toEqual(shown);
  expect(await sql("ROLLBACK; SHOW CONNECTIONS")).toEqual(shown);
  expect(await sql("DROP CONNECTION c; DROP CONNECTION IF EXISTS c; SHOW CONNECTIONS")).toEqual([]);
  await expect(sql("DROP CONNECTION c")).rejects.toMatchObject({ code: "42704" });
});

it.each([
  [`${S3} (secret 'hush`, "42601"],
  [`${S3} (secret 'a;b' hush)`, "42601"],
  [`${S3} (secret ‘hush’)`, "42601"],
  [`${S3} (anonymous) hush`, "42601"],
  ["CREATE CONECTION c USING s3 OPTIONS (secret 'hush')", "42601"],
  ["CREATE OR REPLACE CONNECTION IF NOT EXISTS c USING s3 OPTIONS (secret 'hush')", "42601"],
  ["ALTER CONNECTION c OPTIONS (secret 'hush')", "42601"],
  [`PREPARE p AS ${S3} (secret hush hush)`, "42601"],
  [`SELECT missing; ${S3} (secret 'hush')`, "42703"],
  [`${S3} (key_id 'a', 'hush')`, "22023"],
  [`${S3} (key_id 'a', secret hush/hush)`, "22023"],
  [`${S3} (key_id 'a', secret 'hush ')`, "22023"],
  [`${S3} (key_id 'a', secret 'hush', secret_key 'hush')`, "22023"],
  [`${S3} (secret 'hush')`, "22023"],
  [`${S3} (key_id 'a', secret 'hush', anonymous)`, "22023"],
  [`${S3} (anonymous, region 'hush.test/')`, "22023"],
  [`${S3} (anonymous, endpoint 'https://a:hush@store.test')`, "22023"],
  [`${S3} (anonymous, scope 's3://a:hush@lake')`, "22023"],
  [`${S3} (anonymous, scope 'hush')`, "22023"],
  ["CREATE CONNECTION c USING azure OPTIONS (account 'acct', anonymous, url 'store.test?sig=hush')", "22023"],
  ["CREATE CONNECTION c USING azure OPTIONS (account 'acct', key 'hush', sas 'hush')", "22023"],
  ["CREATE CONNECTION c USING gcs OPTIONS (secret 'hush')", "0A000"],
])("%s is an error that shows no secret", async (text, code) => {
  const error = await sql(text).catch((thrown) => thrown);
  expect([error.code, error.position]).toEqual([code, undefined]);
  expect(JSON.stringify([error, error.message])).not.toContain("hush");
});

it("shows no secret in the catalog of sessions", async () => {
  const watcher = engine.openSession();
  const statements = {
    [`${S3} (key_id 'a', secret 'hush')`]: "CREATE CONNECTION c ...",
    "PREPARE p AS CREATE CONNECTION d USING s3 OPTIONS (key_id 'hush', secret $1)": "PREPARE p ...",
    "EXECUTE p ('hush')": "EXECUTE p (...)",
    "PREPARE u AS CREATE USER ada PASSWORD 'hush' ADMIN": "PREPARE u ...",
  };
  for (const [text, shown] of Object.entries(statements)) {
    await sql(text);
    expect(await sql(`SELECT query FROM pg_stat_activity WHERE pid = ${session.processId}`, watcher)).toEqual([shown]);
  }
  expect(await sql("SELECT statement FROM pg_prepared_statements WHERE name = 'p'")).toEqual([
    "CREATE CONNECTION d ...",
  ]);
});

it("keeps connections to admins", async () => {
  await sql("CREATE USER ada PASSWORD 'x' ADMIN; CREATE USER reader PASSWORD 'x'");
  const reader = engine.openSession({ user: "reader", isAuthenticated: true });
  for (const text of [`${S3} (anonymous)`, "DROP CONNECTION c", "SHOW CONNECTIONS", "SELECT * FROM csv.`s3://lake/a`"])
    await expect(sql(text, reader)).rejects.toMatchObject({ code: "42501" });
});
