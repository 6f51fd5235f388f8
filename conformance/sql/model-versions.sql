CREATE TABLE facts AS SELECT id AS x, CASE WHEN id > 4 THEN 'b' ELSE 'a' END AS label FROM range(10);
CREATE VIEW nine AS SELECT 9 AS x;
CREATE MODEL m USING decision_tree OPTIONS (seed = 7) AS SELECT * FROM facts;
CREATE VIEW scored AS SELECT prediction FROM PREDICT(MODEL m, TABLE nine);

UPDATE facts SET label = CASE label WHEN 'a' THEN 'b' ELSE 'a' END;
INSERT INTO facts VALUES (0, 'b');
RETRAIN MODEL m;
TABLE scored;
--> a
SELECT prediction FROM PREDICT(MODEL m VERSION 1, TABLE nine);
--> b
SELECT name, version, is_current, learner, training_rows, seed, metrics['accuracy'], query, created_at <= now() FROM system.models;
--> m|1|f|decision_tree|10|7|1|SELECT * FROM facts|t
--> m|2|t|decision_tree|11|7|1|SELECT * FROM facts|t

-- A training that fails leaves the old version serving.
CREATE OR REPLACE MODEL m USING gbt AS SELECT * FROM facts WHERE false;
-- error 22
CREATE OR REPLACE MODEL m USING logistic_regression TRANSFORM (standard_scale(x) AS a, min_max_scale(x) AS b) AS TABLE facts;
ALTER MODEL m SET VERSION 1;
TABLE scored;
--> b
ALTER MODEL m SET VERSION 4;
-- error 42704: SHOW MODEL VERSIONS
SELECT * FROM PREDICT(MODEL m VERSION 0, TABLE nine);
-- error 42704

-- RETRAIN repeats the version that serves, and numbers are never used twice.
ALTER MODEL m SET VERSION 3;
RETRAIN MODEL m;
ALTER MODEL m DROP VERSION 4;
-- error 55006
ALTER MODEL m SET VERSION 2;
ALTER MODEL m DROP VERSION 4;
RETRAIN MODEL m;
SELECT version, learner FROM system.models WHERE version > 2;
--> 3|logistic_regression
--> 5|decision_tree

CREATE VIEW pinned AS SELECT prediction FROM PREDICT(MODEL m VERSION 1, TABLE nine);
ALTER MODEL m DROP VERSION 1;
-- error 2BP01: pinned
DROP MODEL m;
-- error 2BP01: scored, pinned
DELETE FROM system.models;
-- error 42501
DROP MODEL m CASCADE;
SELECT count(*) FROM system.models;
--> 0

-- It keeps the task, the positive class and the dialect, whatever the new rows or the session suggest.
CREATE TABLE amounts AS SELECT id AS x, id % 3 AS label FROM range(30);
CREATE MODEL amount USING decision_tree AS TABLE amounts;
UPDATE amounts SET label = label % 2;
RETRAIN MODEL amount;
CREATE MODEL kind USING decision_tree AS SELECT 7 / 2 * x AS x, label FROM facts;
UPDATE facts SET label = 'c' WHERE label = 'a';
SET dialect = postgres;
RETRAIN MODEL kind;
RESET dialect;
SELECT task FROM system.models WHERE name = 'amount' AND is_current;
--> regression
SELECT probability FROM PREDICT(MODEL kind, (SELECT 14.0 AS x));
--> 1
SELECT prediction FROM PREDICT(MODEL kind, (SELECT 15.0 AS x));
--> b
