import { signalsCsv } from "../data/signals.js";
import { loadCsv } from "./sql.js";

/** The files to learn from and to judge on, and Hunch's statements that load them before its clock starts. */
export function prepareSignals(rows, heldOutRows, scale) {
  const training = signalsCsv(Math.ceil(rows * scale), 1);
  const heldOut = signalsCsv(Math.ceil(heldOutRows * scale), 2);
  return { files: { training, heldOut }, load: [loadCsv("training", training), loadCsv("held_out", heldOut)] };
}

export const heldOutScore = (metric) => `SELECT ${metric} FROM EVALUATE(MODEL signal, TABLE held_out)`;

/** Hunch's job of training the model `signal`. */
export const trainingJob = (load, createModel, metric) => ({
  setUp: load,
  timed: createModel,
  reset: "DROP MODEL signal",
  check: heldOutScore(metric),
});
