import { signalsCsv } from "../data/signals.js";
import { loadCsv } from "./sql.js";

/** The files to learn from and to judge on. */
export function signalFiles(rows, heldOutRows, scale, makeCsv = signalsCsv) {
  return { training: makeCsv(Math.ceil(rows * scale), 1), heldOut: makeCsv(Math.ceil(heldOutRows * scale), 2) };
}

/** Hunch's statements that load them before its clock starts. */
export const loadFiles = ({ training, heldOut }) => [loadCsv("training", training), loadCsv("held_out", heldOut)];

export const heldOutScore = (metric) => `SELECT ${metric} FROM EVALUATE(MODEL signal, TABLE held_out)`;

/** Hunch's job of training the model `signal`. */
export const trainingJob = (files, createModel, metric) => ({
  setUp: loadFiles(files),
  timed: createModel,
  reset: "DROP MODEL signal",
  check: heldOutScore(metric),
});
