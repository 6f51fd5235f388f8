CREATE TEMPORARY TABLE t AS SELECT id, id % 100 AS customer, id % 10 = 0 AS rare, id * 2.0 AS twice, if(id < 500, NULL, 'x') AS note FROM range(2000);

-- The expected rows come from this engine. They are here to show that no route, and no later change, alters them.
SELECT count(*), sum(id) FROM t TABLESAMPLE (25 PERCENT) REPEATABLE (7);
--> 506|518094
SELECT split, count(*), sum(id) FROM RANDOM_SPLIT(TABLE t, weights => array(3, 1), seed => 7) GROUP BY split ORDER BY split;
--> 0|1486|1480678
--> 1|514|518322
SELECT sum(id) FROM t WHERE rand(7) < 0.5;
--> 977647

SELECT count(*), count(DISTINCT id), max(id) > 100 FROM t TABLESAMPLE (30 ROWS);
--> 30|30|t
SELECT (SELECT count(*) FROM t TABLESAMPLE (0 PERCENT)), (SELECT count(*) FROM t AS s TABLESAMPLE BERNOULLI (100));
--> 0|2000
SELECT * FROM t TABLESAMPLE (101 PERCENT);
-- error 22023
SELECT count(*) FROM (SELECT rand() AS r, r AS again FROM t QUALIFY r = again) WHERE r = again;
--> 2000

-- A split of a sample with the same seed is still a fair split.
SELECT abs(avg(split) - 0.5) < 0.1 FROM RANDOM_SPLIT((SELECT * FROM t TABLESAMPLE (25 PERCENT) REPEATABLE (7)), weights => array(1, 1), seed => 7);
--> t
SELECT rare, split, count(*) FROM RANDOM_SPLIT(t, weights => array(0.75, 0.25), seed => 1, stratify => 'rare') GROUP BY ALL;
--~ f|0|1350
--~ f|1|450
--~ t|0|150
--~ t|1|50
SELECT id FROM RANDOM_SPLIT(t, weights => array(1, 1), stratify => 'rare') LIMIT 2;
--> 0
--> 1
SELECT count(*) FROM (
  SELECT customer, split FROM RANDOM_SPLIT(t, weights => array(1, 1), seed => 3, key => 'customer')
  UNION SELECT customer, split FROM RANDOM_SPLIT((SELECT * FROM t ORDER BY id DESC), weights => array(1, 1), seed => 3, key => 'customer'));
--> 100
SELECT rare, split, count(DISTINCT customer) FROM RANDOM_SPLIT(t, weights => array(4, 1), seed => 3, key => 'customer', stratify => 'rare') GROUP BY ALL;
--~ f|0|72
--~ f|1|18
--~ t|0|8
--~ t|1|2
SELECT * FROM RANDOM_SPLIT(t, weights => array(1, -1));
-- error 22023: weights
SELECT * FROM RANDOM_SPLIT(t, weights => array(1, 1), stratify => 'rair');
-- error 42703: rare
SELECT * FROM RANDOM_SPLIT(t, weight => array(1, 1));
-- error 22023: weights

SELECT * EXCEPT (stddev), round(stddev, 3) FROM SUMMARIZE(SELECT customer, rare, note FROM t);
--> customer|bigint|2000|0|100|49.5|0|24.75|49.5|74.25|99|28.873
--> rare|boolean|2000|0|2|NULL|false|NULL|NULL|NULL|true|NULL
--> note|string|1500|500|1|NULL|x|NULL|NULL|NULL|x|NULL
SELECT x, y, round(correlation, 9) FROM CORRELATIONS(SELECT id, -twice AS down, note FROM t);
--> id|id|1
--> id|down|-1
--> down|id|-1
--> down|down|1
