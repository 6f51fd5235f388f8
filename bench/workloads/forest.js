import { besidePeers } from "../beside-peers.js";
import { FEATURES } from "../data/signals.js";
import { signalFiles, trainingJob } from "./signals.js";

const ROWS = 50_000;
const HELD_OUT_ROWS = 100_000;
const TREES = 100;

/** Both sides grow scikit-learn's default forest: trees without a limit, whose splits each try 5 of the features. */
const CREATE_MODEL = `
  CREATE MODEL signal USING random_forest OPTIONS (
    num_trees = ${TREES}, min_instances_per_node = 1, feature_subset_strategy = ${Math.floor(Math.sqrt(FEATURES))}
  ) AS SELECT * FROM training`;

export const forest = {
  name: "forest",
  description: `grow a random forest of ${TREES} full trees on ${ROWS} rows x ${FEATURES} features`,
  run: besidePeers({
    target: 1,
    tolerances: { auc: 0.002 },
    jobs(scale) {
      const files = signalFiles(ROWS, HELD_OUT_ROWS, scale);
      return { hunch: trainingJob(files, CREATE_MODEL, "auc"), sklearn: { learner: "forest", ...files, trees: TREES } };
    },
  }),
};
