-- The expected rows are those of Spark 4.
CREATE TEMPORARY VIEW t AS SELECT *
FROM VALUES ('a', 1, 2.5), ('a', 2, 4.0), ('a', 4, 3.5), ('a', 9, 11.0), ('a', NULL, 1.0), ('one', 5, 1.0),
  ('flat', 3, 1.0), ('flat', 3, 2.0), ('none', NULL, NULL) AS t(g, x, y);

-- Moments
SELECT g, round(variance(x), 9), round(var_pop(x), 9), round(stddev(x), 9), round(stddev_pop(x), 9),
  round(skewness(x), 9), round(kurtosis(x), 9)
FROM t GROUP BY g ORDER BY g;
--> a|12.666666667|9.5|3.559026084|3.082207001|0.768417258|-1
--> flat|0|0|0|0|NULL|NULL
--> none|NULL|NULL|NULL|NULL|NULL|NULL
--> one|NULL|0|NULL|0|NULL|NULL

-- A large mean must not swamp the spread.
SELECT round(var_samp(1e12 + id % 3), 3), round(kurtosis(1e9 + id % 3), 3) FROM range(300);
--> 0.669|-1.5
SELECT var_pop(x), stddev(x) FROM VALUES (1D), (double('Infinity')) AS v(x);
--> NaN|NaN

-- Pairs
SELECT round(corr(y, x), 9), round(covar_pop(y, x), 9), round(covar_samp(y, x), 9) FROM t WHERE g = 'a';
--> 0.952568039|9.875|13.166666667
SELECT g, regr_count(y, x), round(regr_slope(y, x), 9), round(regr_intercept(y, x), 9), round(regr_r2(y, x), 9),
  round(regr_r2(x, y), 9)
FROM t GROUP BY g ORDER BY g;
--> a|4|1.039473684|1.092105263|0.907385868|0.907385868
--> flat|2|NULL|NULL|NULL|1
--> none|0|NULL|NULL|NULL|NULL
--> one|1|NULL|NULL|NULL|NULL
SELECT round(regr_avgx(y, x), 6), round(regr_avgy(double(y), x), 6), round(regr_sxx(y, x), 6),
  round(regr_syy(y, x), 6), round(regr_sxy(y, x), 6)
FROM t WHERE g = 'a';
--> 4|5.25|38|45.25|39.5

-- Percentiles
SELECT g, median(x), percentile(x, array(0, 0.25, 1)), percentile_approx(x, 0.5),
  approx_percentile(y, array(0.2, 0.9), 100)
FROM t GROUP BY g ORDER BY g;
--> a|3|{1,1.75,9}|2|{1.0,11.0}
--> flat|3|{3,3,3}|3|{1.0,2.0}
--> none|NULL|NULL|NULL|NULL
--> one|5|{5,5,5}|5|{1.0,1.0}
SELECT percentile(x, array(0, 0.5, 0.75, 1), f) FROM VALUES (1, 0), (10, 3), (20, 1), (40, 2), (50, 0) AS v(x, f);
--> {10,15,35,40}
SELECT percentile(1, 0.5, 0);
--> NULL
SELECT percentile(x, 0.5, -x) FROM t;
-- error 22023
SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x DESC), percentile_disc(0.25) WITHIN GROUP (ORDER BY x DESC)
FROM t;
--> 4.5|5
SELECT percentile(x, array(0, 0.5, 1)) FROM VALUES (double('NaN')), (2D), (double('-Infinity')) AS v(x);
--> {-Infinity,2,NaN}
SELECT percentile_approx(d, 0.5) FROM VALUES (DATE '2024-03-01'), (DATE '2023-01-05'), (DATE '2025-07-09') AS v(d);
--> 2024-03-01
SELECT median(x) = INTERVAL 90 MINUTES FROM VALUES (INTERVAL 1 HOUR), (INTERVAL 2 HOURS) AS v(x);
--> t
SELECT id % 2 AS k, median(id * 7919 % 101) FROM range(300) GROUP BY 1 ORDER BY 1;
--> 0|50
--> 1|49.5
SELECT percentile(x, 1.5) FROM t;
-- error 22003
SELECT percentile(x, y) FROM t;
-- error 22023
SELECT percentile_approx(x, 0.5, 0) FROM t;
-- error 22023

-- Frequencies
SELECT mode(x), mode(g), mode() WITHIN GROUP (ORDER BY y) FROM t;
--> 3|a|1.0
SELECT approx_count_distinct(x), approx_count_distinct(g, 0.01), approx_count_distinct(NULL) FROM t;
--> 6|4|0
SELECT approx_count_distinct(id, 0.01) BETWEEN 290 AND 310 FROM range(300);
--> t
SELECT histogram_numeric(x, 3) FROM VALUES (1D), (2D), (10D), (30D), (33D), (NULL) AS v(x);
--> {"{\"x\":1.5,\"y\":2}","{\"x\":10,\"y\":1}","{\"x\":31.5,\"y\":2}"}
SELECT histogram_numeric(x, 1) FROM t;
-- error 22023
