import { FEATURES } from "../data/signals.js";
import { heldOutScore, prepareSignals, trainingJob } from "./signals.js";

const ROWS = 1_000_000;
const HELD_OUT_ROWS = 200_000;
const SETTINGS = { trees: 100, depth: 6, learningRate: 0.1, bins: 255, l2: 1, leafRows: 20 };

const CREATE_MODEL = `
  CREATE MODEL signal USING gbt OPTIONS (
    label = 'label', num_trees = ${SETTINGS.trees}, max_depth = ${SETTINGS.depth}, max_bins = ${SETTINGS.bins},
    learning_rate = ${SETTINGS.learningRate}, l2 = ${SETTINGS.l2}, min_instances_per_node = ${SETTINGS.leafRows},
    subsampling_rate = 1, feature_subset_strategy = 'all', early_stopping_rounds = 0
  ) AS SELECT * FROM training`;

export const train = {
  name: "train",
  description: `bin ${ROWS} rows x ${FEATURES} features, and train ${SETTINGS.trees} trees of depth ${SETTINGS.depth}`,
  target: 1.5,
  tolerances: { auc: 0.002 },
  jobs(scale) {
    const { files, load } = prepareSignals(ROWS, HELD_OUT_ROWS, scale);
    return {
      hunch: trainingJob(load, CREATE_MODEL, "auc"),
      xgboost: { ...files, ...SETTINGS, timed: "train" },
      lightgbm: { ...files, ...SETTINGS, timed: "train" },
    };
  },
};

export const score = {
  name: "score",
  description: "score those rows, and average the probabilities",
  target: 1,
  tolerances: { auc: 0.002, mean_probability: 0.002 },
  jobs(scale) {
    const { files, load } = prepareSignals(ROWS, HELD_OUT_ROWS, scale);
    const timed = `
      SELECT count(*) AS scored, avg(probability) AS mean_probability FROM PREDICT(MODEL signal, TABLE training)`;
    return {
      hunch: { setUp: [...load, CREATE_MODEL], timed, check: heldOutScore("auc") },
      xgboost: { ...files, ...SETTINGS, timed: "score" },
    };
  },
};
