// Runs the walkthroughs in examples/ as their users do, on the public data.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const data = process.env.HUNCH_PEER_DATA ?? fromRoot("../shared/data");

function succeeds(example, folder) {
  const args = [fromRoot("dist/server/cli/main.js"), "sql", "--files", folder, "-f", fromRoot(`examples/${example}`)];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  const isFine = status === 0 && !stdout.includes("(0 rows)") && !stderr.includes("WARNING");
  console.log(isFine ? `ok     ${example}` : `FAILED ${example}\n${stdout}${stderr}`);
  return isFine;
}

if (existsSync(data)) {
  // A copy, because an example writes a model file beside its data.
  const folder = mkdtempSync(join(tmpdir(), "hunch-examples-"));
  for (const file of readdirSync(data).filter((name) => /\.[ct]sv$/.test(name)))
    cpSync(join(data, file), join(folder, file));
  const outcomes = readdirSync(fromRoot("examples")).map((example) => succeeds(example, folder));
  rmSync(folder, { recursive: true });
  console.log(`${outcomes.filter(Boolean).length} passed, ${outcomes.filter((isFine) => !isFine).length} failed`);
  process.exitCode = outcomes.every(Boolean) ? 0 : 1;
} else console.log(`SKIPPED: there is no data in ${data}. Set HUNCH_PEER_DATA to its folder.`);
