-- Decision trees, forests, and what can be read from trees of any learner.
CREATE TABLE people AS
SELECT id, 20 + id % 40 AS age, element_at(array('clerk', 'cook', 'o''clock', NULL), (id DIV 40 % 4 + 1)::INT) AS job
FROM range(320);

CREATE MODEL pay USING decision_tree OPTIONS (max_depth = 2)
AS SELECT age, job, if(age <= 29, 10, if(job = 'cook', 60, 20)) AS label FROM people;
-- notice decision_tree, training rows

SELECT * FROM TREES(MODEL pay);
-- columns tree|node|depth|class|feature|condition|threshold|left_child|right_child|gain|cover|value
--> 0|0|0|NULL|job|job IN ('cook')|NULL|1|4|54000|320|25
--> 0|1|1|NULL|age|age <= 29.5|29.5|2|3|37500|80|47.5
--> 0|2|2|NULL|NULL|NULL|NULL|NULL|NULL|NULL|20|10
--> 0|3|2|NULL|NULL|NULL|NULL|NULL|NULL|NULL|60|60
--> 0|4|1|NULL|age|age <= 29.5|29.5|5|6|4500|240|17.5
--> 0|5|2|NULL|NULL|NULL|NULL|NULL|NULL|NULL|60|10
--> 0|6|2|NULL|NULL|NULL|NULL|NULL|NULL|NULL|180|20

-- 54000 and 42000 of 96000.
SELECT feature, round(importance, 9) FROM FEATURE_IMPORTANCE(MODEL pay);
--> job|0.5625
--> age|0.4375

-- Knowing only the age gives 30, and only the job 47.5. Each feature gets the mean of what it adds first and last.
SELECT prediction, round(base_value, 9), round(contributions['age'], 9), round(contributions['job'], 9)
FROM EXPLAIN_PREDICT(MODEL pay, (SELECT 50 AS age, 'cook' AS job));
--> 60|25|8.75|26.25

-- Conditions on every kind of feature.
CREATE MODEL m USING decision_tree AS SELECT if(id % 2 = 0, NULL, id) AS `net pay`, id % 2 * 5 AS label FROM range(40);
SELECT condition, threshold FROM TREES(MODEL m) WHERE depth = 0;
--> `net pay` IS NULL|NULL

CREATE OR REPLACE MODEL m USING decision_tree AS SELECT id % 4 = 0 AS flag, (id % 4 = 0)::INT * 5 AS label FROM range(40);
SELECT condition FROM TREES(MODEL m) WHERE depth = 0;
--> NOT flag OR flag IS NULL

CREATE OR REPLACE MODEL m USING decision_tree AS SELECT (1 + id % 2) / 10 AS x, id % 2 * 5 AS label FROM range(40);
SELECT condition FROM TREES(MODEL m) WHERE depth = 0;
--> x <= 0.15 OR x IS NULL

CREATE OR REPLACE MODEL m USING decision_tree AS SELECT job, job = 'o''clock' AS label FROM people;
SELECT condition FROM TREES(MODEL m) WHERE depth = 0;
--> job NOT IN ('o''clock') OR job IS NULL

CREATE OR REPLACE MODEL m USING decision_tree OPTIONS (max_depth = 2)
AS SELECT day, if(day < DATE '2024-01-11', 100, if(weekday(day) >= 5, 5, 0)) AS label
FROM (SELECT DATE '2024-01-01' + id::INT AS day FROM range(70));
SELECT condition FROM TREES(MODEL m) WHERE feature IS NOT NULL;
--> day <= DATE '2024-01-10'
--> weekday(day) <= 4.5 OR weekday(day) IS NULL

CREATE OR REPLACE MODEL m USING decision_tree OPTIONS (max_depth = 1)
AS SELECT TIMESTAMP '2024-01-01 00:00:00' + id * INTERVAL 1 HOUR AS seen, id < 30 AS label FROM range(100);
SELECT condition FROM TREES(MODEL m) WHERE depth = 0;
--> seen <= TIMESTAMP '2024-01-02 05:30:00'

CREATE OR REPLACE MODEL m USING decision_tree OPTIONS (max_depth = 1)
AS SELECT array(id % 3, id % 10) AS v, id % 10 < 3 AS label FROM range(90);
SELECT feature, condition FROM TREES(MODEL m) WHERE depth = 0;
--> v|v[1] <= 2.5

-- With several classes, a boosted tree serves one of them. Another tree serves all, and a node shows its commonest.
CREATE VIEW grades AS SELECT id % 8 AS x, if(id % 8 < 4, 'a', if(id % 8 < 7, 'b', 'c')) AS label FROM range(80);
CREATE OR REPLACE MODEL m USING gbt OPTIONS (num_trees = 2) AS SELECT * FROM grades;
SELECT array_join(array_agg(class), '') FROM (SELECT class FROM TREES(MODEL m) WHERE node = 0 ORDER BY tree);
--> abcabc

CREATE OR REPLACE MODEL m USING decision_tree OPTIONS (max_depth = 1, impurity = 'entropy') AS SELECT * FROM grades;
SELECT node, class, value, round(gain / cover, 9) FROM TREES(MODEL m);
--> 0|a|0.5|1
--> 1|a|1|NULL
--> 2|b|0.75|NULL
SELECT prediction, probabilities['a'], probabilities['c'] FROM PREDICT(MODEL m, (SELECT 7 AS x));
--> b|0|0.25

-- A forest is judged on the rows that each tree left out.
CREATE MODEL woods USING random_forest OPTIONS (numTrees = 25) AS SELECT * FROM grades;
-- notice random_forest, held-out rows
SELECT dataset, row_count, accuracy FROM EVALUATE(MODEL woods);
--> validation|80|1
SELECT count(DISTINCT tree), (SELECT count(validation_loss) FROM TRAINING_HISTORY(MODEL woods)) FROM TREES(MODEL woods);
--> 25|25

CREATE OR REPLACE MODEL woods USING random_forest TRANSFORM (hashing_tf(tokenize(note)) AS words) OPTIONS (num_trees = 10)
AS SELECT concat('w', id % 7, if(id % 3 = 0, ' rats', '')) AS note, id % 3 = 0 AS label FROM range(210);
SELECT prediction FROM PREDICT(MODEL woods, (SELECT * FROM VALUES ('Rats w1 and more'), ('w1'), (NULL) AS t(note)));
--> t
--> f
--> f

CREATE MODEL bad USING decision_tree OPTIONS (num_trees = 5) AS SELECT * FROM grades;
-- error 22023: decision_tree, num_trees
CREATE MODEL bad USING random_forest OPTIONS (impurity = 'variance') AS SELECT * FROM grades;
-- error 22023: variance, classification, gini
CREATE MODEL bad USING random_forest AS SELECT if(x = 3, 'Infinity'::DOUBLE, x) AS ratio, label FROM grades;
-- error 22003: ratio, infinite
