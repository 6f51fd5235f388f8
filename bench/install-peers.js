import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathInBench, VENV_FOLDER } from "./folders.js";

const IS_WINDOWS = process.platform === "win32";

function run(command, ...args) {
  const { status } = spawnSync(command, args, { stdio: ["ignore", process.stderr, process.stderr] });
  if (status === 0) return;
  throw new Error(`"${[command, ...args].join(" ")}" failed. The peers need Python 3 with its venv module.`);
}

/** The path of a Python that has the peers. They are installed on the first call, and when the requirements change. */
export function installPeers() {
  const python = join(VENV_FOLDER, IS_WINDOWS ? "Scripts/python.exe" : "bin/python");
  const wanted = pathInBench("requirements.txt");
  const installed = join(VENV_FOLDER, "requirements.txt");
  if (existsSync(python) && existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted)))
    return python;

  console.error(`Installing the peers into ${VENV_FOLDER}...`);
  run(IS_WINDOWS ? "python" : "python3", "-m", "venv", "--clear", VENV_FOLDER);
  run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", wanted);
  copyFileSync(wanted, installed);
  return python;
}
