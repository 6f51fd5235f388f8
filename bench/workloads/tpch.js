// Derived from TPC-H, whose rules it does not follow, so its figures are not comparable with published results.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { pythonWith } from "../../scripts/python.js";
import { suiteBesideDuckDb } from "../beside-peers.js";
import { DATA_FOLDER, pathInBench } from "../folders.js";
import { quoted } from "./sql.js";

const PRINT_QUERIES = `
import duckdb, duckdb_extension_tpch, json, pathlib
duckdb.load_extension(str(next(pathlib.Path(duckdb_extension_tpch.__path__[0]).rglob("tpch.duckdb_extension"))))
print(json.dumps({f"Q{number}": text for number, text in duckdb.sql("FROM tpch_queries()").fetchall()}))`;

export function tpchJob(scale) {
  const python = pythonWith(pathInBench("tpch-requirements.txt"), "tpch");
  const folder = join(DATA_FOLDER, `tpch-${scale}`);
  if (!existsSync(folder)) {
    const generator = join(dirname(python), "tpchgen-cli");
    execFileSync(generator, ["parquet", "-s", String(scale), `--output-dir=${folder}.partial`]);
    renameSync(`${folder}.partial`, folder);
  }
  const load = (file) =>
    `CREATE TABLE ${file.split(".")[0]} AS SELECT * FROM read_parquet(${quoted(join(folder, file))})`;
  return { setUp: readdirSync(folder).map(load), suite: JSON.parse(execFileSync(python, ["-c", PRINT_QUERIES])) };
}

export const tpch = {
  name: "tpch",
  description: "the 22 queries of TPC-H at scale 1, on tables in memory",
  run: suiteBesideDuckDb({ meanTarget: 2, worstTarget: 6, job: tpchJob }),
};
