import { SqlError } from "../../dist/src/columns/errors.js";
import { openEngine, run } from "../session.js";

/** The statement's `{ fields, rows }`, or `{ error }` if the engine refuses it. */
async function answerOf(session, sql) {
  try {
    const { fields, values } = await run(session, sql);
    return { fields, rows: values };
  } catch (error) {
    if (error instanceof SqlError) return { error };
    throw error;
  }
}

/** Gives `action` a function that runs SQL in one session of a new, empty database. */
export async function withDatabase(dialect, action) {
  const engine = openEngine();
  const session = engine.openSession({ settings: { dialect } });
  try {
    return await action((sql) => answerOf(session, sql));
  } finally {
    session.close();
    await engine.close();
  }
}
