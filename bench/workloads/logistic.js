import { FEATURES, signalsCsv } from "../data/signals.js";
import { loadCsv } from "./sql.js";

const ROWS = 1_000_000;
const HELD_OUT_ROWS = 200_000;
const REG_PARAM = 0.001;

/** Both sides standardise the features and minimise the same objective, each to its own default tolerance. */
export const logistic = {
  name: "logistic",
  description: `standardise ${ROWS} rows x ${FEATURES} features, and fit a logistic regression`,
  target: 1,
  tolerances: { log_loss: 0.0001 },
  jobs(scale) {
    const training = signalsCsv(Math.ceil(ROWS * scale), 1);
    const heldOut = signalsCsv(Math.ceil(HELD_OUT_ROWS * scale), 2);
    return {
      hunch: {
        setUp: [loadCsv("training", training), loadCsv("held_out", heldOut)],
        timed: `
          CREATE MODEL signal USING logistic_regression OPTIONS (reg_param = ${REG_PARAM}) AS SELECT * FROM training`,
        reset: "DROP MODEL signal",
        check: "SELECT log_loss FROM EVALUATE(MODEL signal, TABLE held_out)",
      },
      sklearn: { learner: "logistic", training, heldOut, regParam: REG_PARAM },
    };
  },
};
