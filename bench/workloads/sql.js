import { besidePeers } from "../beside-peers.js";
import { reviewsCsv } from "../data/reviews.js";
import { tripsCsv } from "../data/trips.js";

export const ROWS = 5_000_000;

export const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

/** Hunch and DuckDB both take this, and both find the separator, the header and the types themselves. */
export const loadCsv = (table, path) => `CREATE TABLE ${table} AS SELECT * FROM read_csv(${quoted(path)})`;

export const summariseTrips = (trips) => `
  SELECT CASE WHEN pickup_hour <= 6 OR pickup_hour >= 20 THEN 'night' WHEN pickup_hour <= 10 THEN 'morning'
      WHEN pickup_hour <= 15 THEN 'midday' ELSE 'evening' END AS time_of_day,
    payment, count(*) AS trips, avg(tip) AS mean_tip, sum(fare) AS fares
  FROM ${trips} WHERE passengers > 0 AND fare BETWEEN 5 AND 150 AND payment IN ('card', 'cash')
  GROUP BY 1, 2 ORDER BY 1, 2`;

export const onBothSides = (job) => ({ hunch: job, duckdb: job });

export const load = {
  name: "load",
  description: `load a CSV file of ${ROWS} rows x 9 columns into memory`,
  run: besidePeers({
    target: 1,
    jobs: (scale) =>
      onBothSides({
        timed: loadCsv("trips", tripsCsv(Math.ceil(ROWS * scale))),
        reset: "DROP TABLE trips",
        check: `
        SELECT payment, count(*) AS trips, sum(id) AS ids, sum(minute(pickup_time)) AS minutes,
          sum(pickup_hour) AS hours, sum(length(zone)) AS letters, count(passengers) AS counted,
          sum(passengers) AS passengers, sum(miles) AS miles, sum(fare) AS fares, sum(tip) AS tips
        FROM trips GROUP BY payment ORDER BY payment`,
      }),
  }),
};

const REVIEWS = 2_000_000;

export const loadText = {
  name: "load-text",
  description: `load a CSV file of ${REVIEWS} rows of quoted text into memory`,
  run: besidePeers({
    target: 1,
    jobs: (scale) =>
      onBothSides({
        timed: loadCsv("reviews", reviewsCsv(Math.ceil(REVIEWS * scale))),
        reset: "DROP TABLE reviews",
        check: `
          SELECT city, count(*) AS reviews, sum(id * stars) AS stars, max(author) AS author, max(title) AS title,
            sum(length(body)) AS letters, min(body) AS body
          FROM reviews GROUP BY city ORDER BY city`,
      }),
  }),
};

export const aggregate = {
  name: "aggregate",
  description: "filter, CASE and GROUP BY over that table",
  run: besidePeers({
    target: 1.5,
    jobs: (scale) =>
      onBothSides({
        setUp: [loadCsv("trips", tripsCsv(Math.ceil(ROWS * scale)))],
        timed: summariseTrips("trips"),
      }),
  }),
};
