// The only wrong answers that a run tolerates. Each entry gives a reason, and for each file the numbers of its queries.

const DIFFERENCES = {
  "legacy-settings": {
    reason: "The spark.sql.legacy settings have no effect, so we answer as Spark does without them.",
    queries: { "spark/array": [52, 53], "spark/group-by": [29], "spark/percentiles": [51] },
  },
  "interval-text": {
    reason: "There is one INTERVAL type, with no range of fields, and its text is PostgreSQL's.",
    queries: { "spark/cast": [44, 45, 115] },
  },
  "text-plus-interval": {
    reason: "Text plus or minus an interval is a TIMESTAMP, which Spark turns back into text.",
    queries: { "spark/extract": [98] },
  },
  "function-help": {
    reason: "DESCRIBE FUNCTION shows our own manual.",
    queries: { "spark/cast": [38, 39] },
  },
  "random-numbers": {
    reason: "A seed gives a sequence that is repeatable, but not Spark's.",
    queries: { "spark/group-by": [61], "spark/group-by-ordinal": [14] },
  },
  "histogram-ties": {
    reason: "Among equally close bins, histogram_numeric joins the first two. Spark draws lots.",
    queries: { "spark/group-by": [62] },
  },
  "null-before-limit": {
    reason: "NULL sorts first in a correlated subquery with a LIMIT too. Spark passes over it there, and only there.",
    queries: { "spark/scalar-subquery-predicate": [37, 39] },
  },
};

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
