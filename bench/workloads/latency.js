// How quickly a real `hunch serve` answers while it trains a model and serves many dashboards.

import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { serveHunch } from "../../scripts/serve-hunch.js";
import { percentile } from "../compare.js";
import { signalsCsv } from "../data/signals.js";
import { tripsCsv } from "../data/trips.js";
import { DATA_FOLDER } from "../folders.js";
import { loadCsv } from "./sql.js";

const TRAINING_ROWS = 1_000_000;
const TRIPS = 200_000;
const CONNECTIONS = 100;
const MEAN_PAUSE_MS = 2000;
const PROBE_EVERY_MS = 20;
const PROBE_CONNECTIONS = 10;
const TARGET_MS = 50;

const TRAIN = `
  CREATE MODEL signal USING gbt OPTIONS (label = 'label', num_trees = 200, max_depth = 6, early_stopping_rounds = 0)
  AS SELECT * FROM training`;

/** Each takes one number below the count of trips, and gives or changes at least one row. */
const MIX = {
  lookup: "SELECT * FROM trips WHERE id = $1",
  aggregate: "SELECT payment, count(*), avg(tip) FROM trips WHERE pickup_hour >= $1::int % 12 GROUP BY payment",
  predict: "SELECT id, prediction FROM PREDICT(MODEL tip, (SELECT * FROM trips WHERE id BETWEEN $1 AND $1 + 99))",
  insert: "INSERT INTO visits VALUES ($1, now())",
  catalog: `
    SELECT table_name, column_name, data_type FROM information_schema.columns
    WHERE table_schema = 'public' AND ordinal_position > $1::int % 2 ORDER BY table_name, ordinal_position`,
};

/** Times queries, by kind, until it is stopped. */
class Traffic {
  times = new Map(["SELECT 1", ...Object.keys(MIX)].map((kind) => [kind, []]));
  errors = [];
  isRunning = true;

  async time(kind, client, sql, values) {
    const start = performance.now();
    try {
      const { rowCount } = await client.query(sql, values);
      if (rowCount === 0) throw new Error("no rows");
      this.times.get(kind).push(performance.now() - start);
    } catch (error) {
      this.errors.push(`${kind}: ${error.message}`);
    }
  }

  async dashboard(client, index, trips) {
    const queries = Object.entries(MIX);
    for (let turn = index; ; turn++) {
      await sleep(2 * MEAN_PAUSE_MS * Math.random());
      if (!this.isRunning) return;
      const [kind, sql] = queries[turn % queries.length];
      await this.time(kind, client, sql, [Math.floor(trips * Math.random())]);
    }
  }

  /** Probes do not wait for each other, so a stall counts against every one that it holds up. */
  async probe(connection) {
    const probes = [];
    for (; this.isRunning; await sleep(PROBE_EVERY_MS)) probes.push(this.time("SELECT 1", connection, "SELECT 1"));
    await Promise.all(probes);
  }
}

async function measure(port, files, trips) {
  const pool = (max) => new pg.Pool({ host: "127.0.0.1", port, user: "hunch", ssl: false, max, idleTimeoutMillis: 0 });
  const [trainer, prober] = [pool(1), pool(PROBE_CONNECTIONS)];
  const dashboards = Array.from({ length: CONNECTIONS }, () => pool(1));
  const everyone = [trainer, prober, ...dashboards];
  const traffic = new Traffic();
  try {
    await trainer.query(`
      ${loadCsv("training", files.training)}; ${loadCsv("trips", files.trips)};
      CREATE TABLE visits (trip INT, seen TIMESTAMPTZ);
      CREATE MODEL tip USING gbt OPTIONS (label = 'tip', num_trees = 50)
      AS SELECT tip, miles, fare, payment FROM trips`);
    // A pool connects only when it must, and logging in is not what is timed.
    const connections = everyone.flatMap((each) => Array(each.options.max).fill(each));
    await Promise.all(connections.map((connection) => connection.query("SELECT 1")));

    const loops = [traffic.probe(prober), ...dashboards.map((each, index) => traffic.dashboard(each, index, trips))];
    const start = performance.now();
    await trainer.query(TRAIN);
    const seconds = (performance.now() - start) / 1000;
    traffic.isRunning = false;
    await Promise.all(loops);

    const [{ visits }] = (await trainer.query("SELECT count(*)::int AS visits FROM visits")).rows;
    const inserted = traffic.times.get("insert").length;
    if (visits !== inserted) traffic.errors.push(`${inserted} rows were inserted, and the table has ${visits}`);
    return { seconds, ...traffic };
  } finally {
    traffic.isRunning = false;
    await Promise.all(everyone.map((connection) => connection.end()));
  }
}

function report({ seconds, times, errors }, scale) {
  const queries = Object.keys(MIX).reduce((sum, kind) => sum + times.get(kind).length, 0);
  console.log(
    `  training took ${seconds.toFixed(1)} s, beside ${(queries / seconds).toFixed(0)} mixed queries a second`,
  );
  for (const [kind, taken] of times) {
    const shown = (share) => `${(percentile(taken, share) ?? Number.NaN).toFixed(1).padStart(7)} ms`;
    const count = String(taken.length).padStart(6);
    console.log(`  ${kind.padEnd(10)}${count} times  p50 ${shown(0.5)}  p99 ${shown(0.99)}  max ${shown(1)}`);
  }
  if (errors.length > 0) {
    console.log(`  ${errors.length} QUERIES FAILED:\n    ${[...new Set(errors)].join("\n    ")}`);
    return false;
  }
  const p99 = percentile(times.get("SELECT 1"), 0.99);
  const verdict = scale !== 1 ? " at full size" : p99 < TARGET_MS ? ": met" : ": MISSED";
  console.log(`  no errors; p99 of SELECT 1 is ${p99.toFixed(1)} ms (target ${TARGET_MS}${verdict})`);
  return true;
}

export const latency = {
  name: "latency",
  description: `SELECT 1 during training, beside ${CONNECTIONS} connections that pause about ${MEAN_PAUSE_MS} ms`,
  async run({ scale, threads }) {
    const trips = Math.ceil(TRIPS * scale);
    const files = { training: signalsCsv(Math.ceil(TRAINING_ROWS * scale), 1), trips: tripsCsv(trips) };
    const dataDir = mkdtempSync(join(tmpdir(), "hunch-latency-"));
    const { child, port } = await serveHunch(DATA_FOLDER, ["--threads", String(threads), "--data-dir", dataDir]);
    try {
      return report(await measure(port, files, trips), scale);
    } finally {
      if (child.kill()) await once(child, "exit");
      rmSync(dataDir, { recursive: true });
    }
  },
};
