// Runs the public suites against the built engine, and checks the outcome against the baseline.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { program } from "commander";
import { check, readBaseline, updateBaseline } from "./checks.js";
import { printCauses, printHeading, printInvalid, printMisses, printRow } from "./report.js";
import { Score } from "./score.js";
import { runSparkFile } from "./spark.js";
import { runSqlLogicTest } from "./sqllogictest.js";

const SUITES = [
  { name: "sqllogictest", extension: ".test", run: runSqlLogicTest },
  { name: "spark", extension: ".sql.out", run: runSparkFile },
];

const root = process.env.HUNCH_SUITES ?? fileURLToPath(new URL("../../../shared/suites", import.meta.url));

const options = program
  .description("Runs sqllogictest and Spark's golden files from the folder $HUNCH_SUITES (default: ../shared/suites).")
  .option("--only <names...>", "run only these suites or files, such as spark, select1 or spark/window")
  .option("--verbose", "print each miss, with its SQL and both answers")
  .option("--update", "rewrite the baseline with this run's counts")
  .parse()
  .opts();

const isChosen = (suite, stem) =>
  options.only?.some((name) => [suite, stem, `${suite}/${stem}`].includes(name)) ?? true;

async function runSuite({ name, extension, run }) {
  const folder = join(root, name);
  if (!existsSync(folder)) {
    console.log(`SKIPPED ${name}: there is no folder ${folder}`);
    return [];
  }
  const stems = readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .map((file) => file.slice(0, -extension.length))
    .filter((stem) => isChosen(name, stem));
  if (stems.length === 0) return [];
  printHeading(name);
  const scores = [];
  for (const stem of stems.sort()) {
    const score = new Score(`${name}/${stem}`);
    await run(readFileSync(join(folder, stem + extension), "utf8"), score);
    printRow(stem, [score]);
    scores.push(score);
  }
  printRow("all", scores);
  printInvalid(scores);
  return scores;
}

const scores = [];
for (const suite of SUITES) scores.push(...(await runSuite(suite)));
if (options.only && scores.length === 0) program.error(`no suite or file is called ${options.only.join(" or ")}`);
if (options.verbose) scores.forEach(printMisses);
printCauses(scores);
if (options.update) updateBaseline(scores);

const baseline = readBaseline();
const checks = scores.flatMap((score) => check(score, baseline));
const failures = checks.filter((failure) => failure !== null);
console.log();
for (const failure of failures) console.log(`FAILED ${failure}`);
console.log(`${checks.length - failures.length} passed, ${failures.length} failed`);
process.exitCode = failures.length > 0 ? 1 : 0;
