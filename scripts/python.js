import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const IS_WINDOWS = process.platform === "win32";

function run(command, ...args) {
  const { status } = spawnSync(command, args, { stdio: ["ignore", process.stderr, process.stderr] });
  if (status === 0) return;
  throw new Error(`"${[command, ...args].join(" ")}" failed. The peers need Python 3 with its venv module.`);
}

/** The path of a Python, kept in .peers/<name>, that has the requirements in the file `wanted`. */
export function pythonWith(wanted, name) {
  const folder = fileURLToPath(new URL(`../.peers/${name}`, import.meta.url));
  const python = join(folder, IS_WINDOWS ? "Scripts/python.exe" : "bin/python");
  const installed = join(folder, "requirements.txt");
  if (existsSync(python) && existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted)))
    return python;

  console.error(`Installing the peers into ${folder}...`);
  run(IS_WINDOWS ? "python" : "python3", "-m", "venv", "--clear", folder);
  run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", wanted);
  copyFileSync(wanted, installed);
  return python;
}
