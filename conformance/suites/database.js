import { SqlError } from "../../dist/src/columns/errors.js";
import { valuesOf } from "../../dist/src/columns/vector.js";
import { Engine } from "../../dist/src/engine/engine.js";

/** The last statement's `{ fields, rows }`, or `{ error }` if the engine refuses one. */
async function answerOf(session, sql) {
  let answer = { fields: [], rows: [] };
  try {
    for await (const result of session.execute(sql)) {
      answer = { fields: result.fields ?? [], rows: [] };
      for await (const group of result.groups) {
        const columns = group.columns.map(valuesOf);
        for (let row = 0; row < group.length; row++) answer.rows.push(columns.map((column) => column[row]));
      }
    }
  } catch (error) {
    if (error instanceof SqlError) return { error };
    throw error;
  }
  return answer;
}

/** Gives `action` a function that runs SQL in one session of a new, empty database. */
export async function withDatabase(dialect, action) {
  const engine = new Engine({ threads: 2 });
  const session = engine.openSession({ settings: { dialect } });
  try {
    return await action((sql) => answerOf(session, sql));
  } finally {
    session.close();
    await engine.close();
  }
}
