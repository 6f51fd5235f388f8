// Runs one job, read as JSON from standard input, and prints its measurements as JSON.
// A job is SQL: `setUp` runs once, `timed` runs `runs` times with `reset` in between, and `check` runs last. The
// answer is the rows of `timed` and then those of `check`.
import { existsSync, readFileSync } from "node:fs";
import { json } from "node:stream/consumers";
import { Database } from "../../dist/src/index.js";
import { DATA_FOLDER } from "../folders.js";

/** On Linux, getrusage also counts what the parent held when it forked. */
function peakKilobytes() {
  if (!existsSync("/proc/self/status")) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}

const { setUp = [], timed, reset, check, runs, threads } = await json(process.stdin);
const db = new Database({ files: [DATA_FOLDER], threads });
for (const sql of setUp) await db.query(sql);

const seconds = [];
let rows;
for (let run = 0; run < runs; run++) {
  if (run > 0 && reset) await db.query(reset);
  const start = performance.now();
  ({ rows } = await db.query(timed));
  seconds.push((performance.now() - start) / 1000);
}
const peakBytes = peakKilobytes() * 1024;
const answer = [...rows, ...(check ? (await db.query(check)).rows : [])];
await db.close();

const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const withoutBigInts = (_, value) => (typeof value === "bigint" ? Number(value) : value);
console.log(JSON.stringify({ version, seconds, peakBytes, answer }, withoutBigInts));
