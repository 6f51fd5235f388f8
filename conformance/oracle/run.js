// Usage: node conformance/oracle/run.js [queries = 100000] [first seed = 1]
import { compareWithSqlite, QUERIES_PER_SEED } from "./compare.js";

const [queries = 100_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const seeds = Math.ceil(queries / QUERIES_PER_SEED);

function report(seed, faults) {
  for (const { route, statements, sql, wanted, got } of faults) {
    console.log(
      `-- seed ${seed}, ${route}\n${[...statements, sql].join(";\n")};\n-- SQLite:\n${wanted}\n-- Hunch:\n${got}\n`,
    );
  }
  const done = (seed - firstSeed + 1) * QUERIES_PER_SEED;
  if (done % 2500 === 0) console.error(`${done} of ${queries} queries`);
}

const { faults, rows } = await compareWithSqlite(firstSeed, seeds, report);
console.log(`${seeds * QUERIES_PER_SEED} queries gave ${rows} rows.`);
console.log(`${seeds * QUERIES_PER_SEED - faults.length} passed, ${faults.length} failed`);
process.exitCode = faults.length > 0 ? 1 : 0;
