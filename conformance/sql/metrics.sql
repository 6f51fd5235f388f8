CREATE TABLE scores AS SELECT * FROM VALUES
  ('mixed', true, 0.8D), ('mixed', false, 0.8), ('mixed', true, 0.4), ('mixed', false, 0.2), ('mixed', NULL, 0.1), ('mixed', true, NULL),
  ('positive', true, 1), ('negative', false, 1), ('spoiled', true, double('nan')), ('spoiled', false, 0.5), ('unknown', NULL, NULL)
  AS t(segment, is_positive, score);
SELECT segment, auc(is_positive, score), round(auc_pr(is_positive, score), 4), round(log_loss(is_positive, score), 4)
FROM scores GROUP BY segment ORDER BY segment;
--> mixed|0.625|0.5833|0.743
--> negative|NULL|NULL|36.0437
--> positive|NULL|1|0
--> spoiled|NaN|NaN|NaN
--> unknown|NULL|NULL|NULL
SELECT auc(is_positive, score), rmse(score, score), accuracy(segment, segment) FROM scores WHERE false;
--> NULL|NULL|NULL
SELECT auc(id % 2, id), auc(id >= 50, id), auc(id >= 50, 7), auc(id >= 50, id) FILTER (WHERE id < 50) FROM range(100);
--> 0.51|1|0.5|NULL
SELECT auc(id % 2 = 1, id) OVER (ORDER BY id) FROM range(3);
--> NULL
--> 1
--> 0.5
SELECT auc(id - 1, id) FROM range(3);
-- error 22023: is_positive, -1
SELECT log_loss(true, 1.5);
-- error 22023: from 0 to 1, 1.5

SELECT accuracy(a, b), accuracy(x, y) FROM VALUES ('tea', 'tea', 1, 1.0), ('tea', 'Tea', 2, 2.5), (NULL, 'tea', 3, 3.0), ('', '', 4, 4.0) AS t(a, b, x, y);
--> 0.6666666666666666|0.75
-- The variance of 0 to 999 is 83333.25, however far from zero they are moved.
SELECT mse(id, id + 3), rmse(id, id + 3), mae(id, id - 3), round(r2(id + 1e12, id + 1e12 + 100), 6) FROM range(1000);
--> 9|3|3|0.88
SELECT r2(0.1D, 0.1D), r2(0.1D, id), r2(id, id) FILTER (WHERE id = 0) FROM range(100);
--> 1|0|NULL

-- Reports on a model that gives one score to x = 0, and a higher one to x = 1.
CREATE MODEL m USING logistic_regression OPTIONS (reg_param = 0.1) AS SELECT id % 2 AS x, (id % 2 * 10)::INT AS label FROM range(40);
CREATE TABLE answers AS SELECT * FROM VALUES (1, 10D), (1, 10), (1, 10), (1, 0), (0, 0), (0, 0), (0, 5), (0, NULL) AS t(x, label);
SELECT *, typeof(actual) FROM CONFUSION_MATRIX(MODEL m, TABLE answers);
--> 0|0|2|int
--> 0|10|1|int
--> 5|0|1|int
--> 10|0|0|int
--> 10|10|3|int
SELECT * FROM CONFUSION_MATRIX(MODEL m, (SELECT 1 AS x, 2.5 AS label));
-- error 22003: 2.5, INT
SELECT round(threshold), fpr, tpr FROM ROC_CURVE(MODEL m, TABLE answers);
--> Infinity|0|0
--> 1|0.25|1
--> 0|1|1
SELECT round(threshold), recall, round(precision, 4) FROM PR_CURVE(MODEL m, TABLE answers);
--> Infinity|0|1
--> 1|1|0.75
--> 0|1|0.4286
SELECT fpr, tpr FROM ROC_CURVE(MODEL m, (SELECT 1 AS x, 10 AS label));
--> NULL|0
--> NULL|1
SELECT * FROM ROC_CURVE(MODEL m, (SELECT * FROM answers WHERE false));

CREATE MODEL many USING gbt OPTIONS (num_trees = 1) AS SELECT id % 101 AS x, concat('c', id % 101) AS label FROM range(202);
SELECT actual, count FROM CONFUSION_MATRIX(MODEL many, (SELECT 7 AS x, 'c7' AS label));
--> c7|1
SELECT * FROM PR_CURVE(MODEL many, (SELECT 7 AS x, 'c7' AS label));
-- error 42809: two classes, 101
CREATE MODEL quantity USING linear_regression AS SELECT id AS x, id AS label FROM range(9);
SELECT * FROM CONFUSION_MATRIX(MODEL quantity, TABLE answers);
-- error 42809: classifier, EVALUATE
