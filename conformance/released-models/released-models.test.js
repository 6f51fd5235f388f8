// Model files that a release wrote open in every later one, and give the same scores to the last bit.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { FORMAT_VERSION } from "../../dist/src/ml/file/envelope.js";
import { openEngine } from "../session.js";
import { readBack } from "./scoring.js";

const here = import.meta.dirname;
const engine = openEngine("default", { files: [here] });
afterAll(() => engine.close());

const versions = readdirSync(here).filter((name) => /^v\d+$/.test(name));
const kept = versions.flatMap((version) =>
  Object.entries(JSON.parse(readFileSync(join(here, version, "expected.json"), "utf8"))).map(([file, expected]) => [
    `${version}/${file}`,
    expected,
  ]),
);

it("keeps files of the current format", () => {
  expect(versions).toContain(`v${FORMAT_VERSION}`);
});

it.each(kept)("reads %s", async (file, expected) => {
  expect(await readBack(engine.openSession(), file)).toEqual(expected);
});
