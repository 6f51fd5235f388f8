import type { Documented } from "../declaration.ts";

/** An example that learns `expression` from the values `trained` of a column x, and shows its results for `scored`. */
export function learningExample(
  expression: string,
  trained: readonly (string | number)[],
  scored: readonly (string | number)[],
  result: string,
  shown = "features.values",
): Documented["example"] {
  const rows = (values: typeof trained): string => `VALUES ${values.map((value) => `(${value})`).join(", ")} AS t(x)`;
  const training = `SELECT x, 1.5 AS label FROM ${rows(trained)}`;
  const create = `CREATE TEMPORARY MODEL m USING linear_regression TRANSFORM (${expression} AS f) AS ${training}`;
  return [`${create}; SELECT ${shown} FROM FEATURIZE(MODEL m, (SELECT x FROM ${rows(scored)}))`, result];
}
