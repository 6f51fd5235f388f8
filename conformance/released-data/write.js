// Writes the fixture of a new format version. Those of released versions are never written again.
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { openEngine, run } from "../session.js";
import { NUMBERS_CSV, readBack, SET_UP } from "./contents.js";

const folder = mkdtempSync(join(tmpdir(), "hunch-fixture-"));
writeFileSync(join(folder, "numbers.csv"), NUMBERS_CSV);
const options = { files: [folder], dataDir: join(folder, "db") };

// The last statement comes after a restart, so that the fixture has both a full manifest and a commit to replay.
const cut = SET_UP.lastIndexOf(";");
const first = openEngine("default", options);
await run(first.openSession(), SET_UP.slice(0, cut));
await first.close();
const [, version] = readFileSync(join(options.dataDir, "manifest"), "latin1").split(" ", 2);
const target = join(import.meta.dirname, `v${version}`);
if (existsSync(target)) throw new Error(`${target} is there already.`);
const second = openEngine("default", options);
await run(second.openSession(), SET_UP.slice(cut));
await setTimeout(500);
cpSync(options.dataDir, join(target, "db"), { recursive: true });
writeFileSync(join(target, "expected.json"), `${JSON.stringify(await readBack(second.openSession()), null, 2)}\n`);
await second.close();
rmSync(folder, { recursive: true });
