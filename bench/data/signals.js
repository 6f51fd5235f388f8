import { syntheticCsv } from "./synthetic.js";

export const FEATURES = 28;

/** A noisy 0/1 label that depends on sums, products and thresholds of twenty features. The other eight are noise. */
function makeRow(random) {
  const x = Array.from({ length: FEATURES }, (_, i) =>
    i % 4 === 3 ? Math.exp(0.5 * random.normal()) : random.normal(),
  );
  let logOdds = x[0] - 0.7 * x[1] + 0.8 * x[0] * x[2] + Math.sin(2 * x[4]) + (x[3] > 1 ? 0.6 : -0.6) * x[5];
  for (let i = 6; i < 20; i++) logOdds += (i % 2 === 0 ? 1.5 * (Math.abs(x[i]) - 0.8) : x[i] - x[i - 1]) / (i - 3);
  const label = random.uniform() < 1 / (1 + Math.exp(-logOdds)) ? 1 : 0;
  return [label, ...x.map((value) => Math.round(value * 1e5) / 1e5)];
}

export function signalsCsv(rows, seed) {
  const columns = ["label", ...Array.from({ length: FEATURES }, (_, i) => `x${i}`)];
  return syntheticCsv({ name: "signals", columns, rows, seed, makeRow });
}
