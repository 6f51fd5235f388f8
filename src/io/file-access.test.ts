import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FileAccess } from "./file-access.ts";
import { temporaryFolder, writeInto } from "./testing/folder.ts";

const root = temporaryFolder();
const trips = writeInto(root, "files/trips.csv", "");
const more = writeInto(root, "more/a[1].csv", "");
writeInto(root, "files/sub/x.csv", "");
writeInto(root, "files-private/secret.csv", "");
const link = (name: string, target: string): void => symlinkSync(target, join(root, name));
link("alias", "files");
link("files/same.csv", "trips.csv");
link("files/out", "../files-private");
link("files/dangling.csv", "../files-private/absent.csv");
link("files/loop", "loop");
link("files/into-data", "data");

const access = new FileAccess([join(root, "alias"), join(root, "more")], [join(root, "alias/data")]);

test("files under any folder resolve to their real path", async () => {
  for (const path of ["trips.csv", "sub/../same.csv", trips, join(root, "alias/trips.csv")]) {
    expect(await access.resolveForReading(path)).toBe(trips);
  }
  expect(await access.resolveForReading("../more/a[1].csv")).toBe(more);
});

test.each([
  ["../files-private/secret.csv", "42501"],
  ["../files-private/absent.csv", "42501"],
  ["../files-private/*.csv", "42501"],
  ["out/secret.csv", "42501"],
  ["out/absent/deeper.csv", "42501"],
  ["dangling.csv", "42501"],
  ["data/manifest", "42501"],
  ["into-data/manifest", "42501"],
  ["absent/deeper.csv", "58P01"],
  ["trips.csv/x", "58P01"],
  ["sub", "42809"],
  ["loop", "58030"],
  ["s3://bucket/x.csv", "0A000"],
  ["", "22023"],
  ["a\0b", "22023"],
])("%j is refused with %s", async (path, code) => {
  await expect(access.resolveForReading(path)).rejects.toMatchObject({ code });
});

test("the data directory is forbidden once it exists too", async () => {
  await expect(access.resolveForReading(writeInto(root, "files/data/x", ""))).rejects.toMatchObject({ code: "42501" });
});

test("a missing file gets a suggestion", async () => {
  const expected = { message: 'file "trip.csv" does not exist', hint: 'Did you mean "trips.csv"?' };
  await expect(access.resolveForReading("trip.csv")).rejects.toMatchObject(expected);
});

test("a pipe is refused without waiting for a writer", async () => {
  execFileSync("mkfifo", [join(root, "files/pipe")]);
  await expect(access.resolveForReading("pipe")).rejects.toThrow("is a pipe");
});

test("the folders must exist, and without any nothing is allowed", async () => {
  expect(() => new FileAccess([join(root, "absent")])).toThrow("does not exist");
  expect(() => new FileAccess([trips])).toThrow("is not a folder");
  await expect(new FileAccess([]).resolveForReading(trips)).rejects.toMatchObject({ code: "42501" });
});
