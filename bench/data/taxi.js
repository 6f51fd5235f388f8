import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATA_FOLDER, PUBLIC_DATA } from "../folders.js";

export const TAXI_FILE = "taxi_2013_12.tsv";

/** New York's real trips as two CSV files, with the tip first as `label`, and without `tipped`, which gives it away. */
export function taxiCsvs() {
  const [header, ...rows] = readFileSync(join(PUBLIC_DATA, TAXI_FILE), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  const [tip, tipped] = ["tip_amount", "tipped"].map((name) => header.indexOf(name));
  const lineOf = (row) => [row[tip], ...row.filter((_, column) => column !== tip && column !== tipped)].join(",");
  mkdirSync(DATA_FOLDER, { recursive: true });
  const write = (name, isTaken) => {
    const path = join(DATA_FOLDER, `taxi-${name}.csv`);
    const taken = rows.filter((row, index) => row[tip] >= 0 && row[tip] < 30 && isTaken(index));
    writeFileSync(path, `${[header.with(tip, "label"), ...taken].map(lineOf).join("\n")}\n`);
    return path;
  };
  return { training: write("training", (i) => i % 5 > 0), heldOut: write("held-out", (i) => i % 5 === 0) };
}
