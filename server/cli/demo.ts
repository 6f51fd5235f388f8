import type { Engine } from "../../src/engine/engine.ts";

const TRIPS = 50_000;

/** Card payers tip a share of the fare that depends on the zone and the hour. Few cash tips are recorded. */
const CREATE_TRIPS = `
CREATE TABLE IF NOT EXISTS trips AS
WITH rides AS (
  SELECT CAST(floor(24 * pow(rand(1), 0.7)) AS INT) AS pickup_hour,
    CASE WHEN rand(2) < 0.55 THEN 'Center' WHEN rand(3) < 0.5 THEN 'Harbor' WHEN rand(4) < 0.6 THEN 'Hills'
      ELSE 'Airport' END AS zone,
    CAST(1 + floor(5 * pow(rand(5), 4)) AS INT) AS passengers,
    exp(0.7 + 0.6 * randn(6)) AS stretch,
    CASE WHEN rand(7) < 0.65 THEN 'card' ELSE 'cash' END AS payment,
    rand(8) AS traffic, rand(9) AS mood, randn(10) AS whim
  FROM range(${TRIPS})
), routes AS (
  SELECT *, round(stretch + CASE WHEN zone = 'Airport' THEN 9 ELSE 0.2 END, 1) AS miles FROM rides
), timed AS (
  SELECT *, CAST(2 + miles * (2 + traffic * CASE WHEN pickup_hour BETWEEN 7 AND 19 THEN 4 ELSE 1 END) AS INT) AS minutes
  FROM routes
), priced AS (
  SELECT *, round(3 + 2 * miles + 0.35 * minutes, 2) AS fare,
    CASE zone WHEN 'Airport' THEN 0.22 WHEN 'Center' THEN 0.18 ELSE 0.13 END
      + CASE WHEN pickup_hour >= 21 THEN 0.05 ELSE 0 END + 0.03 * whim AS tip_rate
  FROM timed
)
SELECT pickup_hour, zone, passengers, miles, minutes, payment, fare,
  CASE WHEN payment = 'card' OR mood < 0.05 THEN round(fare * abs(tip_rate), 2) ELSE 0 END AS tip
FROM priced`;

const THINGS_TO_TRY = [
  "SELECT zone, count(*) AS trips, round(avg(tip), 2) AS avg_tip FROM trips GROUP BY zone ORDER BY avg_tip DESC;",
  "CREATE OR REPLACE MODEL tip_model USING gbt OPTIONS (label = 'tip') AS SELECT * FROM trips;",
  "SELECT payment, fare, tip, round(prediction, 2) AS guess FROM PREDICT(MODEL tip_model, TABLE trips) LIMIT 10;",
];

export async function loadDemo(engine: Engine): Promise<void> {
  const session = engine.openSession({ settings: { dialect: "hive" } });
  try {
    // The statement has run by the time its result arrives.
    for await (const _ of session.execute(CREATE_TRIPS));
  } finally {
    session.close();
  }
}

export function describeDemo(): string {
  const statements = THINGS_TO_TRY.map((statement) => `  ${statement}`);
  return [`The table trips holds ${TRIPS} synthetic taxi trips. Try:`, "", ...statements].join("\n");
}
