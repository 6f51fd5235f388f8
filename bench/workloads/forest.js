import { FEATURES, signalsCsv } from "../data/signals.js";
import { loadCsv } from "./sql.js";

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
  target: 1,
  tolerances: { auc: 0.002 },
  jobs(scale) {
    const training = signalsCsv(Math.ceil(ROWS * scale), 1);
    const heldOut = signalsCsv(Math.ceil(HELD_OUT_ROWS * scale), 2);
    return {
      hunch: {
        setUp: [loadCsv("training", training), loadCsv("held_out", heldOut)],
        timed: CREATE_MODEL,
        reset: "DROP MODEL signal",
        check: "SELECT auc FROM EVALUATE(MODEL signal, TABLE held_out)",
      },
      sklearn: { learner: "forest", training, heldOut, trees: TREES },
    };
  },
};
