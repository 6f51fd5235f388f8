import { score, train } from "./boosting.js";
import { forest } from "./forest.js";
import { latency } from "./latency.js";
import { logistic } from "./logistic.js";
import { parquet } from "./parquet.js";
import { aggregate, load } from "./sql.js";

/**
 * To add a workload, list it here. It has:
 * - `name` and `description`;
 * - `target`: the most that our time may be, as a multiple of the fastest peer's;
 * - `tolerances`, if some columns of the answer may differ by more than rounding;
 * - `jobs(scale, python)`: makes the data, and gives a job for `hunch` and one for each peer, in the forms of ../sides.
 *
 * One that has no peer has `run({ scale, threads })` after its description: it prints its figures, and gives whether
 * all went well.
 */
export const WORKLOADS = [train, score, forest, logistic, load, aggregate, parquet, latency];
