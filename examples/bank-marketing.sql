-- Which customers will open a deposit? Four classifiers side by side, a search, and the choice of a threshold.
--
-- The data: the Bank Marketing set of Moro, Cortez and Rita, in the UCI Machine Learning Repository. Its balanced
-- variant of 11,162 calls, bank.csv, is in the GitHub repository zkan/hello-spark.
--
--   hunch sql --files FOLDER -f examples/bank-marketing.sql

-- The length of a call is known only once it is over, too late to decide whom to call.
CREATE TEMPORARY TABLE calls AS
SELECT * EXCEPT (duration) FROM RANDOM_SPLIT(read_csv('bank.csv'), weights => array(0.7, 0.3), stratify => 'deposit', seed => 1);
CREATE TEMPORARY VIEW train AS SELECT * EXCEPT (split) FROM calls WHERE split = 0;
CREATE TEMPORARY VIEW test AS SELECT * EXCEPT (split) FROM calls WHERE split = 1;

CREATE TEMPORARY MODEL logistic USING logistic_regression OPTIONS (label = 'deposit') AS SELECT * FROM train;
CREATE TEMPORARY MODEL tree USING decision_tree OPTIONS (label = 'deposit', max_depth = 3) AS SELECT * FROM train;
CREATE TEMPORARY MODEL forest USING random_forest OPTIONS (label = 'deposit') AS SELECT * FROM train;
CREATE TEMPORARY MODEL boosted USING gbt
OPTIONS (label = 'deposit', max_depth = CANDIDATES(3, 6), learning_rate = RANGE(0.03, 0.3, 'log'), num_trials = 4)
AS SELECT * FROM train;

SELECT 'logistic' AS model, auc FROM EVALUATE(MODEL logistic, TABLE test)
UNION ALL SELECT 'tree', auc FROM EVALUATE(MODEL tree, TABLE test)
UNION ALL SELECT 'forest', auc FROM EVALUATE(MODEL forest, TABLE test)
UNION ALL SELECT 'boosted', auc FROM EVALUATE(MODEL boosted, TABLE test)
ORDER BY auc DESC;

-- A small tree can be read, and a forest can at least say what it looks at.
SELECT node, condition, left_child, right_child, cover FROM TREES(MODEL tree) WHERE depth < 2;
SELECT * FROM FEATURE_IMPORTANCE(MODEL forest) LIMIT 5;

-- At the usual threshold of 0.5, how many takers are missed? And how low must it go to reach nine in ten?
SELECT * FROM CONFUSION_MATRIX(MODEL boosted, TABLE test);
SELECT threshold, recall, precision FROM PR_CURVE(MODEL boosted, TABLE test) WHERE recall >= 0.9 ORDER BY threshold DESC LIMIT 1;
