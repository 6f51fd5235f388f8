// Usage: run.js kills [count] | spill [limit in MB] | soak [minutes]. The last two read memory from Linux's /proc.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { kills } from "./kills.js";
import { soak } from "./soak.js";
import { spill } from "./spill.js";

const [name = "kills", amount] = process.argv.slice(2);
const check = { kills, spill, soak }[name];
if (!check) throw new Error(`There is no check "${name}": choose kills, spill or soak.`);
const folder = mkdtempSync(join(tmpdir(), "hunch-durability-"));
try {
  await check(folder, amount === undefined ? undefined : Number(amount));
} finally {
  rmSync(folder, { recursive: true });
}
