CREATE TEMPORARY TABLE sales AS SELECT * FROM VALUES ('n', 2023, 10), ('n', 2024, 20), ('s', 2024, 5), ('s', 2024, NULL), (NULL, 2023, 1) AS v(region, year, amount);

SELECT region, count(*), count(amount), sum(amount), avg(amount), min(amount), max(year) FROM sales GROUP BY region;
--~ n|2|2|30|15|10|2024
--~ s|2|1|5|5|5|2024
--~ NULL|1|1|1|1|1|2023
SELECT count(*), sum(amount), max(region) FROM sales WHERE false;
--> 0|NULL|NULL
SELECT region, count(*) FROM sales WHERE false GROUP BY region;
SELECT year % 2 AS odd, sum(amount) AS amount FROM sales GROUP BY odd HAVING amount > 11;
--> 0|25
SELECT upper(region) || '!', count(*) FROM sales WHERE region = 'n' GROUP BY upper(region);
--> N!|2
SELECT region, year, sum(amount) FROM sales WHERE region = 's' GROUP BY ALL;
--> s|2024|5
SELECT region, amount FROM sales GROUP BY region;
-- error 42803: amount, GROUP BY
SELECT * FROM sales WHERE sum(amount) > 1;
-- error 42803: HAVING
SELECT sum(max(amount)) FROM sales;
-- error 42803
SELECT count() FROM sales;
-- error 42883: count(*)

SELECT count(DISTINCT region), count(DISTINCT region, year), sum(DISTINCT year), sum(amount) FILTER (WHERE year = 2024) FROM sales;
--> 2|3|4047|25
SELECT sum(10 DIV (year - 2023)) FILTER (WHERE year <> 2023) FROM sales;
--> 30
SELECT year, string_agg(region, '' ORDER BY amount DESC), collect_list(amount ORDER BY amount) FROM sales GROUP BY year;
--~ 2023|n|{1,10}
--~ 2024|nss|{5,20}

-- Sums are exact past the range of a double, and refuse to wrap.
SELECT sum(v), min(v), max(v) FROM VALUES (9007199254740991), (9007199254740991), (3), (-9007199254740995) AS t(v);
--> 9007199254740990|-9007199254740995|9007199254740991
SELECT sum(v) FROM VALUES (9223372036854775807), (1) AS t(v);
-- error 22003
SELECT sum(0.1), avg(0.10) FROM range(1000);
--> 100.0|0.100000
SELECT v, count(*) FROM VALUES (0D), (-0D), ('NaN'::DOUBLE), ('NaN'::DOUBLE) AS t(v) GROUP BY v;
--~ 0|2
--~ NaN|2
SELECT count(*), count(DISTINCT m) FROM (SELECT DISTINCT m FROM VALUES (map(1, 2, 3, 4)), (map(3, 4, 1, 2)), (map(1, 2)) AS t(m));
--> 2|2
SELECT count(*), sum(n) FROM (SELECT concat('k', id % 700), id % 2, count(*) AS n FROM range(3000) GROUP BY 1, 2);
--> 700|3000

SELECT region, year, grouping(region), grouping_id(), sum(amount) FROM sales WHERE region IS NULL OR region = 's' GROUP BY ROLLUP (region, year);
--~ s|2024|0|0|5
--~ NULL|2023|0|0|1
--~ s|NULL|0|1|5
--~ NULL|NULL|0|1|1
--~ NULL|NULL|1|3|6
SELECT count(*) FROM (SELECT 1 FROM sales GROUP BY CUBE (region, year));
--> 10
SELECT year, max(year), count(*) FROM sales GROUP BY GROUPING SETS ((year), ()) HAVING grouping(year) = 1;
--> NULL|2024|5
SELECT region, count(*) FROM sales WHERE false GROUP BY region WITH ROLLUP;
--> NULL|0
SELECT 1 FROM (SELECT 1 a, 1 b, 1 c, 1 d, 1 e, 1 f, 1 g, 1 h, 1 i, 1 j, 1 k, 1 l, 1 m) GROUP BY CUBE (a, b, c, d, e, f, g, h, i, j, k, l, m);
-- error 54001: 4096

SELECT * FROM sales PIVOT (sum(amount) FOR year IN (2023, 2024 AS latest));
--~ n|10|20
--~ s|NULL|5
--~ NULL|1|NULL
-- columns region|2023|latest
SELECT * FROM (SELECT 'n' AS region, 1 AS spring, NULL AS summer, 2.5 AS fall) UNPIVOT (amount FOR season IN (spring, summer, fall AS autumn));
--> n|spring|1.0
--> n|autumn|2.5

-- Window frames.
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), count(*) OVER (ORDER BY id DIV 2), max(id) OVER () FROM range(4);
--> 0|1|2|3
--> 1|3|2|3
--> 2|6|4|3
--> 3|5|4|3
SELECT v, collect_list(v) OVER (ORDER BY v DESC RANGE BETWEEN 2 PRECEDING AND CURRENT ROW), count(*) OVER (ORDER BY v GROUPS 1 PRECEDING)
FROM VALUES (1), (3), (3), (6), (NULL) AS t(v);
--~ 6|{6}|3
--~ 3|{3,3}|3
--~ 3|{3,3}|3
--~ 1|{3,3,1}|2
--~ NULL|{}|1
SELECT count(*) OVER (ORDER BY d RANGE INTERVAL 1 MONTH PRECEDING) FROM VALUES (DATE '2024-01-31'), (DATE '2024-02-29'), (DATE '2024-03-31') AS t(d);
--> 1
--> 2
--> 2
SELECT count(*) FROM (
  SELECT id, sum(id) OVER w AS total, first(id) OVER w AS low, last(id) OVER w AS high FROM range(300) WINDOW w AS (ORDER BY id ROWS BETWEEN 70 PRECEDING AND 9 FOLLOWING)
) WHERE low = greatest(0, id - 70) AND high = least(299, id + 9) AND total = (low + high) * (high - low + 1) / 2;
--> 300
SELECT region, sum(amount) / sum(sum(amount)) OVER () AS share FROM sales WHERE region IS NOT NULL AND year = 2024 GROUP BY region QUALIFY rank() OVER (ORDER BY share) = 1;
--> s|0.2
SELECT count(*) OVER () AS n, sum(n) OVER () FROM range(3) LIMIT 1;
--> 3|9
SELECT region, sum(amount) AS total FROM sales GROUP BY region QUALIFY rank() OVER (ORDER BY total DESC) = 1;
--> n|30
SELECT * FROM sales WHERE row_number() OVER () = 1;
-- error 42P20: QUALIFY
SELECT rank() FROM sales;
-- error 42P20: OVER
SELECT sum(amount) OVER (ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW) FROM sales;
-- error 42P20

-- Keys that seldom repeat are partitioned without being reduced first.
SELECT count(*), sum(n), sum(total), count(key), max(n) FROM (
  SELECT nullif(id % 61, 0) AS key, count(*) AS n, sum(id) FILTER (WHERE id % 2 = 0) AS total FROM range(200) GROUP BY 1);
--> 61|200|9900|60|4
SELECT concat('k', id % 70) AS key, id % 2 = 0, avg(id), min(id) FROM range(200) WHERE id <> 2 GROUP BY 1, 2 ORDER BY 4 LIMIT 3;
--> k0|t|70|0
--> k1|f|71|1
--> k3|f|73|3
