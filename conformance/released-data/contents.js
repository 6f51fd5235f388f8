import { run } from "../session.js";

/** One of everything that a data directory can hold. */
export const SET_UP = `
  CREATE SCHEMA sales;
  CREATE TABLE sales.kinds COMMENT 'every type' AS SELECT true AS a, 1Y AS b, -2S AS c, 3 AS d, -9007199254740993 AS e, 1.5F AS f,
    double('NaN') AS g, -12345678901234567890.678901 AS h, 'é' AS i, X'00FF' AS j, DATE '1999-12-31' AS k,
    TIMESTAMP '1901-02-03 04:05:06.000007' AS l, TIMESTAMPTZ '2300-01-01 00:00:00+02' AS m, INTERVAL '-1 year 2 days' AS n,
    array('x', NULL) AS o, map(1, array(0.5)) AS p, named_struct('x', 1) AS q, '{"a": 1}'::jsonb AS r, NULL AS s;
  INSERT INTO sales.kinds (d) VALUES (4);
  CREATE TABLE facts (id INT PRIMARY KEY, kind VARCHAR(5) NOT NULL DEFAULT 'plain' COMMENT 'a note', label BOOLEAN);
  INSERT INTO facts SELECT id, if(id % 2 = 0, 'even', 'odd'), id > 20 FROM range(40);
  CREATE MODEL m USING decision_tree AS TABLE facts;
  CREATE OR REPLACE MODEL m USING logistic_regression TRANSFORM (standard_scale(id) AS x) OPTIONS (reg_param = 0.1) AS TABLE facts;
  ALTER MODEL m SET VERSION 1;
  SET dialect = postgres;
  CREATE VIEW scored AS SELECT id / 2 AS half, prediction FROM PREDICT(MODEL m, TABLE facts) WHERE id = 25;
  RESET dialect;
  CREATE VIEW of_file (n STRING) USING csv OPTIONS (path 'numbers.csv', header true);
  CREATE USER ada PASSWORD 'synthetic' ADMIN;
  ALTER USER ada SET dialect = postgres;
  CREATE CONNECTION lake USING s3 OPTIONS (endpoint 'http://127.0.0.1:1', anonymous true);
  DELETE FROM facts WHERE id < 2`;

export const NUMBERS_CSV = "n\n007\n";

const QUERIES = [
  "TABLE sales.kinds",
  "DESCRIBE sales.kinds",
  "DESCRIBE facts",
  "INSERT INTO facts (id) VALUES (99); SELECT kind, count(*) FROM facts GROUP BY kind ORDER BY kind",
  "INSERT INTO facts (id) VALUES (99)",
  "TABLE scored",
  "TABLE of_file",
  "DROP MODEL m",
  "SELECT round(probability, 9) FROM PREDICT(MODEL m VERSION 2, (SELECT 22 AS id))",
  "RETRAIN MODEL m; SELECT version, is_current, learner, training_rows, definition FROM system.models",
  "SELECT rolname, rolsuper, rolconfig FROM pg_roles",
  "SHOW CONNECTIONS",
];

/** What each query gives, or its error's code. */
export async function readBack(session, queries = QUERIES) {
  const answers = {};
  for (const sql of queries)
    answers[sql] = await run(session, sql).then(
      ({ rows }) => rows,
      ({ code }) => code,
    );
  return answers;
}
