import { BIGINT, DOUBLE } from "../../columns/types.ts";
import type { Float64Vector } from "../../columns/vector.ts";
import { aggregate, type SqlFunction } from "../declaration.ts";
import { overloads } from "../overloads.ts";
import { type Conclusion, type NumericState, numericAggregate } from "./states.ts";

// As in moments.ts, the sums are of distances from the running means.

const [COUNT, MEAN_X, MEAN_Y, XX, YY, XY] = [0, 1, 2, 3, 4, 5];

const coMoments: NumericState = {
  width: 6,
  update(states, groups, args) {
    const [ys, xs] = args.map((vector) => (vector as Float64Vector).values);
    for (let i = 0; i < groups.length; i++) {
      const at = groups[i] * 6;
      const count = ++states[at + COUNT];
      const deltaX = xs[i] - states[at + MEAN_X];
      const deltaY = ys[i] - states[at + MEAN_Y];
      states[at + MEAN_X] += deltaX / count;
      states[at + MEAN_Y] += deltaY / count;
      states[at + XX] += deltaX * (xs[i] - states[at + MEAN_X]);
      states[at + YY] += deltaY * (ys[i] - states[at + MEAN_Y]);
      states[at + XY] += deltaX * (ys[i] - states[at + MEAN_Y]);
    }
  },
  combine(a, b) {
    const share = b[COUNT] / (a[COUNT] + b[COUNT]);
    const weight = a[COUNT] * share;
    const deltaX = b[MEAN_X] - a[MEAN_X];
    const deltaY = b[MEAN_Y] - a[MEAN_Y];
    a[COUNT] += b[COUNT];
    a[MEAN_X] += deltaX * share;
    a[MEAN_Y] += deltaY * share;
    a[XX] += b[XX] + deltaX * deltaX * weight;
    a[YY] += b[YY] + deltaY * deltaY * weight;
    a[XY] += b[XY] + deltaX * deltaY * weight;
  },
};

const POINTS = "VALUES (0, 1), (2, 5), (4, 9), (NULL, 7) AS t(x, y)";

function statistic(name: string, description: string, example: string, conclude: Conclusion): SqlFunction {
  return aggregate({
    name,
    syntax: `${name}(y, x)`,
    description,
    example: [`SELECT round(${name}(y, x), 3) FROM ${POINTS}`, example],
    resolve: overloads(numericAggregate([DOUBLE, DOUBLE], coMoments, { result: DOUBLE, conclude })),
  });
}

function correlation(state: Float64Array): number | null {
  if (state[XX] === 0 || state[YY] === 0) return null;
  // One root rounds less than two, but the product of two sums of squares may not fit a double.
  const product = state[XX] * state[YY];
  const scale = product > 1e-300 && product < 1e300 ? Math.sqrt(product) : Math.sqrt(state[XX]) * Math.sqrt(state[YY]);
  return Math.max(-1, Math.min(1, state[XY] / scale));
}

export const regression: readonly SqlFunction[] = [
  statistic("corr", "Pearson's correlation; NULL if x or y is constant.", "1", correlation),
  statistic("covar_pop", "The population covariance.", "5.333", (state) => state[XY] / state[COUNT]),
  statistic("covar_samp", "The sample covariance; NULL for one pair.", "8", (state) =>
    state[COUNT] === 1 ? null : state[XY] / (state[COUNT] - 1),
  ),
  statistic("regr_slope", "The slope of the least-squares line; NULL if x is constant.", "2", (state) =>
    state[XX] === 0 ? null : state[XY] / state[XX],
  ),
  statistic("regr_intercept", "The least-squares line's value at 0; NULL if x is constant.", "1", (state) =>
    state[XX] === 0 ? null : state[MEAN_Y] - (state[XY] / state[XX]) * state[MEAN_X],
  ),
  statistic("regr_r2", "The share of y's variance that the line explains; NULL if x is constant.", "1", (state) =>
    state[XX] === 0 ? null : (correlation(state) ?? 1) ** 2,
  ),
  aggregate({
    name: "regr_count",
    syntax: "regr_count(y, x)",
    description: "The number of rows where neither is NULL. The other statistics of pairs use only these rows.",
    example: [`SELECT regr_count(y, x) FROM ${POINTS}`, "3"],
    resolve: overloads(
      numericAggregate([DOUBLE, DOUBLE], coMoments, {
        result: BIGINT,
        conclude: (state) => state[COUNT],
        whenEmpty: 0,
      }),
    ),
  }),
  statistic("regr_avgx", "The mean of x.", "2", (state) => state[MEAN_X]),
  statistic("regr_avgy", "The mean of y.", "5", (state) => state[MEAN_Y]),
  statistic("regr_sxx", "The sum of the squares of x's distances from its mean.", "8", (state) => state[XX]),
  statistic("regr_syy", "The sum of the squares of y's distances from its mean.", "32", (state) => state[YY]),
  statistic("regr_sxy", "The sum of the products of both distances from the mean.", "16", (state) => state[XY]),
];
