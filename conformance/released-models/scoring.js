import { run } from "../session.js";

// The kept files are scored on these rows, so they must never change. They are synthetic.
export const ROWS = `SELECT id, if(id % 17 = 0, NULL, id * 37 % 101 / 10D) AS x, (id * 11 % 23)::INT AS n,
  if(id % 13 = 0, NULL, concat('k', id % 5)) AS kind, id % 3 = 0 AS marked,
  TIMESTAMP '2024-01-01 00:00:00' + make_interval(0, 0, 0, 0, (id * 131 % 5000)::INT) AS seen,
  if(id % 19 = 0, NULL, concat('The ', if(id % 7 < 3, 'good', 'poor'), ' w', id % 4)) AS note FROM range(240)`;

/** What a model file says of every twentieth row, and of itself. */
export async function readBack(session, file) {
  await run(session, `IMPORT OR REPLACE MODEL kept FROM '${file}'`);
  const rows = async (sql) => (await run(session, sql)).rows;
  return {
    scores: await rows(
      `SELECT prediction, raw_prediction FROM PREDICT(MODEL kept, (${ROWS} WHERE id % 20 = 0), raw => true) ORDER BY id`,
    ),
    history: await rows("SELECT count(*) FROM TRAINING_HISTORY(MODEL kept)"),
    trials: await rows("SELECT trial, params, score FROM TRIALS(MODEL kept)"),
  };
}
