import { differenceFor, reasonFor } from "./differences.js";

const MOST_PLACES = 4;
const MOST_LINES = 12;

const sum = (scores, count) => scores.reduce((total, score) => total + count(score), 0);

const COLUMNS = {
  queries: (score) => score.total,
  right: (score) => score.right,
  refused: (score) => score.refusals.length,
  wrong: (score) => score.wrongAnswers.length,
};

function printCells(label, cells) {
  console.log(label.padEnd(42) + cells.map((cell) => String(cell).padStart(9)).join(""));
}

export function printHeading(suite) {
  console.log();
  printCells(suite, [...Object.keys(COLUMNS), "share"]);
}

/** One line of the table, for one file or the sum of several. */
export function printRow(label, scores) {
  const counts = Object.values(COLUMNS).map((count) => sum(scores, count));
  // Rounded down, so that 100% means all.
  const share = Math.floor((10_000 * sum(scores, COLUMNS.right)) / Math.max(sum(scores, COLUMNS.queries), 1)) / 100;
  printCells(`  ${label}`, [...counts, `${share.toFixed(2)}%`]);
}

export function printInvalid(scores) {
  const count = sum(scores, (score) => score.invalidCount);
  const answered = sum(scores, (score) => score.invalidAnswered.length);
  if (count > 0)
    console.log(`  Not counted: ${count} queries that the suite expects to fail, of which we answer ${answered}.`);
}

function printGroups(title, scores, list, causeOf) {
  const groups = new Map();
  for (const score of scores) {
    for (const miss of score[list]) {
      const cause = causeOf(miss, score.file);
      if (!groups.has(cause)) groups.set(cause, []);
      groups.get(cause).push(`${score.file}:${miss.number}`);
    }
  }
  if (groups.size > 0) console.log(`\n${title}`);
  for (const [cause, places] of [...groups].sort((a, b) => b[1].length - a[1].length)) {
    const shown = `${places.slice(0, MOST_PLACES).join(", ")}${places.length > MOST_PLACES ? ", ..." : ""}`;
    console.log(`${String(places.length).padStart(7)}  ${cause}  [${shown}]`);
  }
}

const describeError = ({ error }) => `${error.code} ${error.message}`;

export function printCauses(scores) {
  printGroups("Set-up statements that we refuse", scores, "failedSetUp", describeError);
  printGroups("Refusals", scores, "refusals", describeError);
  printGroups("Wrong answers", scores, "wrongAnswers", ({ number }, file) => {
    const key = differenceFor(file, number);
    return key ? `${key}: ${reasonFor(key)}` : "unexplained";
  });
}

/** Shows both answers from just before the first line in which they differ. */
function describeWrongAnswer({ expected, got }) {
  const firstDifference = expected.findIndex((line, i) => line !== got[i]);
  const from = Math.max((firstDifference < 0 ? expected.length : firstDifference) - 2, 0);
  const show = (title, lines) => [
    `${title} (${lines.length} lines${from > 0 ? `, from line ${from + 1}` : ""}):`,
    ...lines.slice(from, from + MOST_LINES).map((line) => `  ${line}`),
  ];
  return [...show("expected", expected), ...show("got", got)].join("\n");
}

export function printMisses({ file, failedSetUp, refusals, wrongAnswers, invalidAnswered }) {
  const print = ({ number, sql }, outcome) => console.log(`\n-- ${file}:${number}\n${sql}\n=> ${outcome}`);
  for (const miss of failedSetUp) print(miss, `set-up refused: ${describeError(miss)}`);
  for (const miss of refusals) print(miss, `refused: ${describeError(miss)}`);
  for (const miss of wrongAnswers) {
    print(miss, `wrong: ${differenceFor(file, miss.number) ?? "unexplained"}\n${describeWrongAnswer(miss)}`);
  }
  for (const query of invalidAnswered) print(query, "answered, where the suite expects an error");
}
