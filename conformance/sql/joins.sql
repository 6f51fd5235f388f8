CREATE TEMPORARY TABLE l AS SELECT * FROM VALUES (1, 'a'), (2, 'b'), (2, 'c'), (NULL, 'd'), (5, 'e') AS v(k, x);
CREATE TEMPORARY TABLE r AS SELECT * FROM VALUES (2L, 'p'), (2, 'q'), (3, 'r'), (NULL, 's') AS v(k, y);
CREATE TEMPORARY TABLE nothing (k INT, z STRING);

SELECT x, y FROM l JOIN r ON l.k = r.k;
--~ b|p
--~ b|q
--~ c|p
--~ c|q
SELECT x, y FROM l JOIN r ON l.k <=> r.k AND x > 'c';
--~ d|s

-- A left join keeps the order of its left side, and a condition in ON never removes a left row.
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k AND y = 'q' AND x <> 'c';
--> a|NULL
--> b|q
--> c|NULL
--> d|NULL
--> e|NULL
SELECT x FROM l LEFT JOIN r USING (k) WHERE y IS NULL;
--> a
--> d
--> e
SELECT * FROM l RIGHT JOIN r USING (k) WHERE y > 'q';
--~ 3|NULL|r
--~ NULL|NULL|s
SELECT k, l.k, r.k FROM l FULL JOIN r USING (k) WHERE k IS DISTINCT FROM 2;
--~ 1|1|NULL
--~ 5|5|NULL
--~ 3|NULL|3
--~ NULL|NULL|NULL
--~ NULL|NULL|NULL
SELECT count(*), count(x), count(y) FROM l FULL JOIN r ON l.k > r.k;
--> 8|7|4
SELECT * FROM l NATURAL JOIN r LIMIT 0;
-- columns k|x|y
SELECT x FROM l LEFT SEMI JOIN r ON l.k = r.k;
--> b
--> c
SELECT x FROM l ANTI JOIN r ON l.k < r.k;
--> d
--> e
SELECT y FROM l SEMI JOIN r ON l.k = r.k;
-- error 42703
SELECT * FROM l JOIN r USING (x);
-- error 42703: right side

-- An empty side.
SELECT (SELECT count(*) FROM l, nothing), (SELECT count(*) FROM l LEFT JOIN nothing USING (k)), (SELECT count(*) FROM nothing FULL JOIN l USING (k));
--> 0|5|5

-- Keys that are equal in value and differ in form.
SELECT count(*) FROM VALUES (0D), ('NaN'::DOUBLE) a(v) JOIN VALUES (-0D), ('NaN'::DOUBLE) b(v) USING (v);
--> 2
SELECT v FROM VALUES (9007199254740993), (7) a(v) JOIN VALUES (9007199254740992), (9007199254740993), (7) b(v) USING (v);
--~ 9007199254740993
--~ 7
SELECT a.v FROM VALUES (1.50), (2.25) a(v) JOIN VALUES (1.5), (2.3) b(v) ON a.v = b.v;
--> 1.50
SELECT count(*) FROM VALUES (INTERVAL 1 MONTH, map(1, 2, 3, 4)) a(i, m) JOIN VALUES (INTERVAL 30 DAYS, map(3, 4, 1, 2)) b(i, m) USING (i, m);
--> 1

-- LATERAL.
SELECT x, best FROM l, LATERAL (SELECT y AS best FROM r WHERE r.k >= l.k ORDER BY y DESC LIMIT 1);
--~ a|r
--~ b|r
--~ c|r
SELECT x, n FROM l LEFT JOIN LATERAL (SELECT count(*) AS n FROM r WHERE r.k = l.k) ON n > 0 WHERE x < 'c';
--> a|NULL
--> b|2
SELECT x, pos, item FROM l LATERAL VIEW OUTER posexplode(if(k = 1, array(7, 8), array())) e AS pos, item WHERE x < 'c';
--> a|0|7
--> a|1|8
--> b|NULL|NULL
SELECT x, n, place FROM l, generate_series(4, k) WITH ORDINALITY AS s(n, place);
--> e|4|1
--> e|5|2
SELECT * FROM l RIGHT JOIN LATERAL (SELECT l.k) ON true;
-- error 0A000: LATERAL RIGHT

-- More pairs than one batch holds.
SELECT count(*), sum(a.id * b.id) FROM range(300) a JOIN range(200) b ON a.id % 3 = b.id % 3;
--> 20000|297498400
