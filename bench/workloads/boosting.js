import { besidePeers } from "../beside-peers.js";
import { FEATURES } from "../data/signals.js";
import { TAXI_FILE, taxiCsvs } from "../data/taxi.js";
import { CATEGORIES, NUMBERS, wideCsv } from "../data/wide.js";
import { lacksPublicFile } from "../folders.js";
import { heldOutScore, loadFiles, signalFiles, trainingJob } from "./signals.js";

const SETTINGS = { trees: 100, depth: 6, learningRate: 0.1, bins: 255, l2: 1, leafRows: 20 };

export const CREATE_MODEL = `
  CREATE MODEL signal USING gbt OPTIONS (
    label = 'label', num_trees = ${SETTINGS.trees}, max_depth = ${SETTINGS.depth}, max_bins = ${SETTINGS.bins},
    learning_rate = ${SETTINGS.learningRate}, l2 = ${SETTINGS.l2}, min_instances_per_node = ${SETTINGS.leafRows},
    subsampling_rate = 1, feature_subset_strategy = 'all', early_stopping_rounds = 0
  ) AS SELECT * FROM training`;

const DATA_SETS = [
  {
    suffix: "",
    rows: `1000000 rows x ${FEATURES} numbers`,
    files: (scale) => signalFiles(1_000_000, 200_000, scale),
    metric: "auc",
    tolerance: 0.002,
  },
  {
    suffix: "-taxi",
    rows: "540000 real taxi trips x 7 columns, two of them text",
    files: taxiCsvs,
    lacks: () => lacksPublicFile(TAXI_FILE),
    isLarge: false,
    metric: "r2",
    tolerance: 0.003,
  },
  {
    suffix: "-wide",
    rows: `200000 rows x ${NUMBERS} numbers and ${CATEGORIES} categories`,
    files: (scale) => signalFiles(200_000, 50_000, scale, wideCsv),
    metric: "auc",
    // The libraries differ in how they guard splits on many categories against noise.
    tolerance: 0.015,
  },
];

function workloadsOf({ suffix, rows, files, lacks, isLarge, metric, tolerance }) {
  const tolerances = { [metric]: tolerance, mean: 0.003 };
  const peerJob = (paths, timed) => ({ ...paths, ...SETTINGS, metric, timed });
  const training = (paths) => ({
    hunch: trainingJob(paths, CREATE_MODEL, metric),
    xgboost: peerJob(paths, "train"),
    lightgbm: peerJob(paths, "train"),
  });
  const timed = `SELECT count(*) AS scored, avg(${metric === "auc" ? "probability" : "prediction"}) AS mean
    FROM PREDICT(MODEL signal, TABLE training)`;
  const scoring = (paths) => ({
    hunch: { setUp: [...loadFiles(paths), CREATE_MODEL], timed, check: heldOutScore(metric) },
    xgboost: peerJob(paths, "score"),
  });
  return [
    {
      name: `train${suffix}`,
      description: `bin ${rows}, and train ${SETTINGS.trees} trees of depth ${SETTINGS.depth}`,
      lacks,
      run: besidePeers({ target: 0.9, tolerances, isLarge, jobs: (scale) => training(files(scale)) }),
    },
    {
      name: `score${suffix}`,
      description: "score those rows, and average the predictions",
      lacks,
      run: besidePeers({ target: 0.7, tolerances, isLarge, jobs: (scale) => scoring(files(scale)) }),
    },
  ];
}

export const BOOSTING = DATA_SETS.flatMap(workloadsOf);
