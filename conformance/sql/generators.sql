-- Functions that turn one row into many.
-- Most expected rows come from Spark 4 and PostgreSQL 15.

SELECT id, x FROM VALUES (1, array(7, NULL)), (2, array()), (3, NULL) AS t(id, a) LATERAL VIEW explode(a) e AS x;
--> 1|7
--> 1|NULL
SELECT id, explode_outer(a) FROM VALUES (1, array(7)), (2, array()), (3, NULL) AS t(id, a);
--> 1|7
--> 2|NULL
--> 3|NULL
SELECT key, value FROM explode(map('a', 1, 'b', NULL));
--> a|1
--> b|NULL
SELECT pos, col FROM posexplode(array('x', 'y'));
--> 0|x
--> 1|y
SELECT id, posexplode_outer(m) FROM VALUES (1, map('a', 5)), (2, NULL) AS t(id, m);
--> 1|0|a|5
--> 2|NULL|NULL|NULL
SELECT n, s FROM inline(array(named_struct('n', 1, 's', 'a'), NULL));
--> 1|a
--> NULL|NULL
SELECT id, inline_outer(a) FROM VALUES (1, array(struct(1, 'a'))), (2, NULL) AS t(id, a);
--> 1|1|a
--> 2|NULL|NULL
SELECT col0, col1 FROM stack(3, 1, 'a', NULL, 'b', 3);
--> 1|a
--> NULL|b
--> 3|NULL
SELECT stack(0, 1);
-- error 22023
SELECT explode(1);
-- error 42883

-- A series is made as it is read.
SELECT * FROM generate_series(1, 9000000000000) LIMIT 2;
--> 1
--> 2
SELECT * FROM generate_series(DATE '2024-02-28', DATE '2024-03-01', INTERVAL 2 DAYS);
--> 2024-02-28
--> 2024-03-01
SELECT count(*) FROM generate_series(DATE '2024-01-31', DATE '2024-12-01', INTERVAL '1 month -29 days');
-- error 22023: step

-- PostgreSQL's generators.
SET dialect = 'postgres';
SELECT * FROM unnest(ARRAY[1, 2], ARRAY['a'], NULL::int[]) AS t(n, s, z);
--> 1|a|NULL
--> 2|NULL|NULL
SELECT unnest(ARRAY[[1, 2], [3, 4]]);
--> 1
--> 2
--> 3
--> 4
SELECT generate_subscripts(ARRAY['a', 'b', 'c'], 1, true);
--> 3
--> 2
--> 1
SELECT * FROM generate_series(5, 1, -2);
--> 5
--> 3
--> 1
SELECT count(*) FROM generate_series(2, 1);
--> 0
SELECT count(*) FROM generate_series(1, NULL);
--> 0
SELECT * FROM generate_series(0.5, 1.2, 0.3);
--> 0.5
--> 0.8
--> 1.1
SELECT * FROM generate_series(2147483646, 2147483647);
--> 2147483646
--> 2147483647
SELECT * FROM generate_series(1, 2, 0);
-- error 22023
SELECT * FROM generate_series(TIMESTAMP '2023-01-31', '2023-04-01', '1 month');
--> 2023-01-31 00:00:00
--> 2023-02-28 00:00:00
--> 2023-03-28 00:00:00
SELECT * FROM generate_series(DATE '2024-02-28', DATE '2024-03-01', INTERVAL '1 day');
--> 2024-02-28 00:00:00+00
--> 2024-02-29 00:00:00+00
--> 2024-03-01 00:00:00+00
SELECT n, m FROM generate_series(1, 2) AS a(n), generate_series(n, 2) AS b(m);
--> 1|1
--> 1|2
--> 2|2
