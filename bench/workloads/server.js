// A real `hunch serve` beside a real PostgreSQL, both on loopback, and driven by PostgreSQL's own programs.
import { execFileSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { serveHunch } from "../../scripts/serve-hunch.js";
import { POSTGRES_PROGRAMS, servePostgres } from "../../scripts/serve-postgres.js";
import { median } from "../compare.js";
import { tripsCsv } from "../data/trips.js";
import { agrees, describeFigure, describeTimes, timesOf } from "../report.js";
import { quoted } from "./sql.js";

const TRIPS = 1_000_000;
const PGBENCH_SECONDS = 3;
const CREATE_TRIPS = `CREATE TABLE trips (id INT PRIMARY KEY, pickup_time TIMESTAMP, pickup_hour INT, zone TEXT,
  passengers INT, miles FLOAT8, payment TEXT, fare FLOAT8, tip FLOAT8)`;

const lacks = () =>
  !existsSync(join(POSTGRES_PROGRAMS, "pgbench")) && "set HUNCH_POSTGRES_BIN to PostgreSQL's programs.";

async function stop(child) {
  if (child.kill("SIGINT")) await once(child, "exit");
}

/** Gives `use` a folder, and for each server a function that runs one of PostgreSQL's programs against it. */
async function withServers({ scale, threads }, use) {
  const [folder, password, running] = [mkdtempSync(join(tmpdir(), "hunch-bench-")), randomUUID(), []];
  chmodSync(folder, 0o755);
  try {
    running.push(await serveHunch(folder, ["--threads", String(threads)], { HUNCH_PASSWORD: password }));
    running.push(await servePostgres(join(folder, "postgres"), password, { settings: ["shared_buffers=1GB"] }));
    const [hunch, postgres] = running.map(({ port }) => (program, ...args) => {
      const env = { PGHOST: "127.0.0.1", PGPORT: port, PGUSER: "hunch", PGPASSWORD: password, PGDATABASE: "postgres" };
      return execFileSync(join(POSTGRES_PROGRAMS, program), args, { env, encoding: "utf8", stdio: "pipe" });
    });
    const copy = `\\copy trips FROM ${quoted(tripsCsv(Math.ceil(TRIPS * scale)))} CSV HEADER`;
    for (const server of [hunch, postgres]) server("psql", "-v", "ON_ERROR_STOP=1", "-c", CREATE_TRIPS, "-c", copy);
    postgres("psql", "-c", "VACUUM ANALYZE");
    return await use({ folder, hunch, postgres });
  } finally {
    await Promise.all(running.map(({ child }) => stop(child)));
    rmSync(folder, { recursive: true });
  }
}

export const oneRow = {
  name: "one-row",
  description: "a prepared PREDICT of one row with 100 trees under pgbench, beside a prepared lookup by key",
  lacks,
  run: (options) =>
    withServers(options, ({ folder, hunch, postgres }) => {
      const { runs, scale } = options;
      const settings = "label = 'tip', num_trees = 100, early_stopping_rounds = 0";
      hunch(
        "psql",
        "-c",
        `CREATE MODEL tip USING gbt OPTIONS (${settings}) AS SELECT * EXCEPT (id, pickup_time) FROM trips`,
      );
      const scripts = [
        `\\set hour random(0, 23)\n\\set miles random(1, 30)\n\\set fare random(3, 90)
         SELECT prediction FROM PREDICT(MODEL tip, (SELECT :hour::int AS pickup_hour, 'Zone 7' AS zone, 2 AS passengers,
           :miles::float8 AS miles, 'card' AS payment, :fare::float8 AS fare))`,
        `\\set id random(0, ${Math.ceil(TRIPS * scale) - 1})\nSELECT tip FROM trips WHERE id = :id`,
      ];
      const micros = [[], []];
      for (let run = 0; run < runs; run++) {
        for (const [side, server] of [hunch, postgres].entries()) {
          const script = join(folder, "script.sql");
          writeFileSync(script, `${scripts[side]};\n`);
          const printed = server("pgbench", "-n", "-M", "prepared", "-T", String(PGBENCH_SECONDS), "-f", script);
          micros[side].push(1e6 / Number(/tps = ([\d.]+)/.exec(printed)[1]));
        }
      }
      const [ours, theirs] = micros.map(median);
      console.log(`  one client waits ${ours.toFixed(0)} µs for hunch, and ${theirs.toFixed(0)} µs for postgres`);
      console.log(describeFigure("ratio # x postgres", ours / theirs, 2, scale));
      return true;
    }),
};

export const resultRows = {
  name: "result-rows",
  description: `send ${TRIPS} rows x 9 columns to psql, which writes them to a file`,
  lacks,
  run: (options) =>
    withServers(options, async ({ folder, ...servers }) => {
      const measured = [];
      for (const [name, server] of Object.entries(servers)) {
        const path = join(folder, "rows.txt");
        const seconds = await timesOf(options.runs, () =>
          server("psql", "-At", "-o", path, "-c", "SELECT * FROM trips"),
        );
        const lines = readFileSync(path, "utf8").split("\n").sort();
        measured.push({ name, seconds, digest: createHash("sha256").update(lines.join("\n")).digest("hex") });
      }
      const [ours, theirs] = measured;
      if (!agrees(ours.digest === theirs.digest ? [] : ["the files have other lines"], "postgres")) return false;
      for (const { name, seconds } of measured) console.log(describeTimes(name, seconds));
      console.log(
        describeFigure("ratio # x postgres", median(ours.seconds) / median(theirs.seconds), 1, options.scale),
      );
      return true;
    }),
};

export const start = {
  name: "start",
  description: "from the start of hunch serve until it takes connections",
  async run({ runs, threads }) {
    const [folder, seconds] = [mkdtempSync(join(tmpdir(), "hunch-bench-")), []];
    for (let run = 0; run < runs; run++) {
      const began = performance.now();
      const { child } = await serveHunch(folder, ["--threads", String(threads)]);
      seconds.push((performance.now() - began) / 1000);
      await stop(child);
    }
    rmSync(folder, { recursive: true });
    console.log(`${describeTimes("hunch", seconds)}\n${describeFigure("ready in # s", median(seconds), 0.5, 1)}`);
    return true;
  },
};
