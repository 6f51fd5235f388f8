import { suiteBesideDuckDb } from "../beside-peers.js";
import { ridersCsv, ridesCsv } from "../data/rides.js";
import { loadCsv } from "./sql.js";

export const RIDES = 10_000_000;

/** Each gives few rows, so that moving them is not what is timed. */
const suite = {
  binning: "SELECT floor(fare / 5) * 5 AS bin, count(*), avg(tip) FROM rides GROUP BY 1 ORDER BY 1",
  "few groups": `SELECT payment, passengers, count(*), sum(fare), avg(miles), max(tip) FROM rides
    GROUP BY 1, 2 ORDER BY 1, 2 NULLS FIRST`,
  "many groups": "SELECT rider, count(*) AS n, sum(fare) FROM rides GROUP BY rider ORDER BY n DESC, rider LIMIT 10",
  "text keys": "SELECT driver, count(*) AS n, avg(tip) FROM rides GROUP BY driver ORDER BY n DESC, driver LIMIT 10",
  "by month": `SELECT month(started), count(*), sum(CASE WHEN tip > 0.2 * fare THEN 1 ELSE 0 END) FROM rides
    WHERE zone LIKE '%1%' AND miles > 1 GROUP BY 1 ORDER BY 1`,
  "distinct counts": `SELECT payment, count(DISTINCT rider), count(DISTINCT driver), count(*) FROM rides
    GROUP BY payment ORDER BY payment`,
  "top-N": "SELECT id, driver, miles, fare FROM rides ORDER BY fare DESC, id LIMIT 100",
  percentiles: `SELECT zone, median(fare), percentile_cont(0.9) WITHIN GROUP (ORDER BY miles) FROM rides
    GROUP BY zone ORDER BY zone`,
  window: `SELECT place, count(*), avg(fare - previous) FROM (
      SELECT fare, row_number() OVER w AS place, lag(fare) OVER w AS previous FROM rides
      WINDOW w AS (PARTITION BY rider ORDER BY started, id))
    WHERE place BETWEEN 2 AND 5 GROUP BY place ORDER BY place`,
  join: `SELECT city, count(*), sum(fare) FROM rides JOIN riders USING (rider) WHERE joined >= 2018
    GROUP BY city ORDER BY city`,
};

export const analystJob = (rows) => ({
  setUp: [loadCsv("rides", ridesCsv(rows)), loadCsv("riders", ridersCsv(rows))],
  suite,
});

export const analyst = {
  name: "analyst",
  description: `ten queries on ${RIDES} rows`,
  run: suiteBesideDuckDb({ meanTarget: 1, worstTarget: 2.5, job: (scale) => analystJob(Math.ceil(RIDES * scale)) }),
};
