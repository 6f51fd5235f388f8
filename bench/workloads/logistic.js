import { besidePeers } from "../beside-peers.js";
import { FEATURES } from "../data/signals.js";
import { signalFiles, trainingJob } from "./signals.js";

const ROWS = 1_000_000;
const HELD_OUT_ROWS = 200_000;
const REG_PARAM = 0.001;

const CREATE_MODEL = `
  CREATE MODEL signal USING logistic_regression OPTIONS (reg_param = ${REG_PARAM}) AS SELECT * FROM training`;

/** Both sides standardise the features and minimise the same objective, each to its own default tolerance. */
export const logistic = {
  name: "logistic",
  description: `standardise ${ROWS} rows x ${FEATURES} features, and fit a logistic regression`,
  run: besidePeers({
    target: 1,
    tolerances: { log_loss: 0.0001 },
    jobs(scale) {
      const files = signalFiles(ROWS, HELD_OUT_ROWS, scale);
      return {
        hunch: trainingJob(files, CREATE_MODEL, "log_loss"),
        sklearn: { learner: "logistic", ...files, regParam: REG_PARAM },
      };
    },
  }),
};
