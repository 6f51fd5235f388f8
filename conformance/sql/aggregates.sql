-- The expected rows are those of Spark 4.
CREATE TEMPORARY VIEW t AS SELECT *
FROM VALUES (1, 'a', 4, 'x', true), (2, 'a', NULL, NULL, NULL), (3, 'a', 7, 'y', false), (4, 'b', NULL, NULL, NULL),
  (5, 'b', -3, 'é', true), (6, 'b', -3, 'é', true), (7, 'c', NULL, NULL, NULL) AS t(id, g, n, s, b);

-- Conditions and bits
SELECT g, count_if(b), bool_and(b), bool_or(b), every(n > 0), some(n > 5) FROM t GROUP BY g ORDER BY g;
--> a|1|f|t|t|t
--> b|2|t|t|f|f
--> c|0|NULL|NULL|NULL|NULL
SELECT count_if(b), bool_and(b), bit_or(n), first(n), max_by(s, n), collect_list(n), collect_set(n), listagg(s)
FROM t WHERE id > 9;
--> 0|NULL|NULL|NULL|NULL|{}|{}|NULL
SELECT g, bit_and(n), bit_or(n), bit_xor(n) FROM t GROUP BY g ORDER BY g;
--> a|4|7|3
--> b|-3|-3|0
--> c|NULL|NULL|NULL
SELECT bit_and(x), bit_or(x), bit_xor(x)
FROM VALUES (9223372036854775807), (-4294967297), (4611686018427387905) AS v(x);
--> 4611686018427387905|-1|-4611686014132420607
SELECT bool_and(n) FROM t;
-- error 42883
SELECT bit_or(1.5);
-- error 42883

-- Values from one row
SELECT g, first(n), first(n, true), last(n), last(n) IGNORE NULLS, any_value(s, true) FROM t GROUP BY g ORDER BY g;
--> a|4|4|7|7|x
--> b|NULL|-3|-3|-3|é
--> c|NULL|NULL|NULL|NULL|NULL
SELECT first(n, b) FROM t;
-- error 22023
SELECT g, min_by(id, n), max_by(s, n), max_by(n, id), min_by(array(id), s) FROM t GROUP BY g ORDER BY g;
--> a|1|y|7|{1}
--> b|6|é|-3|{6}
--> c|NULL|NULL|NULL|NULL
SELECT max_by(k, x), min_by(k, x)
FROM VALUES ('one', 1D), ('nan', double('NaN')), ('inf', double('Infinity')) AS v(k, x);
--> nan|one
SELECT first(id), last(id), max_by(id, id % 100), min_by(id, abs(id - 200)), bit_xor(id), count_if(id % 3 = 0)
FROM range(301);
--> 0|300|299|200|300|101

-- Totals
SELECT try_sum(x), try_avg(x) > 0 FROM VALUES (9223372036854775807), (1) AS v(x);
--> NULL|t
SELECT sum(x) FROM VALUES (9223372036854775807), (1) AS v(x);
-- error 22003
SELECT try_sum(x), try_avg(x) FROM VALUES (99999999999999999999999999999999999999), (1) AS v(x);
--> NULL|NULL
SELECT try_sum(x), try_avg(x) FROM VALUES (1.25), (NULL), (2.50) AS v(x);
--> 3.75|1.875000
SELECT avg(x) = INTERVAL 2 MONTHS FROM VALUES (INTERVAL 1 MONTH), (INTERVAL 2 MONTHS) AS v(x);
--> t

-- Lists
SELECT g, collect_list(n), array_agg(s), collect_set(s) FROM t GROUP BY g ORDER BY g;
--> a|{4,7}|{x,y}|{x,y}
--> b|{-3,-3}|{é,é}|{é}
--> c|{}|{}|{}
SELECT collect_set(x) FROM VALUES (array(1, NULL)), (array(1, NULL)) AS v(x);
--> {{1,NULL}}
SELECT g, listagg(s), string_agg(s, ', '), listagg(DISTINCT s, '-') WITHIN GROUP (ORDER BY s DESC)
FROM t GROUP BY g ORDER BY g;
--> a|xy|x, y|y-x
--> b|éé|é, é|é
--> c|NULL|NULL|NULL
SELECT listagg(x, X'00') FROM VALUES (X'01'), (NULL), (X'FF') AS v(x);
--> \x0100ff
SELECT listagg(x, ',') FROM VALUES (''), (''), ('a') AS v(x);
--> ,,a
