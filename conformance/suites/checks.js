import { readFileSync, writeFileSync } from "node:fs";
import { differenceFor, listedQueries } from "./differences.js";

const BASELINE = new URL("baseline.json", import.meta.url);

/** For each file, how many of its queries we answer rightly. */
export const readBaseline = () => JSON.parse(readFileSync(BASELINE, "utf8"));

/** Files that were not run keep their counts. */
export function updateBaseline(scores) {
  const counts = { ...readBaseline(), ...Object.fromEntries(scores.map(({ file, right }) => [file, right])) };
  writeFileSync(BASELINE, `${JSON.stringify(counts, Object.keys(counts).sort(), 2)}\n`);
}

/** Each check of one file: null if it passes, and otherwise what is amiss. */
export function check({ file, right, wrongAnswers }, baseline) {
  const wrong = wrongAnswers.map(({ number }) => number);
  const unexplained = wrong.filter((number) => !differenceFor(file, number));
  const stale = listedQueries(file).filter((number) => !wrong.includes(number));
  return [
    right >= baseline[file] ? null : `${file}: ${right} right, and the baseline has ${baseline[file] ?? "no count"}`,
    unexplained.length === 0 ? null : `${file}: wrong answers that differences.js does not list: ${unexplained}`,
    stale.length === 0 ? null : `${file}: differences.js lists queries that no longer differ: ${stale}`,
  ];
}
