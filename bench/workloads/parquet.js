import { execFileSync } from "node:child_process";
import { existsSync, renameSync } from "node:fs";
import { besidePeers } from "../beside-peers.js";
import { tripsCsv } from "../data/trips.js";
import { onBothSides, quoted, ROWS, summariseTrips } from "./sql.js";

const CONVERT = "import duckdb, sys; duckdb.read_csv(sys.argv[1]).write_parquet(sys.argv[2])";

/** DuckDB writes the file, with its defaults, so that it is not shaped to suit our reader. */
function tripsParquet(rows, python) {
  const csv = tripsCsv(rows);
  const path = csv.replace(/\.csv$/, ".parquet");
  if (!existsSync(path)) {
    execFileSync(python, ["-c", CONVERT, csv, `${path}.partial`], { stdio: ["ignore", "ignore", "inherit"] });
    renameSync(`${path}.partial`, path);
  }
  return path;
}

export const parquet = {
  name: "parquet",
  description: `filter, CASE and GROUP BY over a Parquet file of ${ROWS} rows that DuckDB wrote`,
  run: besidePeers({
    target: 2,
    isLarge: false,
    jobs(scale, python) {
      const path = tripsParquet(Math.ceil(ROWS * scale), python);
      return onBothSides({ timed: summariseTrips(`read_parquet(${quoted(path)})`) });
    },
  }),
};
