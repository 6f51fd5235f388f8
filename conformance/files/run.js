// Checks the file formats against their public suites, pyarrow and PySpark, which needs Java 17.
// Usage: node conformance/files/run.js [format ...]
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { pythonWith } from "../../scripts/python.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const python = pythonWith(here("../peers/requirements.txt"), "conformance");
const { status } = spawnSync(python, ["-B", here("main.py"), ...process.argv.slice(2)], { stdio: "inherit" });
process.exitCode = status ?? 1;
