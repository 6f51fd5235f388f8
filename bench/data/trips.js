import { syntheticCsv } from "./synthetic.js";

const COLUMNS = ["id", "pickup_time", "pickup_hour", "zone", "passengers", "miles", "payment", "fare", "tip"];

/** Integers, decimals, a timestamp, text of 4 and of 250 values, and a column with gaps. */
function makeRow(random, index) {
  const time = new Date(Date.UTC(2024, 0, 1) + 1000 * random.below(366 * 86_400));
  const miles = Math.exp(0.7 + 0.8 * random.normal());
  const fare = 3 + miles * (2.5 + random.uniform());
  const payment = random.uniform() < 0.6 ? "card" : ["cash", "voucher", "dispute"][random.below(3)];
  return [
    index,
    time.toISOString().slice(0, 19).replace("T", " "),
    time.getUTCHours(),
    `Zone ${Math.floor(250 * random.uniform() ** 2)}`,
    random.uniform() < 0.02 ? "" : 1 + random.below(6),
    miles.toFixed(2),
    payment,
    fare.toFixed(2),
    (payment === "card" ? fare * 0.3 * random.uniform() : 0).toFixed(2),
  ];
}

export function tripsCsv(rows) {
  return syntheticCsv({ name: "trips", columns: COLUMNS, rows, seed: 3, makeRow });
}
