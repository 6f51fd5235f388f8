CREATE TEMPORARY TABLE data AS SELECT id % 50 AS x, concat('g', id % 3) AS kind, if(id % 50 >= 25, 'high', 'low') AS label FROM range(600);
CREATE MODEL m USING gbt OPTIONS (numTrees 20) AS SELECT * FROM data;
-- notice trained, 600 rows
SHOW MODELS;
--> m|gbt|classification|label|2|600|public|f
SELECT * EXCEPT (probability, probabilities), probability > 0.5 FROM PREDICT(MODEL m, (SELECT * FROM VALUES ('new', 40.5, 7), (NULL, 3, 8) AS v(KIND, x, id)));
--> new|40.5|7|high|f
--> NULL|3.0|8|low|t
SELECT count(*) FROM PREDICT('m', data) WHERE prediction = label AND abs(probabilities['high'] + probability - 1) < 1e-9;
--> 600
SELECT count(*) FROM PREDICT(MODEL 'm', TABLE data) WHERE prediction = label AND abs(probabilities['high'] + probability - 1) < 1e-9;
--> 600
SELECT DISTINCT prediction FROM PREDICT(MODEL m, TABLE data, threshold => 1);
--> high
SELECT row_count, accuracy, auc FROM EVALUATE(MODEL m, TABLE data);
--> 600|1|1
SELECT dataset FROM EVALUATE(MODEL m);
--> training
SELECT x, (SELECT prediction FROM PREDICT(MODEL m, (SELECT x, 'g0' AS kind))) FROM VALUES (1), (49) AS v(x);
--> 1|low
--> 49|high

SELECT * FROM PREDICT(MODEL m, (SELECT * FROM PREDICT(MODEL m, TABLE data)));
-- error 42701: prefix
SELECT * FROM PREDICT(MODEL m, (SELECT x, kind, 1 AS prediction FROM data), prefix => 'new_', raw => true) LIMIT 0;
-- columns x|kind|prediction|new_prediction|new_probability|new_probabilities|new_raw_prediction
SELECT count(*) FROM PREDICT(MODEL m, PREDICT(MODEL m, RANDOM_SPLIT(data, weights => array(1))), prefix => 'again_') WHERE prediction = again_prediction;
--> 600
SELECT * FROM PREDICT(MODEL m, (SELECT x FROM data));
-- error 42703: kind
SELECT * FROM EVALUATE(MODEL m, (SELECT x, kind FROM data));
-- error 42703: label
SELECT * FROM PREDICT(MODEL mm, TABLE data);
-- error 42704: "m"
SELECT * FROM PREDICT(MODEL m);
-- error 42883: TABLE t
CREATE MODEL m USING gbt AS SELECT * FROM data;
-- error 42710: OR REPLACE
CREATE OR REPLACE MODEL m USING gbt AS SELECT * FROM data WHERE false;
-- error 22: no rows
CREATE MODEL IF NOT EXISTS m USING gbt AS SELECT 1;
-- notice skipping

-- Filters and limits go below PREDICT, and only the columns that are read are scored.
EXPLAIN SELECT prediction FROM PREDICT(MODEL m, TABLE data) WHERE x > 3 LIMIT 5;
-- plan Project: prediction
-- plan   Predict with m: prediction
-- plan     Limit 5
-- plan       Filter: x > 3
-- plan         Scan data (600 rows): x, kind

CREATE VIEW scored AS SELECT * FROM PREDICT(MODEL m, (SELECT 1 AS x, 'g1' AS kind));
DROP MODEL m;
-- error 2BP01: scored
DROP MODEL m CASCADE;
SHOW MODELS;
