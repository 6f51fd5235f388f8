import { syntheticCsv } from "./synthetic.js";

const RIDES_PER_RIDER = 10;
const RIDES_PER_DRIVER = 100;

/** Keys of 4 and 250 values, a text key for every hundredth row, and a number for every tenth. */
export function ridesCsv(rows) {
  const columns = ["id", "started", "rider", "driver", "zone", "passengers", "miles", "payment", "fare", "tip"];
  const makeRow = (random, index) => {
    const miles = Math.exp(0.7 + 0.8 * random.normal());
    const fare = 3 + miles * (2.5 + random.uniform());
    const payment = random.uniform() < 0.6 ? "card" : ["cash", "voucher", "dispute"][random.below(3)];
    return [
      index,
      new Date(Date.UTC(2024, 0, 1) + 1000 * random.below(366 * 86_400)).toISOString().slice(0, 19).replace("T", " "),
      random.below(rows / RIDES_PER_RIDER),
      `DRV-${String(7919 * random.below(rows / RIDES_PER_DRIVER)).padStart(10, "0")}`,
      `Zone ${Math.floor(250 * random.uniform() ** 2)}`,
      random.uniform() < 0.02 ? "" : 1 + random.below(6),
      miles.toFixed(2),
      payment,
      fare.toFixed(2),
      (payment === "card" ? fare * 0.3 * random.uniform() : 0).toFixed(2),
    ];
  };
  return syntheticCsv({ name: "rides", columns, rows, seed: 4, makeRow });
}

export function ridersCsv(rides) {
  const rows = Math.ceil(rides / RIDES_PER_RIDER);
  const makeRow = (random, index) => [(index * 7919) % rows, `City ${random.below(40)}`, 2015 + random.below(10)];
  return syntheticCsv({ name: "riders", columns: ["rider", "city", "joined"], rows, seed: 5, makeRow });
}
