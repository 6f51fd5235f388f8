-- Coefficients are in the input's units. The rarest category is dropped, and NULL is one of them.
CREATE TEMPORARY TABLE sales AS
SELECT id % 7 AS x, CASE WHEN id % 10 < 4 THEN 'b' WHEN id % 10 < 7 THEN NULL WHEN id % 10 < 9 THEN 'a' ELSE 'c' END AS shop,
  5D + 2 * (id % 7) + CASE WHEN id % 10 < 4 THEN 10 WHEN id % 10 < 7 THEN 20 WHEN id % 10 < 9 THEN 30 ELSE 0 END AS label
FROM range(70);
CREATE MODEL m USING linear_regression AS SELECT * FROM sales;
SELECT feature, category, class, round(coefficient, 9) FROM COEFFICIENTS(MODEL m);
--> (intercept)|NULL|NULL|5
--> x|NULL|NULL|2
--> shop|b|NULL|10
--> shop|NULL|NULL|20
--> shop|a|NULL|30

-- An unseen category has the mean effect, 16, and a NULL number is the mean, 3.
CREATE TEMPORARY VIEW fresh AS SELECT * FROM VALUES (1, 'new'), (NULL, 'c'), (4, 'a') AS v(x, shop);
SELECT round(prediction, 9), round(base_value, 9), round(contributions['x'], 9), round(contributions['shop'], 9)
FROM EXPLAIN_PREDICT(MODEL m, TABLE fresh);
--> 23|27|-4|0
--> 11|27|0|-16
--> 43|27|2|14
SELECT features.size, features.indices, transform(features.values, v -> round(v, 9)) FROM FEATURIZE(MODEL m, TABLE fresh);
--> 4|{0,1,2,3}|{1,0.4,0.3,0.2}
--> 4|{0}|{3}
--> 4|{0,3}|{4,1}
-- The deviations of the two effects are 4 and √84.
SELECT round(importance * (4 + sqrt(84)), 9) FROM FEATURE_IMPORTANCE(MODEL m) WHERE feature = 'x';
--> 4
SELECT round(rmse, 9), dataset FROM EVALUATE(MODEL m);
--> 0|training

-- Equally frequent categories go by name, with NULL last.
CREATE OR REPLACE MODEL m USING linear_regression AS SELECT * FROM VALUES (NULL, 1), ('z', 2), ('é', 4), ('B', 8) AS v(c, label);
SELECT category, round(coefficient, 9) FROM COEFFICIENTS(MODEL m) WHERE feature = 'c';
--> B|7
--> z|1
--> é|3

-- With one feature of deviation 1 and a label of deviation 2, the elastic net is (2 - λα) / (1 + λ(1 - α) / 2).
CREATE TEMPORARY VIEW line AS SELECT 2 * (id % 2) AS x, id DIV 2 % 2 AS noise, 4 * (id % 2) AS label FROM range(40);
CREATE OR REPLACE MODEL m USING linear_regression OPTIONS (regParam = 1, elasticNetParam = 0.5) AS SELECT * FROM line;
SELECT round(coefficient, 9), coefficient = 0 FROM COEFFICIENTS(MODEL m);
--> 0.8|f
--> 1.2|f
--> 0|t
CREATE OR REPLACE MODEL m USING linear_regression OPTIONS (reg_param = 1e100, elastic_net_param = 1) AS SELECT * FROM line;
SELECT coefficient FROM COEFFICIENTS(MODEL m);
--> 2
--> 0
--> 0

-- Log-odds follow the positive class and the weights.
CREATE TEMPORARY VIEW votes AS SELECT * FROM VALUES (false, 'no', 3), (false, 'yes', 1), (true, 'no', 1), (true, 'yes', 4) AS v(x, label, n);
CREATE OR REPLACE MODEL m USING logistic_regression OPTIONS (weight = 'n') AS SELECT * FROM votes;
SELECT round(exp(coefficient), 6) FROM COEFFICIENTS(MODEL m);
--> 0.333333
--> 12
CREATE OR REPLACE MODEL m USING logistic_regression OPTIONS (weight = 'n', positive_class = 'no') AS SELECT * FROM votes;
SELECT round(probability, 6) FROM PREDICT(MODEL m, (SELECT true AS x));
--> 0.2

-- With more classes, coefficients sum to 0 over them.
CREATE OR REPLACE MODEL m USING logistic_regression OPTIONS (weight = 'n')
AS SELECT * FROM VALUES (0, 10, 1), (0, 20, 2), (0, 30, 4), (1, 10, 9), (1, 20, 6), (1, 30, 4) AS v(x, label, n);
SELECT feature, class, round(exp(coefficient), 6) FROM COEFFICIENTS(MODEL m);
--> (intercept)|10|0.5
--> x|10|3
--> (intercept)|20|1
--> x|20|1
--> (intercept)|30|2
--> x|30|0.333333

-- A date is a trend and the cycles that recur.
CREATE OR REPLACE MODEL m USING linear_regression
AS SELECT date_add(DATE '2024-01-01', int(id)) AS day, id / 2 + if(id % 7 = 5, 9, 0) AS label FROM range(56);
SELECT category, round(coefficient, 6) FROM COEFFICIENTS(MODEL m) WHERE feature = 'day' AND abs(coefficient) > 1e-6;
--> time|0.5
--> weekday=Saturday|9
CREATE OR REPLACE MODEL m USING linear_regression
AS SELECT add_months(DATE '2023-01-01', int(id % 12)) AS day, id % 12 AS label FROM range(120);
SELECT count(*) FROM COEFFICIENTS(MODEL m) WHERE category LIKE 'month%';
--> 0

-- An array lists every slot, and a sparse vector those that count.
CREATE OR REPLACE MODEL m USING linear_regression
AS SELECT array(1e15 + id % 5, 0D, if(id % 9 = 0, 1D, 0D)) AS v, 3 * (id % 5) + if(id % 9 = 0, 7, 0) AS label FROM range(45);
SELECT category, round(coefficient, 9) FROM COEFFICIENTS(MODEL m) WHERE feature = 'v';
--> 0|3
--> 1|0
--> 2|7
SELECT round(prediction, 9) FROM PREDICT(MODEL m, (SELECT array(1e15 + 1, 5D, 1D) AS v));
--> 10
SELECT prediction FROM PREDICT(MODEL m, (SELECT array(1, 2) AS v));
-- error 22000: "v", 2 slots
CREATE OR REPLACE MODEL m USING linear_regression TRANSFORM (hashing_tf(tokenize(note)) AS words)
OPTIONS (reg_param = 0.1, elastic_net_param = 1)
AS SELECT concat(if(id % 3 = 0, 'good', ''), ' w', id % 4) AS note, if(id % 3 = 0, 5, 0) AS label FROM range(120);
SELECT int(category) = hashing_tf(array('good')).indices[0] FROM COEFFICIENTS(MODEL m) WHERE feature = 'words' AND coefficient > 0;
--> t

-- Huge offsets, extreme sizes, copies of a feature, powers that are all but collinear, and one row.
CREATE OR REPLACE MODEL m USING linear_regression
AS SELECT 1700000000000000 + id AS micros, 1e-200 * (id % 3) AS tiny, 1e200 * (id % 4) AS huge, id + id % 3 + id % 4 AS label FROM range(48);
SELECT round(prediction, 9) FROM PREDICT(MODEL m, (SELECT 1700000000000100 AS micros, 5e-200 AS tiny, 7e200 AS huge));
--> 112
CREATE OR REPLACE MODEL m USING linear_regression AS SELECT id AS a, id AS b, 7 AS c, NULL AS d, 4 * id AS label FROM range(20);
SELECT round(coefficient, 3) FROM COEFFICIENTS(MODEL m) WHERE feature <> '(intercept)';
--> 2
--> 2
--> 0
--> 0
CREATE OR REPLACE MODEL m USING linear_regression
AS SELECT id AS a, pow(id, 2) AS b, pow(id, 3) AS c, pow(id, 4) AS d, pow(id - 2000, 4) AS label FROM range(1990, 2025);
SELECT rmse < 1 FROM EVALUATE(MODEL m);
--> t
CREATE OR REPLACE MODEL m USING linear_regression OPTIONS (reg_param = 1) AS SELECT 1 AS x, 'a' AS c, 2.5 AS label;
SELECT prediction FROM PREDICT(MODEL m, (SELECT 9 AS x, 'b' AS c));
--> 2.5
CREATE OR REPLACE MODEL m USING linear_regression AS SELECT 1e-300 * id AS x, 1e100 * id AS label FROM range(5);
-- error 22003: coefficient, too large

-- Warnings.
CREATE OR REPLACE MODEL m USING logistic_regression AS SELECT id AS x, id > 4 AS label FROM range(10);
-- notice separate, reg_param
CREATE OR REPLACE MODEL m USING logistic_regression OPTIONS (weight = 'n', max_iter = 1) AS SELECT * FROM votes;
-- notice did not converge, max_iter
CREATE OR REPLACE MODEL m USING linear_regression OPTIONS (fit_intercept = false) AS SELECT id AS x, 1 AS one, 3 * id AS label FROM range(9);
-- notice "one", constant
SELECT prediction FROM PREDICT(MODEL m, (SELECT 0 AS x, 1 AS one));
--> 0

-- Of too many categories, the rare ones share a coefficient with the unseen.
CREATE OR REPLACE MODEL m USING linear_regression
AS SELECT if(id < 16100, concat('u', id), concat('g', id % 2)) AS c, if(id < 16100, 7, id % 2) AS label FROM range(16200);
-- notice "c", 16,000 values
SELECT category, round(coefficient, 9) FROM COEFFICIENTS(MODEL m) WHERE feature = 'c';
--> (other)|6
--> g0|-1
SELECT round(prediction, 9) FROM PREDICT(MODEL m, (SELECT 'new' AS c));
--> 7
