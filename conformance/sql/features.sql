-- Equal values of different types are one category.
SELECT as_category(1), as_category(1.0), as_category(1D), as_category(1::REAL), as_category(-0D), as_category(100.00);
--> 1|1|1|1|0|100
SELECT as_category(0.10), as_category(0.1D), as_category(0.1::REAL), as_category(-0.00000015), as_category(-1.5e-7);
--> 0.1|0.1|0.1|-0.00000015|-0.00000015
SELECT as_category(1152921504606846976), as_category(pow(2, 60)), as_category(1.5e22), as_category(1e300);
--> 1152921504606846976|1152921504606846976|15000000000000000000000|1e+300
SELECT as_category(DATE '2024-03-01'), as_category(TIMESTAMP '2024-03-01 00:00:00'), as_category(TIMESTAMP '2024-03-01 00:00:00.5');
--> 2024-03-01|2024-03-01|2024-03-01 00:00:00.5
SELECT as_category(NULL), as_category(true), as_category(double('nan')), as_category('Tea');
--> NULL|true|NaN|Tea
SELECT as_category(array(1));
-- error 42883: as_category

SELECT x, bucketize(x, array(0, 1.5, 3)), binarize(x, 1.5), binarize(x)
FROM VALUES (0D), (1.5), (3), (NULL), (double('nan')) AS t(x);
--> 0|0|0|0
--> 1.5|1|0|1
--> 3|1|1|1
--> NULL|NULL|NULL|NULL
--> NaN|NULL|0|0
SELECT sum(bucketize(id, array(double('-inf'), 10, 90, double('inf')))), sum(binarize(id, 89)), sum(binarize(id)) FROM range(100);
--> 100|10|99
SELECT bucketize(4, array(0, 3));
-- error 22003: outside, 0 to 3, inf
SELECT bucketize(1, array(0, 3, 3));
-- error 22023: greater than
SELECT bucketize(1, array(0, NULL));
-- error 22004: splits
SELECT bucketize(1, array(0, id)) FROM range(1);
-- error 22023: constant

-- Words.
SELECT tokenize(E' Hot\tTEA \n ÉCLAIR'), tokenize('  '), tokenize(NULL);
--> {hot,tea,éclair}|{}|NULL
SELECT remove_stop_words(array('The', 'tea', NULL, 'isn''t')), remove_stop_words(array('The', 'tea'), array('TEA')), remove_stop_words(NULL);
--> {tea,NULL}|{The}|NULL
SELECT ngrams(array('a', NULL, 'b', 'c'), 2), ngrams(array('a'), 2), ngrams(NULL, 2);
--> {"a b","b c"}|{}|NULL
SELECT ngrams(array('a'), 0);
-- error 22023: n-gram, from 1
SELECT ngrams(array_repeat(repeat('a', 100), 100000), 1000);
-- error 54000: longer

-- The slots are those of MLlib's HashingTF.
SELECT hashing_tf(array('a', 'b', 'c'), 10);
--> {"size":10,"indices":[5,7,8],"values":[1,1,1]}
SELECT hashing_tf(NULL), hashing_tf(array(NULL), 4), hashing_tf(array('a', 'b'), 1);
--> {"size":262144,"indices":[],"values":[]}|{"size":4,"indices":[],"values":[]}|{"size":1,"indices":[0],"values":[2]}
CREATE TABLE notes AS SELECT CASE id % 3 WHEN 0 THEN 'A the b a' WHEN 1 THEN 'of C' END AS note FROM range(99);
SELECT hashing_tf(remove_stop_words(tokenize(note), array('the', 'of')), 10)::STRING = hashing_tf(array('c'), 10)::STRING, count(*)
FROM notes GROUP BY 1;
--~ f|66
--~ t|33
SELECT hashing_tf(array('a'), 2.5);
-- error 22023: slots, whole number
SELECT hashing_tf('a b');
-- error 42883: hashing_tf

-- Functions that learn. A linear model passes their results on as they are, but for NULL.
SELECT standard_scale(1);
-- error 42: TRANSFORM
CREATE TABLE drinks AS SELECT *, coalesce(cups, length(drink) + 0.5) AS label FROM VALUES
  ('tea', 1, true), ('tea', 1, true), ('tea', 4, false), (NULL, 4, NULL), (NULL, 10, NULL), ('rum', NULL, NULL), ('milk', NULL, NULL), ('milk', NULL, NULL)
  AS t(drink, cups, hot);

CREATE MODEL coded USING linear_regression TRANSFORM (one_hot(drink) AS drink) AS SELECT * FROM drinks;
SELECT category FROM COEFFICIENTS(MODEL coded) WHERE feature = 'drink';
--> tea
--> milk
--> NULL
SELECT features.indices, features.values FROM FEATURIZE(MODEL coded, (SELECT * FROM VALUES ('milk'), (NULL), ('rum'), ('gin') AS t(drink)));
--> {1}|{1}
--> {2}|{1}
--> {}|{}
--> {0,1,2}|{0.375,0.25,0.25}
CREATE MODEL wide USING linear_regression TRANSFORM (one_hot(id) AS id) AS SELECT id, 1.5 AS label FROM range(300);
SELECT features FROM FEATURIZE(MODEL wide, (SELECT * FROM VALUES (99D), (0.5) AS t(id)));
--> {"size":300,"indices":[299],"values":[1]}
--> {"size":300,"indices":[],"values":[]}

CREATE MODEL filled USING linear_regression
TRANSFORM (impute(cups) AS a, impute(cups, 'median') AS b, impute(cups, 'MODE') AS c, length(impute(drink)) AS d, impute(hot) AS e,
  string_index(drink) + 1 AS f)
AS SELECT * FROM drinks;
SELECT features.values FROM FEATURIZE(MODEL filled, (SELECT * FROM VALUES (double('nan'), 'milk', NULL), (2.5, 'lemon', true) AS t(cups, drink, hot)));
--> {4,4,1,4,1,2}
--> {2.5,2.5,2.5,5,1,4}
SELECT features.values[3] FROM FEATURIZE(MODEL filled, (SELECT NULL AS cups, NULL AS drink, NULL AS hot));
--> 3
CREATE MODEL bad USING gbt TRANSFORM (impute(drink, 'mean') AS a) AS SELECT * FROM drinks;
-- error 22023: STRING, mode
CREATE MODEL bad USING gbt TRANSFORM (impute(cups, 'max') AS a) AS SELECT * FROM drinks;
-- error 22023: median, max

CREATE MODEL scaled USING linear_regression
TRANSFORM (standard_scale(x) AS a, min_max_scale(x) AS b, quantile_bucket(x, 3) AS c, min_max_scale(k) AS d, standard_scale(k) + 1 AS e)
AS SELECT x, 0.1D AS k, 1.5 AS label FROM VALUES (10D), (20), (30), (NULL) AS t(x);
SELECT features.values FROM FEATURIZE(MODEL scaled, (SELECT 50 AS x, 9 AS k));
--> {3,2,2,0.5,1}
CREATE MODEL bad USING gbt TRANSFORM (quantile_bucket(cups, 1) AS a) AS SELECT * FROM drinks;
-- error 22023: buckets, from 2
CREATE MODEL bad USING gbt TRANSFORM (standard_scale(cups * 1e300) AS a) AS SELECT * FROM drinks;
-- error 22003: too large, standard_scale

-- Of 8 rows, 3 have tea and none has gin: ln(9 / 4) and ln(9 / 1).
CREATE MODEL weighted USING linear_regression TRANSFORM (tf_idf(tokenize(drink)) AS words) AS SELECT * FROM drinks;
SELECT transform(features.values, x -> round(x, 4)) FROM FEATURIZE(MODEL weighted, (SELECT * FROM VALUES ('Tea tea'), ('gin'), (NULL) AS t(drink)));
--> {1.6219}
--> {2.1972}
--> {}

-- The points lie on a line in the direction (3, -4) / 5, whose larger entry is made positive.
CREATE MODEL line USING linear_regression TRANSFORM (pca(v, 1) AS p) AS SELECT array(3 * id, -4 * id) AS v, 1.5 AS label FROM range(5);
SELECT round(features.values[0], 9) FROM FEATURIZE(MODEL line, (SELECT * FROM VALUES (array(-3, 4)), (array(NULL, 2)) AS t(v)));
--> 5
--> -2
SELECT * FROM PREDICT(MODEL line, (SELECT array(1, 2, 3) AS v));
-- error 22000: 3 slots, 2
CREATE MODEL bad USING gbt TRANSFORM (pca(array(cups, cups), 3) AS a) AS SELECT * FROM drinks;
-- error 22023: 3 components, 2 slots
CREATE MODEL bad USING gbt TRANSFORM (pca(hashing_tf(tokenize(drink)), 3) AS a) AS SELECT * FROM drinks;
-- error 54000: 1024
