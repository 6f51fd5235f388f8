// Runs the comparisons with scikit-learn, XGBoost, LightGBM and Spark's MLlib, which needs Java 17.
// Usage: node conformance/peers/run.js [topic ...]
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { pythonWith } from "../../scripts/python.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const data = process.env.HUNCH_PEER_DATA ?? here("../../../shared/data");
const all = readdirSync(here(".")).filter((file) => file.endsWith(".py") && file !== "common.py");
const scripts = process.argv.length > 2 ? process.argv.slice(2).map((topic) => `${topic}.py`) : all;

if (existsSync(data)) {
  const python = pythonWith(here("requirements.txt"), "conformance");
  const failed = scripts.filter((script) => {
    console.log(`\n${script}`);
    return spawnSync(python, ["-B", here(script)], { stdio: "inherit" }).status !== 0;
  });
  if (failed.length > 0) console.log(`\nFAILED: ${failed.join(", ")}`);
  process.exitCode = failed.length > 0 ? 1 : 0;
} else console.log(`SKIPPED: there is no data in ${data}. Set HUNCH_PEER_DATA to its folder.`);
