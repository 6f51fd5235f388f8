-- The expected rows are those of PostgreSQL 15.
SET dialect = postgres;
CREATE TEMPORARY VIEW t AS SELECT *
FROM (VALUES (1, 'a', 4, 'x'), (2, 'a', NULL, NULL), (3, 'a', 7, 'y"'),
  (4, 'b', 2, 'z'), (5, 'b', 9, 'z'), (6, 'c', NULL, NULL)) AS t(id, g, n, s);
SELECT g, array_agg(n ORDER BY id DESC), json_agg(s ORDER BY id), string_agg(s, id::text ORDER BY id),
  string_agg(s, NULL ORDER BY id)
FROM t GROUP BY g ORDER BY g;
--> a|{7,NULL,4}|["x", null, "y\""]|x3y"|xy"
--> b|{9,2}|["z", "z"]|z5z|zz
--> c|{NULL}|[null]|NULL|NULL
SELECT array_agg(n), json_agg(n), string_agg(s, ','), regr_count(n, id), mode() WITHIN GROUP (ORDER BY n)
FROM t WHERE id > 9;
--> NULL|NULL|NULL|0|NULL
SELECT array_agg(DISTINCT s ORDER BY s) FROM t;
--> {x,"y\"",z,NULL}
SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY n) / 3, percentile_disc(ARRAY[0, 0.6]) WITHIN GROUP (ORDER BY s),
  percentile_cont(0.3) WITHIN GROUP (ORDER BY n)
FROM t;
--> 1|{x,z}|3.8
SELECT mode() WITHIN GROUP (ORDER BY n), mode() WITHIN GROUP (ORDER BY n DESC), mode() WITHIN GROUP (ORDER BY s)
FROM t;
--> 2|9|z
SELECT corr(id, 1), regr_r2(1, id), regr_slope(id, 1) FROM t;
--> NULL|1|NULL
SELECT avg(x), percentile_cont(0.5) WITHIN GROUP (ORDER BY x)
FROM (VALUES (INTERVAL '1 month'), (INTERVAL '2 months')) AS v(x);
--> 1 mon 15 days|1 mon 15 days

-- Offsets may differ from row to row.
SELECT id, lag(id, n / 3) OVER w, lead(id, 1, 0.5) OVER w = 0.5, nth_value(id, n) OVER w, ntile(NULL) OVER w
FROM t
WINDOW w AS (ORDER BY id) ORDER BY id;
--> 1|NULL|f|NULL|NULL
--> 2|NULL|f|NULL|NULL
--> 3|1|f|NULL|NULL
--> 4|4|f|2|NULL
--> 5|2|f|NULL|NULL
--> 6|NULL|t|NULL|NULL

-- Sums of BIGINT and means of integers are NUMERIC.
CREATE TEMPORARY VIEW b AS SELECT n::bigint AS n, n AS i FROM (VALUES (2), (3)) AS v(n);
SELECT round(n / sum(n) OVER (), 4), i / sum(i) OVER () FROM b ORDER BY n;
--> 0.4000|0
--> 0.6000|0
SELECT avg(i), round(avg(i)), avg(n)::int, sum(n + 9223372036854775800) FROM b;
--> 2.5000000000000000|3|3|18446744073709551605
-- A wide whole number does not push out the places of the value that it is mixed with.
SELECT round(CASE WHEN count(*) > 5 THEN sum(n) ELSE avg(n) END, 2), round(least(sum(n), 0.25), 2),
  round((ARRAY[sum(n), 0.25])[2], 2)
FROM b;
--> 2.50|0.25|0.25
SELECT round(x, 2) FROM (SELECT sum(n) AS x FROM b UNION ALL SELECT 0.25) AS u ORDER BY 1;
--> 0.25
--> 5.00
CREATE TABLE small (x numeric);
INSERT INTO small VALUES (0.0000123);
SELECT round(x * x, 14), round(x * x + x * x + 1, 14), round(x * 1000000000000, 1) FROM small;
--> 0.00000000015129|1.00000000030258|12300000.0

SELECT string_agg(DISTINCT x, ','), array_agg(DISTINCT x), json_agg(DISTINCT x)
FROM (VALUES ('b'), (NULL), ('a'), ('b')) AS v(x);
--> a,b|{a,b,NULL}|["a", "b", null]
