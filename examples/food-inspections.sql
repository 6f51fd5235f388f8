-- Will a restaurant pass its inspection, going by the inspector's notes? A model of free text.
--
-- The data: Food Inspections, set 4ijn-s7e5 on the City of Chicago's data portal, data.cityofchicago.org. Export any
-- number of its rows as CSV, to food_inspections.csv.
--
--   hunch sql --files FOLDER -f examples/food-inspections.sql

-- A business is inspected many times, and its notes are much alike. Splitting by licence keeps it on one side.
CREATE TEMPORARY TABLE inspections AS
SELECT violations, results <> 'Fail' AS passed, split
FROM RANDOM_SPLIT(read_csv('food_inspections.csv'), weights => array(0.7, 0.3), key => 'License #', seed => 1)
WHERE results IN ('Pass', 'Pass w/ Conditions', 'Fail');

-- Words become a sparse vector of 2^18 slots. The rarity of each word is learned inside each fold, and stored in the model.
CREATE TEMPORARY MODEL passes USING logistic_regression
TRANSFORM (tf_idf(remove_stop_words(tokenize(regexp_replace(violations, '[^A-Za-z]+', ' ')))) AS words)
OPTIONS (label = 'passed', reg_param = CANDIDATES(0.01, 0.1), elastic_net_param = CANDIDATES(0, 0.5))
AS SELECT violations, passed FROM inspections WHERE split = 0;

SELECT params, score FROM TRIALS(MODEL passes) ORDER BY score DESC;
SELECT row_count, accuracy, auc FROM EVALUATE(MODEL passes, (SELECT * FROM inspections WHERE split = 1));

-- Scoring takes the raw text. Which new notes read worst?
SELECT left(violations, 60) AS notes, round(probability, 3) AS chance_of_passing, passed
FROM PREDICT(MODEL passes, (SELECT * FROM inspections WHERE split = 1)) ORDER BY probability LIMIT 3;
