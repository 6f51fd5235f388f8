// The only wrong answers that a run tolerates. Each entry gives a reason, and for each file the numbers of its queries.

const DIFFERENCES = {};

/** The key of the difference that explains a wrong answer, if one does. */
export function differenceFor(file, number) {
  return Object.keys(DIFFERENCES).find((key) => DIFFERENCES[key].queries[file]?.includes(number));
}

export function listedQueries(file) {
  return Object.values(DIFFERENCES).flatMap(({ queries }) => queries[file] ?? []);
}

export function reasonFor(key) {
  return DIFFERENCES[key].reason;
}
