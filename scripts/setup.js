// Installs the dependencies if any is missing, so that every npm script that builds works on a fresh clone.
// Usage: node scripts/setup.js [folder of another package.json]
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const [, , folder] = process.argv;
process.chdir(fileURLToPath(new URL(`../${folder ?? ""}`, import.meta.url)));

const OLDEST_NODE = 20;
const INSTALL = [
  "npm install --no-save --no-audit --no-fund",
  // Our own prepare script would lead back here. The other packages have native code to fetch or compile.
  `--ignore-scripts=${folder === undefined}`,
  // The npm command that started us passes its flags down, and NODE_ENV=production would leave out the compilers.
  "--include=dev --global=false --dry-run=false",
].join(" ");

if (Number.parseInt(process.versions.node, 10) < OLDEST_NODE) {
  console.error(`Hunch needs Node.js ${OLDEST_NODE} or newer, and this is ${process.versions.node}.`);
  process.exit(1);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const manifests = Object.keys({ ...dependencies, ...devDependencies }).map((name) => `${name}/package.json`);

// npm writes .package-lock.json last, so an install that was interrupted lacks it.
if (![".package-lock.json", ...manifests].every((file) => existsSync(`node_modules/${file}`))) {
  console.error("Installing dependencies...");
  const { status } = spawnSync(INSTALL, { shell: true, stdio: ["ignore", process.stderr, process.stderr] });
  process.exitCode = status ?? 1;
}
