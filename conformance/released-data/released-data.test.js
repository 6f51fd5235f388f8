// Data directories that a release wrote open, whole, in every later one.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { FORMAT_VERSION } from "../../dist/src/storage/records.js";
import { openEngine } from "../session.js";
import { NUMBERS_CSV, readBack } from "./contents.js";

const here = import.meta.dirname;
const versions = readdirSync(here).filter((name) => /^v\d+$/.test(name));

it("keeps a directory of the current format", () => {
  expect(versions).toContain(`v${FORMAT_VERSION}`);
});

it.each(versions)("opens %s", async (version) => {
  const folder = mkdtempSync(join(tmpdir(), "hunch-released-"));
  cpSync(join(here, version, "db"), join(folder, "db"), { recursive: true });
  writeFileSync(join(folder, "numbers.csv"), NUMBERS_CSV);
  const engine = openEngine("default", { files: [folder], dataDir: join(folder, "db") });
  onTestFinished(() => engine.close().then(() => rmSync(folder, { recursive: true })));
  const expected = JSON.parse(readFileSync(join(here, version, "expected.json"), "utf8"));
  expect(await readBack(engine.openSession(), Object.keys(expected))).toEqual(expected);
  expect(engine.verifierOfUser("ada")).toBeDefined();
});
