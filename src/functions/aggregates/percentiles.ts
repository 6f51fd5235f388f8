import { SqlError, SqlState } from "../../columns/errors.ts";
import { arrayOf, BIGINT, type DataType, DOUBLE, isInteger, isNumeric } from "../../columns/types.ts";
import type { Interval, Value } from "../../columns/value.ts";
import type { Vector } from "../../columns/vector.ts";
import { type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { addExact, subtractExact } from "../exact.ts";
import { makeInterval } from "../time-arithmetic.ts";
import { collecting, type GroupedRows } from "./collector.ts";
import { constantNumbers } from "./constants.ts";
import { type Ranking, rankerOf, weightedRankerOf } from "./ranking.ts";
import { byGroup } from "./states.ts";

/** How to find the value that lies a fraction of the way through a group that is not empty. */
interface Method {
  readonly type: DataType;
  valueAt(ranking: Ranking, fraction: number): Value;
}

/** The first value with at least that fraction of the group at or before it. */
function discrete(type: DataType): Method {
  return { type, valueAt: (ranking, fraction) => ranking.at(Math.max(Math.ceil(fraction * ranking.count) - 1, 0)) };
}

function continuous<T extends Value>(type: DataType, between: (low: T, high: T, share: number) => T): Method {
  const valueAt = (ranking: Ranking, fraction: number): Value => {
    const position = fraction * (ranking.count - 1);
    const rank = Math.floor(position);
    const low = ranking.at(rank) as T;
    if (rank === position) return low;
    const high = ranking.at(rank + 1) as T;
    return low === high ? low : between(low, high, position - rank);
  };
  return { type, valueAt };
}

const readsAsDouble = (type: DataType): boolean => isNumeric(type) || type.kind === "string" || type.kind === "null";

/** The dialects round differently: Spark weighs both ends, and has no fractions of a month. */
function interpolating({ types: [type], context }: Call): Method | null {
  const isPostgres = context.dialect === "postgres";
  if (type?.kind === "interval") {
    return continuous<Interval>(type, (low, high, share) => {
      const months = low[0] + (high[0] - low[0]) * share;
      const [, step] = makeInterval(0, Number(subtractExact(high[1], low[1])) * share);
      const isYearMonth = !isPostgres && low[1] === 0 && high[1] === 0;
      return makeInterval(isYearMonth ? Math.trunc(months) : months, addExact(low[1], step));
    });
  }
  if (!type || !readsAsDouble(type)) return null;
  return continuous<number>(DOUBLE, (low, high, share) =>
    isPostgres ? low + (high - low) * share : (1 - share) * low + share * high,
  );
}

const reversed = (ranking: Ranking): Ranking => ({
  count: ranking.count,
  at: (rank) => ranking.at(ranking.count - 1 - rank),
});

interface Request {
  readonly parameters: readonly DataType[];
  readonly fractions: readonly number[];
  readonly givesArray?: boolean;
  /** The third argument is each row's frequency. */
  readonly weighted?: boolean;
  readonly descending?: boolean;
}

function percentilesOf({ type, valueAt }: Method, request: Request): AggregateOverload {
  const { parameters, fractions, givesArray, weighted, descending } = request;
  const result = givesArray ? arrayOf(type) : type;
  const conclude = ({ groupCount, offsets, columns: [values, frequencies] }: GroupedRows): Vector => {
    const rank = weighted ? weightedRankerOf(type, values, frequencies) : rankerOf(type, values);
    return byGroup(result, groupCount, (group) => {
      const ascending = rank(offsets[group], offsets[group + 1]);
      if (ascending.count === 0) return null;
      const ranking = descending ? reversed(ascending) : ascending;
      return givesArray ? fractions.map((fraction) => valueAt(ranking, fraction)) : valueAt(ranking, fractions[0]);
    });
  };
  return collecting({ parameters, result, kept: weighted ? [0, 2] : [0], conclude });
}

/** Resolves `(value, fraction or fractions [, third])`. */
function resolvePercentiles(call: Call, method: Method | null, third?: "frequency" | "accuracy") {
  const { types, descending } = call;
  const hasThird = third !== undefined && types.length === 3 && isInteger(types[2]);
  if (!method || (types.length !== 2 && !hasThird)) return null;
  const givesArray = types[1].kind === "array";
  if (!readsAsDouble(types[1].kind === "array" ? types[1].element : types[1])) return null;
  const fractions = constantNumbers(call, 1, "the fraction");
  const outlier = fractions.find((fraction) => !(fraction >= 0 && fraction <= 1));
  if (outlier !== undefined) {
    throw new SqlError(SqlState.numericValueOutOfRange, `the fraction ${outlier} is not between 0 and 1`);
  }
  if (hasThird && third === "accuracy" && constantNumbers(call, 2, "the accuracy")[0] <= 0) {
    throw new SqlError(SqlState.invalidParameterValue, "the accuracy must be positive");
  }
  const parameters = [method.type, types[1], BIGINT].slice(0, types.length);
  const weighted = hasThird && third === "frequency";
  return percentilesOf(method, { parameters, fractions, givesArray, weighted, descending });
}

const SAMPLE = "VALUES (10), (20), (30), (80) AS t(x)";

export const percentiles: readonly SqlFunction[] = [
  aggregate({
    name: "median",
    syntax: "median(value)",
    description: "The middle number or interval, or the mean of the middle two.",
    example: [`SELECT median(x) FROM ${SAMPLE}`, "25"],
    resolve: (call) => {
      const method = call.types.length === 1 ? interpolating(call) : null;
      return method && percentilesOf(method, { parameters: [method.type], fractions: [0.5] });
    },
  }),
  aggregate({
    name: "percentile",
    syntax: "percentile(value, fraction [, frequency])",
    description:
      "The exact percentile of numbers or intervals, interpolated between its neighbours. " +
      "An array of fractions gives an array. Each row counts `frequency` times.",
    example: [`SELECT percentile(x, array(0.25, 0.5)) FROM ${SAMPLE}`, "{17.5,25}"],
    resolve: (call) => resolvePercentiles(call, interpolating(call), "frequency"),
  }),
  aggregate({
    name: "percentile_cont",
    orderedSet: true,
    syntax: "percentile_cont(fraction) WITHIN GROUP (ORDER BY value)",
    description: "The standard's way to write percentile.",
    example: [`SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x DESC) FROM ${SAMPLE}`, "42.5"],
    resolve: (call) => resolvePercentiles(call, interpolating(call)),
  }),
  aggregate({
    name: "percentile_disc",
    orderedSet: true,
    syntax: "percentile_disc(fraction) WITHIN GROUP (ORDER BY value)",
    description: "The first value with at least that fraction of the values at or before it. Numbers give a DOUBLE.",
    postgres: "Numbers keep their type.",
    example: [`SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY x) FROM ${SAMPLE}`, "20"],
    resolve: (call) => {
      const [type] = call.types;
      if (!type) return null;
      return resolvePercentiles(call, discrete(isNumeric(type) && call.context.dialect === "hive" ? DOUBLE : type));
    },
  }),
  aggregate({
    name: "percentile_approx",
    aliases: ["approx_percentile"],
    syntax: "percentile_approx(value, fraction [, accuracy])",
    description: "Like percentile_disc, in the value's own type. It is exact, whatever accuracy is asked for.",
    example: [`SELECT percentile_approx(x, array(0.5, 0.9)) FROM ${SAMPLE}`, "{20,80}"],
    resolve: (call) => {
      const [type] = call.types;
      return type ? resolvePercentiles(call, discrete(type.kind === "string" ? DOUBLE : type), "accuracy") : null;
    },
  }),
];
