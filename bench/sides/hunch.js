// Runs one job, read as JSON from standard input, and prints its measurements as JSON.
// A job is SQL: `setUp` runs once, `timed` runs `runs` times with `reset` in between, and `check` runs last. The
// answer is the rows of `timed` and then those of `check`. Or it has a `suite` of queries by name, each timed by itself.
import { existsSync, readFileSync } from "node:fs";
import { json } from "node:stream/consumers";
import { Database } from "../../dist/src/index.js";
import { DATA_FOLDER } from "../folders.js";

/** On Linux, getrusage also counts what the parent held when it forked. */
function peakKilobytes() {
  if (!existsSync("/proc/self/status")) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}

const { setUp = [], timed, reset, check, suite, runs, threads } = await json(process.stdin);
const db = new Database({ files: [DATA_FOLDER], threads });
for (const sql of setUp) await db.query(sql);

async function measure(sql) {
  const seconds = [];
  let answer;
  for (let run = 0; run < runs; run++) {
    if (run > 0 && reset) await db.query(reset);
    const start = performance.now();
    ({ rows: answer } = await db.query(sql));
    seconds.push((performance.now() - start) / 1000);
  }
  return { seconds, answer };
}

const measured = suite ? { suite: {} } : await measure(timed);
for (const [name, sql] of Object.entries(suite ?? {})) {
  const { seconds, answer } = await measure(sql);
  measured.suite[name] = { seconds, answer: answer.map(Object.values) };
}
const peakBytes = peakKilobytes() * 1024;
if (check) measured.answer.push(...(await db.query(check)).rows);
await db.close();

const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const withoutBigInts = (_, value) => (typeof value === "bigint" ? Number(value) : value);
console.log(JSON.stringify({ ...measured, version, peakBytes }, withoutBigInts));
