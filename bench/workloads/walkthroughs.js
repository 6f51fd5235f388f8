// The whole job as a user runs it, from the start of a process to the metric: load, clean, split, train and evaluate.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pythonWith } from "../../scripts/python.js";
import { disagreements, median } from "../compare.js";
import { TAXI_FILE } from "../data/taxi.js";
import { lacksPublicFile, PUBLIC_DATA, pathInBench } from "../folders.js";
import { agrees, describeFigure, describeTimes, timesOf } from "../report.js";
import { quoted } from "./sql.js";

const SETTINGS = { trees: 50, depth: 5, bins: 64, learningRate: 0.1, leafRows: 20 };
const TARGETS = { python: 0.7, spark: 0.1 };

/** Each part is SQL that all three sides read alike. */
const JOBS = {
  taxi: {
    file: TAXI_FILE,
    separator: "\t",
    label: "tip_amount",
    numbers: ["pickup_hour", "fare_amount", "passenger_count", "trip_distance", "trip_time_in_secs"],
    categories: ["payment_type", "TrafficTimeBins"],
    isClean: `passenger_count BETWEEN 1 AND 7 AND tip_amount BETWEEN 0 AND 30 AND fare_amount BETWEEN 1 AND 150
      AND trip_distance BETWEEN 0.01 AND 100 AND trip_time_in_secs BETWEEN 30 AND 7200`,
    isHeldOut: "trip_time_in_secs % 7 < 2",
    metric: "r2",
  },
  bank: {
    file: "bank.csv",
    separator: ",",
    label: "CASE WHEN CAST(deposit AS STRING) IN ('yes', 'true') THEN 1 ELSE 0 END",
    numbers: ["age", "balance", "duration", "campaign", "pdays", "previous"],
    categories: ["job", "marital", "education", "housing", "loan", "contact", "poutcome"],
    isClean: "age >= 18",
    isHeldOut: "(age + duration) % 10 < 3",
    metric: "auc",
  },
};

function hunchScript({ path, label, numbers, categories, isClean, isHeldOut, metric, ...settings }) {
  const { trees, depth, bins, learningRate, leafRows } = settings;
  return `
    CREATE TABLE data AS SELECT ${label} AS label, ${[...numbers, ...categories]}, ${isHeldOut} AS held_out
    FROM read_csv(${quoted(path)}) WHERE ${isClean};
    CREATE MODEL m USING gbt OPTIONS (num_trees = ${trees}, max_depth = ${depth}, max_bins = ${bins},
      learning_rate = ${learningRate}, min_instances_per_node = ${leafRows}, subsampling_rate = 1,
      feature_subset_strategy = 'all', early_stopping_rounds = 0) AS SELECT * EXCEPT (held_out) FROM data WHERE NOT held_out;
    SELECT row_count AS tested, ${metric} AS metric FROM EVALUATE(MODEL m, (SELECT * FROM data WHERE held_out))`;
}

function commandOf(side, job, { python, threads }) {
  if (side === "python") return [python(), pathInBench("walkthroughs/with_xgboost.py"), JSON.stringify(job)];
  if (side === "spark") {
    const withSpark = pythonWith(pathInBench("../conformance/peers/requirements.txt"), "conformance");
    return [withSpark, pathInBench("walkthroughs/with_spark.py"), JSON.stringify(job)];
  }
  const flags = ["--files", PUBLIC_DATA, "--threads", String(threads), "--format", "json", "-c", hunchScript(job)];
  return [process.execPath, pathInBench("../dist/server/cli/main.js"), "sql", ...flags];
}

async function run(given, peer, options) {
  const { runs, threads, scale } = options;
  const job = { ...given, ...SETTINGS, threads, path: join(PUBLIC_DATA, given.file) };
  const env = { ...process.env, OMP_NUM_THREADS: String(threads), SPARK_LOCAL_IP: "127.0.0.1" };
  const measured = [];
  for (const side of ["hunch", peer]) {
    const [command, ...args] = commandOf(side, job, options);
    let answer;
    const seconds = await timesOf(side === "spark" ? 1 : runs, () => {
      answer = JSON.parse(execFileSync(command, args, { env, stdio: "pipe" }));
    });
    measured.push({ answer, time: median(seconds) });
    console.log(`${describeTimes(side, seconds)} ${job.metric} ${answer[0].metric.toFixed(4)}`);
  }
  const [ours, theirs] = measured;
  if (!agrees(disagreements(ours.answer, theirs.answer, { metric: 0.01 }), peer)) return false;
  console.log(describeFigure(`ratio # x ${peer}`, ours.time / theirs.time, TARGETS[peer], scale));
  return true;
}

export const WALKTHROUGHS = Object.entries(JOBS).flatMap(([name, job]) =>
  Object.keys(TARGETS).map((peer) => ({
    name: `${name}-${peer}`,
    description: `from process start to the ${job.metric} of ${SETTINGS.trees} boosted trees on ${job.file}`,
    lacks: () => lacksPublicFile(job.file),
    run: (options) => run(job, peer, options),
  })),
);
