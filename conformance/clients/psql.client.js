import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { POSTGRES_PROGRAMS } from "../../scripts/serve-postgres.js";
import { hunchStep, say, step } from "./steps.js";

const PSQL = join(POSTGRES_PROGRAMS, "psql");
const { CERTIFICATE } = process.env;

function run(script, variables = {}) {
  const flags = ["--no-psqlrc", "--no-align", "--set=ON_ERROR_STOP=1", "--set=VERBOSITY=verbose"];
  const env = { ...process.env, ...variables };
  return spawnSync(PSQL, flags, { input: script, env, cwd: dirname(CERTIFICATE), encoding: "utf8" });
}

function psql(script, variables) {
  const { status, stdout, stderr } = run(script, variables);
  assert.equal(status, 0, stderr);
  return stdout.trimEnd().split("\n");
}

/** The first fields of each line. The rest tell of things that rightly differ, such as storage. */
const fields = (count, lines) => lines.map((line) => line.split("|").slice(0, count).join("|"));

console.log(`psql ${psql("\\echo :VERSION_NAME")[0].split(" ")[0]}`);

await step("logs in", () => {
  const secure = { PGSSLMODE: "verify-full", PGSSLROOTCERT: CERTIFICATE, PGCHANNELBINDING: "require" };
  say(psql("SELECT current_user AS name", secure), psql("SELECT 1 AS one", { PGSSLMODE: "disable" }));
  say(run("", { PGPASSWORD: "wrong" }).stderr.includes('password authentication failed for user "hunch"'));
});

for (const command of ["\\d", "\\dt", "\\dv", "\\di", "\\d trips", "\\d kinds", "\\d scored", "\\dT"]) {
  await step(command, () => say(...psql(command)));
}

await step("\\d+", () => {
  say(...fields(5, psql("\\d+")), ...fields(5, psql("\\d+ trips")).slice(0, 10));
  const view = psql("\\d+ scored");
  say(...fields(5, view).slice(0, 7), view.slice(7).join().includes("prediction"));
});

await step("\\dn, \\l and \\du", () => {
  say(fields(1, psql("\\dn pub*")), fields(3, psql("\\l pg")), fields(1, psql("\\du")));
  say(psql("\\du hunch")[2].includes("Superuser"), psql("\\du reader")[2].includes("Superuser"));
});

// PostgreSQL lists none of its own functions here. Hunch does, as it has no others.
await hunchStep("\\df", () => {
  assert.deepEqual(fields(2, psql("\\df sqrt")), ["List of functions", "Schema|Name", "pg_hunch|sqrt", "(1 row)"]);
  assert.ok(psql("\\df").some((line) => /^pg_hunch\|auc\|.*\|agg$/.test(line)));
});

await step("every type", () => say(...psql("SELECT * FROM kinds ORDER BY id")));

await step("parameters", () => {
  const script = `
    PREPARE fares (TEXT, INT) AS SELECT id, fare FROM trips WHERE zone = $1 ORDER BY id LIMIT $2;
    \\set zone park
    EXECUTE fares(:'zone', 2);
    DEALLOCATE fares;
    SELECT id, fare, started FROM trips \\gdesc`;
  say(...psql(script));
});

await step("\\copy", () => {
  for (const options of ["", "CSV HEADER", "(FORMAT csv, DELIMITER ';', NULL 'none', FORCE_QUOTE *)", "BINARY"]) {
    const script = `
      \\copy kinds TO 'kinds.copy' ${options}
      \\copy copies FROM 'kinds.copy' ${options.replace(", FORCE_QUOTE *", "")}
      \\copy (SELECT * FROM copies ORDER BY id) TO STDOUT
      DELETE FROM copies;`;
    say(...psql(script));
  }
  say(...psql("COPY notes FROM STDIN;\n1\tin the script\n\\.\nSELECT * FROM notes;"));
});

await step("FETCH_COUNT and ON_ERROR_ROLLBACK", () => {
  say(...psql("\\set FETCH_COUNT 2\nSELECT id FROM trips WHERE id < 6 ORDER BY id;"));
  const script = `
    \\set ON_ERROR_STOP off
    \\set ON_ERROR_ROLLBACK on
    BEGIN; INSERT INTO notes VALUES (2, 'kept'); SELECT absent FROM notes;
    \\echo :LAST_ERROR_SQLSTATE
    COMMIT; SELECT body FROM notes WHERE id = 2;`;
  say(...psql(script));
});

await hunchStep("the database name picks the dialect", () => {
  assert.equal(psql("SELECT 7 / 2")[1], process.env.PGDATABASE === "pg" ? "3" : "3.5");
});

await hunchStep("trains and predicts", () => {
  const script = `
    CREATE OR REPLACE MODEL fare USING linear_regression OPTIONS (label = 'fare')
    AS SELECT miles, fare FROM trips WHERE zone = 'airport';
    PREPARE quote (DOUBLE) AS SELECT round(prediction, 3) AS fare FROM PREDICT(MODEL fare, (SELECT $1 AS miles));
    EXECUTE quote(10);`;
  assert.deepEqual(psql(script), ["CREATE MODEL", "PREPARE", "fare", "40", "(1 row)"]);
});
