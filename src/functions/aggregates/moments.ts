import { DOUBLE } from "../../columns/types.ts";
import type { Float64Vector } from "../../columns/vector.ts";
import { aggregate, type Documented, type SqlFunction } from "../declaration.ts";
import { overloads } from "../overloads.ts";
import { type Conclusion, type NumericState, numericAggregate } from "./states.ts";

// The states hold sums of powers of the distance from the running mean (Welford's update, and Pébay's for higher
// powers and for merging). Sums of powers of the values themselves would cancel when the mean dwarfs the spread.

const [COUNT, MEAN, M2, M3, M4] = [0, 1, 2, 3, 4];

const secondMoment: NumericState = {
  width: 3,
  update(states, groups, [vector]) {
    const { values } = vector as Float64Vector;
    for (let i = 0; i < groups.length; i++) {
      const at = groups[i] * 3;
      const delta = values[i] - states[at + MEAN];
      const step = delta / ++states[at + COUNT];
      states[at + MEAN] += step;
      states[at + M2] += delta * (delta - step);
    }
  },
  combine(a, b) {
    const count = a[COUNT] + b[COUNT];
    const delta = b[MEAN] - a[MEAN];
    a[M2] += b[M2] + delta * (delta / count) * a[COUNT] * b[COUNT];
    a[MEAN] += (delta / count) * b[COUNT];
    a[COUNT] = count;
  },
};

const fourthMoment: NumericState = {
  width: 5,
  update(states, groups, [vector]) {
    const { values } = vector as Float64Vector;
    for (let i = 0; i < groups.length; i++) {
      const at = groups[i] * 5;
      const delta = values[i] - states[at + MEAN];
      const step = delta / ++states[at + COUNT];
      states[at + MEAN] += step;
      states[at + M2] += delta * (delta - step);
      states[at + M3] += delta * (delta * delta - step * step) - 3 * step * states[at + M2];
      states[at + M4] +=
        delta * (delta * delta * delta - step * step * step) -
        6 * step * step * states[at + M2] -
        4 * step * states[at + M3];
    }
  },
  combine(a, b) {
    const m = a[COUNT];
    const n = b[COUNT];
    const delta = b[MEAN] - a[MEAN];
    const step = delta / (m + n);
    const spread = delta * step * m * n;
    a[M4] +=
      b[M4] +
      spread * step * step * (m * m - m * n + n * n) +
      6 * step * step * (m * m * b[M2] + n * n * a[M2]) +
      4 * step * (m * b[M3] - n * a[M3]);
    a[M3] += b[M3] + spread * step * (m - n) + 3 * step * (m * b[M2] - n * a[M2]);
    secondMoment.combine(a, b);
  },
};

type Statistic = Omit<Documented, "syntax" | "example"> & { example: string };

/** `example` is the result for the values 1, 1, 1 and 5. */
function statistic({ example, ...documented }: Statistic, kind: NumericState, conclude: Conclusion): SqlFunction {
  return aggregate({
    ...documented,
    syntax: `${documented.name}(number)`,
    example: [`SELECT round(${documented.name}(x), 3) FROM VALUES (1), (1), (1), (5) AS t(x)`, example],
    resolve: overloads(numericAggregate([DOUBLE], kind, { result: DOUBLE, conclude })),
  });
}

export const moments: readonly SqlFunction[] = [
  statistic(
    { name: "var_samp", aliases: ["variance"], description: "The sample variance; NULL for one value.", example: "4" },
    secondMoment,
    (state) => (state[COUNT] === 1 ? null : state[M2] / (state[COUNT] - 1)),
  ),
  statistic(
    { name: "var_pop", description: "The population variance.", example: "3" },
    secondMoment,
    (state) => state[M2] / state[COUNT],
  ),
  statistic(
    {
      name: "stddev_samp",
      aliases: ["stddev", "std"],
      description: "The sample standard deviation; NULL for one value.",
      example: "2",
    },
    secondMoment,
    (state) => (state[COUNT] === 1 ? null : Math.sqrt(state[M2] / (state[COUNT] - 1))),
  ),
  statistic(
    { name: "stddev_pop", description: "The population standard deviation.", example: "1.732" },
    secondMoment,
    (state) => Math.sqrt(state[M2] / state[COUNT]),
  ),
  statistic(
    { name: "skewness", description: "The population skewness; NULL if all values are equal.", example: "1.155" },
    fourthMoment,
    (state) => (state[M2] === 0 ? null : (Math.sqrt(state[COUNT]) * state[M3]) / (state[M2] * Math.sqrt(state[M2]))),
  ),
  statistic(
    {
      name: "kurtosis",
      description: "The population kurtosis less 3, that of a normal distribution; NULL if all values are equal.",
      example: "-0.667",
    },
    fourthMoment,
    (state) => (state[M2] === 0 ? null : (state[COUNT] * state[M4]) / (state[M2] * state[M2]) - 3),
  ),
];
