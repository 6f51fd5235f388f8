// Usage: node conformance/oracle/run.js [queries = 100000] [first seed = 1]
import { compareWithSqlite, QUERIES_PER_SEED } from "./compare.js";

const [queries = 100_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const seeds = Math.ceil(queries / QUERIES_PER_SEED);

const { faults, rows } = await compareWithSqlite(firstSeed, seeds, ({ seed, route, statements, sql, wanted, got }) => {
  console.log(
    `-- seed ${seed}, ${route}\n${[...statements, sql].join(";\n")};\n-- SQLite:\n${wanted}\n-- Hunch:\n${got}\n`,
  );
});
console.log(`${seeds * QUERIES_PER_SEED} queries gave ${rows} rows.`);
console.log(`${seeds * QUERIES_PER_SEED - faults.length} passed, ${faults.length} failed`);
process.exitCode = faults.length > 0 ? 1 : 0;
