// What the generators of synthetic data share: seeded random numbers, and a cache of the files they write.
import { createHash } from "node:crypto";
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATA_FOLDER } from "../folders.js";

const ROWS_PER_WRITE = 10_000;

function seededRandom(seed) {
  let counter = seed;
  const uniform = () => {
    // A counter that steps by the golden ratio, put through MurmurHash3's finalizer.
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    below: (limit) => Math.floor(uniform() * limit),
  };
}

/** The path of a CSV file whose rows come from `makeRow(random, index)`. It is written only if it is not there. */
export function syntheticCsv({ name, columns, rows, seed, makeRow }) {
  const recipe = createHash("sha256").update(`${columns} ${seed} ${makeRow} ${seededRandom}`).digest("hex");
  const path = join(DATA_FOLDER, `${name}-${rows}-${recipe.slice(0, 8)}.csv`);
  if (existsSync(path)) return path;

  console.error(`Generating ${rows} rows of synthetic ${name}...`);
  mkdirSync(DATA_FOLDER, { recursive: true });
  const random = seededRandom(seed);
  const file = openSync(`${path}.partial`, "w");
  writeFileSync(file, `${columns.join(",")}\n`);
  for (let start = 0; start < rows; start += ROWS_PER_WRITE) {
    const length = Math.min(ROWS_PER_WRITE, rows - start);
    writeFileSync(file, Array.from({ length }, (_, i) => `${makeRow(random, start + i).join(",")}\n`).join(""));
  }
  closeSync(file);
  renameSync(`${path}.partial`, path);
  return path;
}
