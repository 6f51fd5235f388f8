import Sqlite from "better-sqlite3";
import { openEngine, ROUTES, run } from "../session.js";
import { spellingFor } from "./expressions.js";
import { Queries } from "./queries.js";
import { Random } from "./random.js";
import { randomSchema } from "./schema.js";

export const QUERIES_PER_SEED = 25;

/** Every generated value is exact, so the answers must be equal to the last digit. */
function canonical(rows, isOrdered) {
  const lines = rows.map((row) => JSON.stringify(row));
  return (isOrdered ? lines : lines.sort()).join("\n");
}

function openSqlite(statements) {
  const sqlite = new Sqlite(":memory:");
  sqlite.pragma("case_sensitive_like = ON");
  for (const statement of statements) sqlite.exec(statement);
  return sqlite;
}

async function compareSeed(seed, engines) {
  const random = new Random(seed);
  const tables = randomSchema(random);
  const statements = tables.flatMap((table) => table.statements);
  const sqlite = openSqlite(statements);
  const sessions = engines.map(({ engine }) => engine.openSession({ settings: { dialect: "postgres" } }));
  for (const session of sessions) await run(session, statements.join(";"));
  const queries = new Queries(random, tables);
  const outcome = { faults: [], rows: 0 };
  for (let i = 0; i < QUERIES_PER_SEED; i++) {
    const { sql: text, isOrdered } = queries.next();
    const sql = spellingFor("hunch", text);
    const expected = sqlite.prepare(spellingFor("sqlite", text)).raw().all();
    const wanted = canonical(expected, isOrdered);
    outcome.rows += expected.length;
    const answerOf = (session) =>
      run(session, sql).then(
        ({ values }) => canonical(values, isOrdered),
        (error) => `error ${error.code}: ${error.message}`,
      );
    const answers = await Promise.all(sessions.map(answerOf));
    const wrong = answers.findIndex((answer) => answer !== wanted);
    if (wrong >= 0)
      outcome.faults.push({ seed, route: engines[wrong].route, statements, sql, wanted, got: answers[wrong] });
  }
  for (const session of sessions) session.close();
  sqlite.close();
  return outcome;
}

/** Runs each seed's queries on SQLite and on every route. Gives the disagreements, and how many rows were compared. */
export async function compareWithSqlite(firstSeed, seeds, onSeed = () => {}) {
  const engines = Object.keys(ROUTES).map((route) => ({ route, engine: openEngine(route) }));
  const total = { faults: [], rows: 0 };
  for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
    const { faults, rows } = await compareSeed(seed, engines);
    onSeed(seed, faults);
    total.faults.push(...faults);
    total.rows += rows;
  }
  await Promise.all(engines.map(({ engine }) => engine.close()));
  return total;
}
