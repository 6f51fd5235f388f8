-- The expected rows are those of Spark 4.
CREATE TEMPORARY VIEW t AS SELECT *
FROM VALUES (1, 'a', 10, 'p'), (2, 'a', 20, NULL), (3, 'a', 20, 'q'), (4, 'a', 30, NULL), (5, 'a', 40, 'r'),
  (6, 'b', NULL, NULL), (7, 'c', 5, 's'), (8, 'c', NULL, 't') AS t(id, g, n, s);

-- Ranks
SELECT id, rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w
FROM t
WINDOW w AS (PARTITION BY g ORDER BY n) ORDER BY id;
--> 1|1|1|0|0.2
--> 2|2|2|0.25|0.6
--> 3|2|2|0.25|0.6
--> 4|4|3|0.75|0.8
--> 5|5|4|1|1
--> 6|1|1|0|1
--> 7|2|2|1|1
--> 8|1|1|0|0.5
SELECT id, row_number() OVER w, ntile(1) OVER w, ntile(3) OVER w, ntile(100) OVER w
FROM t
WINDOW w AS (PARTITION BY g ORDER BY id DESC) ORDER BY id;
--> 1|5|1|3|5
--> 2|4|1|2|4
--> 3|3|1|2|3
--> 4|2|1|1|2
--> 5|1|1|1|1
--> 6|1|1|1|1
--> 7|2|1|2|2
--> 8|1|1|1|1
SELECT ntile(0) OVER (ORDER BY id) FROM t;
-- error 22023
SELECT rank() OVER (ORDER BY id) FROM t WHERE id > 8;

-- A default stands in for a missing row, and not for a NULL value.
SELECT id, lag(s) OVER w, lag(s, 1, '-') OVER w, lead(n, 2, id) OVER w, lag(s, -1) OVER w, lead(s, 0) OVER w
FROM t
WINDOW w AS (PARTITION BY g ORDER BY id) ORDER BY id;
--> 1|NULL|-|20|NULL|p
--> 2|p|p|30|q|NULL
--> 3|NULL|NULL|40|NULL|q
--> 4|q|q|4|r|NULL
--> 5|NULL|NULL|5|NULL|r
--> 6|NULL|-|6|NULL|NULL
--> 7|NULL|-|7|t|s
--> 8|s|s|8|NULL|t
SELECT id, lag(s) IGNORE NULLS OVER w, lead(s, 2, '-') IGNORE NULLS OVER w, lag(s, 0) IGNORE NULLS OVER w
FROM t
WINDOW w AS (PARTITION BY g ORDER BY id) ORDER BY id;
--> 1|NULL|r|p
--> 2|p|r|NULL
--> 3|p|-|q
--> 4|q|-|NULL
--> 5|q|-|r
--> 6|NULL|-|NULL
--> 7|NULL|-|s
--> 8|s|-|t
SELECT id, lead(array(id), 1, array(0)) OVER w, lag(id, 2147483647) OVER w
FROM t WHERE id < 3
WINDOW w AS (ORDER BY id) ORDER BY id;
--> 1|{2}|NULL
--> 2|{0}|NULL

-- Values from the frame
SELECT id, nth_value(s, 2) OVER w, nth_value(s, 2) IGNORE NULLS OVER w, first_value(s) IGNORE NULLS OVER w,
  last_value(s) OVER w
FROM t
WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) ORDER BY id;
--> 1|NULL|NULL|p|NULL
--> 2|NULL|q|p|q
--> 3|q|NULL|q|NULL
--> 4|NULL|r|q|r
--> 5|r|NULL|r|r
--> 6|NULL|NULL|NULL|NULL
--> 7|t|t|s|t
--> 8|t|t|s|t
SELECT id, nth_value(id, 1) OVER w, first_value(id) OVER w, collect_list(id) OVER w, round(stddev(id) OVER w, 3)
FROM t
WINDOW w AS (PARTITION BY g ORDER BY id ROWS BETWEEN 2 FOLLOWING AND 3 FOLLOWING) ORDER BY id;
--> 1|3|3|{3,4}|0.707
--> 2|4|4|{4,5}|0.707
--> 3|5|5|{5}|NULL
--> 4|NULL|NULL|{}|NULL
--> 5|NULL|NULL|{}|NULL
--> 6|NULL|NULL|{}|NULL
--> 7|NULL|NULL|{}|NULL
--> 8|NULL|NULL|{}|NULL
SELECT id, last_value(s) IGNORE NULLS OVER w, max_by(id, n) OVER w, bit_or(id) OVER w
FROM t
WINDOW w AS (PARTITION BY g ORDER BY id) ORDER BY id;
--> 1|p|1|1
--> 2|p|2|3
--> 3|q|3|3
--> 4|q|4|7
--> 5|r|5|7
--> 6|NULL|NULL|6
--> 7|s|7|7
--> 8|t|7|15
SELECT nth_value(s, 0) OVER (ORDER BY id) FROM t;
-- error 22023
