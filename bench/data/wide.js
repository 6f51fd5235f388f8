import { syntheticCsv } from "./synthetic.js";

export const [NUMBERS, CATEGORIES] = [180, 20];

/** A 0/1 label from ten of the numbers and half of the categories, which have from 3 to 193 levels. */
function makeRow(random) {
  const x = Array.from({ length: NUMBERS }, () => random.normal());
  const levels = Array.from({ length: CATEGORIES }, (_, i) => Math.floor((3 + 10 * i) * random.uniform() ** 2));
  let logOdds = x[0] * x[1];
  for (let i = 0; i < 10; i++) logOdds += x[i] / (1 + i) + Math.sin(i + 12.9898 * levels[2 * i]) / (1 + i / 3);
  const label = random.uniform() < 1 / (1 + Math.exp(-logOdds)) ? 1 : 0;
  return [label, ...x.map((value) => value.toFixed(3)), ...levels.map((level) => `level ${level}`)];
}

export function wideCsv(rows, seed) {
  const names = (prefix, length) => Array.from({ length }, (_, i) => prefix + i);
  const columns = ["label", ...names("x", NUMBERS), ...names("c", CATEGORIES)];
  return syntheticCsv({ name: "wide", columns, rows, seed, makeRow });
}
