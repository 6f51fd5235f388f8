import { syntheticCsv } from "./synthetic.js";

const WORDS = `the a driver ride was very not late early clean quiet, fast slow car route café music "friendly" price
  airport again never always traffic bridge, tunnel rain night morning luggage`.split(/\s+/);

/** Every text is quoted. They hold commas, quotes, accents and now and then a line break. */
function makeRow(random, index) {
  const words = (count) => Array.from({ length: count }, () => WORDS[random.below(WORDS.length)]).join(" ");
  const body = words(5 + random.below(30)) + (random.uniform() < 0.05 ? `\n${words(5)}` : "");
  const texts = [`Rider ${random.below(500_000)}`, `City ${random.below(40)}`, words(2 + random.below(4)), body];
  return [index, 1 + random.below(5), ...texts.map((text) => `"${text.replaceAll('"', '""')}"`)];
}

export function reviewsCsv(rows) {
  const columns = ["id", "stars", "author", "city", "title", "body"];
  return syntheticCsv({ name: "reviews", columns, rows, seed: 6, makeRow });
}
