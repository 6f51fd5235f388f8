-- Who earns over $50,000? Classification, an explanation of one prediction, and a model file.
--
-- The data: the Adult set of Barry Becker and Ronny Kohavi, in the UCI Machine Learning Repository. The copy with a header
-- row, AdultCensusIncome.csv, is in the GitHub repository rebremer/devopsai_databricks.
--
--   hunch sql --files FOLDER -f examples/census-income.sql

-- The file has a blank after each comma, which is dropped, and names such as hours-per-week, which become hours_per_week.
-- fnlwgt is the survey's weight, and says nothing of the person.
CREATE TEMPORARY TABLE census AS
SELECT * EXCEPT (fnlwgt) FROM RANDOM_SPLIT(read_csv('AdultCensusIncome.csv', normalize_names => true),
  weights => array(0.75, 0.25), stratify => 'income', seed => 1);
CREATE TEMPORARY VIEW train AS SELECT * EXCEPT (split) FROM census WHERE split = 0;
CREATE TEMPORARY VIEW test AS SELECT * EXCEPT (split) FROM census WHERE split = 1;

-- Income rises with age and then falls, which a line can follow only in steps. Tuning finds how many.
CREATE TEMPORARY MODEL steps USING logistic_regression
TRANSFORM (one_hot(quantile_bucket(age, CANDIDATES(2, 5, 10))) AS age_group, * EXCEPT (age))
OPTIONS (label = 'income', reg_param = 0.001) AS SELECT * FROM train;
SELECT params, score, is_best FROM TRIALS(MODEL steps);

CREATE TEMPORARY MODEL trees USING gbt OPTIONS (label = 'income') AS SELECT * FROM train;
SELECT 'steps' AS model, accuracy, auc FROM EVALUATE(MODEL steps, TABLE test)
UNION ALL SELECT 'trees', accuracy, auc FROM EVALUATE(MODEL trees, TABLE test);

-- What moved the first person's log-odds most?
SELECT prediction, feature, round(contribution, 2) AS contribution
FROM EXPLAIN_PREDICT(MODEL trees, (SELECT * FROM test LIMIT 1)) LATERAL VIEW explode(contributions) c AS feature, contribution
ORDER BY abs(contribution) DESC LIMIT 3;

-- The file holds the model with all its preparation.
EXPORT MODEL trees TO 'income.hunch' OVERWRITE;
IMPORT TEMPORARY MODEL reloaded FROM 'income.hunch';
SELECT prediction, count(*) AS people FROM PREDICT(MODEL reloaded, TABLE test) GROUP BY ALL ORDER BY ALL;
