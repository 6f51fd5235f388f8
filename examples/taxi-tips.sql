-- How much will a taxi passenger tip? Regression, from a readable line to boosted trees.
--
-- The data: New York's trips of December 2013, from the Taxi and Limousine Commission. Microsoft keeps a sample of
-- 675,324 as Parquet files in the GitHub repository Azure/Azure-MachineLearning-DataScience. Save it as one TSV file with
-- a header, taxi_2013_12.tsv. (`npm start` serves synthetic trips, if you would rather download nothing.)
--
--   hunch sql --files FOLDER -f examples/taxi-tips.sql

CREATE TEMPORARY TABLE taxi USING tsv OPTIONS (path 'taxi_2013_12.tsv');
SELECT column_name, nulls, min, median, max FROM SUMMARIZE(TABLE taxi);

-- Drop the trips that cannot be real, and `tipped`, which would give the answer away. Hold a quarter back.
CREATE TEMPORARY TABLE trips AS
SELECT * FROM RANDOM_SPLIT((
  SELECT * EXCEPT (tipped) FROM taxi
  WHERE passenger_count BETWEEN 1 AND 7 AND tip_amount BETWEEN 0 AND 30 AND fare_amount BETWEEN 1 AND 150
    AND trip_distance BETWEEN 0.01 AND 100 AND trip_time_in_secs BETWEEN 30 AND 7200
), weights => array(0.75, 0.25), seed => 1);
CREATE TEMPORARY VIEW train AS SELECT * EXCEPT (split) FROM trips WHERE split = 0;
CREATE TEMPORARY VIEW test AS SELECT * EXCEPT (split) FROM trips WHERE split = 1;

-- The elastic net keeps only the features that earn their place.
CREATE TEMPORARY MODEL line USING linear_regression
OPTIONS (label = 'tip_amount', reg_param = 0.3, elastic_net_param = 0.8) AS SELECT * FROM train;
SELECT feature, category, round(coefficient, 3) AS dollars FROM COEFFICIENTS(MODEL line) WHERE coefficient <> 0;

-- Trees find by themselves that the fare matters only when it is paid by card.
CREATE TEMPORARY MODEL trees USING gbt OPTIONS (label = 'tip_amount') AS SELECT * FROM train;
SELECT 'line' AS model, rmse, r2 FROM EVALUATE(MODEL line, TABLE test)
UNION ALL SELECT 'trees', rmse, r2 FROM EVALUATE(MODEL trees, TABLE test);

-- Metrics are aggregates too, so they work per segment.
SELECT TrafficTimeBins, count(*) AS trips, round(mae(tip_amount, prediction), 3) AS mean_miss
FROM PREDICT(MODEL trees, TABLE test) GROUP BY ALL ORDER BY mean_miss;
