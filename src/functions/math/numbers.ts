import { SqlError } from "../../columns/errors.ts";
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  isFloat,
  isInteger,
  isNumeric,
} from "../../columns/types.ts";
import { type Exact, type Interval, toExact, type Value } from "../../columns/value.ts";
import { commonTypeOf } from "../coercion.ts";
import {
  type Call,
  type FunctionFamily,
  macro,
  type ScalarFunction,
  type ScalarOverload,
  scalar,
} from "../declaration.ts";
import {
  addExact,
  divideExact,
  multiplyExact,
  negateExact,
  outOfRange,
  rangeChecker,
  rangeGuard,
  remainderExact,
  rescale,
  scaleOf,
} from "../exact.ts";
import { comparatorOf } from "../operators/comparison.ts";
import { numericType, resolveRemainder } from "../operators/numeric.ts";
import { negateInterval } from "../operators/temporal.ts";
import { choose, overloads } from "../overloads.ts";
import { intervalLength } from "../time-arithmetic.ts";
import { numberArgument } from "./arguments.ts";

const absolute = (value: Exact): Exact => (value < 0 ? negateExact(value) : value);

function resolveAbs({ types }: Call): ScalarOverload | null {
  if (types.length !== 1) return null;
  if (types[0].kind === "interval") {
    const apply = (value: Interval): Value => (intervalLength(value) < 0 ? negateInterval(value) : value);
    return { parameters: types, result: types[0], apply };
  }
  const type = numberArgument(types[0]);
  if (!type) return null;
  const signature = { parameters: [type], result: type };
  if (isFloat(type)) return { ...signature, apply: Math.abs, inline: { code: "Math.abs(a)" } };
  const check = rangeChecker(type);
  const inline = { code: "Math.abs(a)", guard: rangeGuard(type) };
  return { ...signature, apply: (value: Exact) => check(absolute(value)), inline };
}

function resolveSign(call: Call): ScalarOverload | null {
  const [type] = call.types;
  if (call.types.length === 1 && type.kind === "interval") {
    return { parameters: [type], result: DOUBLE, apply: (value: Interval) => Math.sign(Number(intervalLength(value))) };
  }
  return choose(call, [{ parameters: [DOUBLE], result: DOUBLE, apply: Math.sign, inline: { code: "Math.sign(a)" } }]);
}

/** Spark's rule: a negative remainder r becomes (r + b) % b, which stays negative if b is. */
function resolvePositiveRemainder(call: Call): ScalarOverload | null {
  const remainder = resolveRemainder(call);
  if (!remainder) return null;
  const { parameters, result } = remainder;
  const first = remainder.apply as (a: Exact, b: Exact) => Exact;
  if (isFloat(result)) {
    const narrow = result.kind === "real" ? Math.fround : Number;
    const apply = (a: number, b: number): number => {
      const rest = first(a, b) as number;
      return rest < 0 ? narrow(rest + b) % b : rest;
    };
    return { parameters, result, apply };
  }
  const [left, right] = parameters.map(scaleOf);
  const scale = Math.max(left, right);
  // The result can be nearly as large as b, however small a is.
  const divisor = parameters[1];
  const type = divisor.kind === "decimal" ? decimalOf(Math.min(38, divisor.precision - right + scale), scale) : result;
  const check = rangeChecker(type);
  return {
    parameters,
    result: type,
    apply: (a: Exact, b: Exact) => {
      const modulus = rescale(b, right, scale);
      const rest = remainderExact(rescale(a, left, scale), modulus);
      return check(rest < 0 && modulus > 0 ? addExact(rest, modulus) : rest);
    },
    inline: isInteger(type) ? { code: "a - Math.floor(a / b) * b + 0", guard: "b > 0 && b - a < 2 ** 53" } : undefined,
  };
}

function extreme(name: "greatest" | "least", example: ScalarFunction["example"]): ScalarFunction {
  const sign = name === "greatest" ? 1 : -1;
  return scalar({
    name,
    syntax: `${name}(a, b, ...)`,
    description: `The ${name} argument that is not NULL.`,
    example,
    resolve: ({ types, context }) => {
      const type = types.length > 0 ? commonTypeOf(types, context.dialect) : null;
      if (!type || type.kind === "map") return null;
      const compare = isNumeric(type) && !isFloat(type) ? compareExact : comparatorOf(type);
      const pick = (best: Value, value: Value): Value =>
        best === null || (value !== null && sign * compare(value, best) > 0) ? value : best;
      const apply = types.length === 2 ? pick : (...values: Value[]) => values.reduce(pick);
      const code = name === "greatest" ? "b > a || b !== b ? b : a" : "b < a || a !== a ? b : a";
      const inline = types.length === 2 ? { code } : undefined;
      return { parameters: types.map(() => type), result: type, handlesNulls: true, apply, inline };
    },
  });
}

const compareExact = (a: Value, b: Value): number => ((a as Exact) > (b as Exact) ? 1 : a === b ? 0 : -1);

const INVALID_WIDTH_BUCKET = "2201G";

function resolveWidthBucket(call: Call): ScalarOverload | null {
  const isPostgres = call.context.dialect === "postgres";
  const countType = isPostgres ? INT : BIGINT;
  const check = rangeChecker(countType);
  const apply = (x: number, low: number, high: number, count: Exact): Exact | null => {
    const hasBuckets = count > 0 && count < 2n ** 63n - 1n && low !== high;
    if (!hasBuckets || Number.isNaN(x) || !Number.isFinite(low) || !Number.isFinite(high)) {
      if (!isPostgres) return null;
      throw new SqlError(
        INVALID_WIDTH_BUCKET,
        "width_bucket needs a number, two different finite bounds and a count above 0",
      );
    }
    if (low < high ? x < low : x > low) return 0;
    if (low < high ? x >= high : x <= high) return check(addExact(count, 1));
    const below = Math.floor((Number(count) * (x - low)) / (high - low));
    return addExact(Number.isSafeInteger(below) ? below : toExact(BigInt(below)), 1);
  };
  return choose(call, [{ parameters: [DOUBLE, DOUBLE, DOUBLE, countType], result: countType, apply }]);
}

function resolveFactorial(call: Call): ScalarOverload | null {
  const isPostgres = call.context.dialect === "postgres";
  const [result, largest] = isPostgres ? [decimalOf(38, 0), 33] : [BIGINT, 20];
  const apply = (n: number): Exact | null => {
    if (n < 0 || n > largest) {
      if (isPostgres) throw outOfRange(`factorial(${n})`, result);
      return null;
    }
    let product: Exact = 1;
    for (let factor = 2; factor <= n; factor++) product = multiplyExact(product, factor);
    return product;
  };
  return choose(call, [{ parameters: [INT], result, apply }]);
}

function greatestCommonDivisor(a: Exact, b: Exact): Exact {
  return b === 0 ? absolute(a) : greatestCommonDivisor(b, remainderExact(a, b));
}

function leastCommonMultiple(a: Exact, b: Exact): Exact {
  return a === 0 || b === 0 ? 0 : absolute(multiplyExact(divideExact(a, greatestCommonDivisor(a, b), "down"), b));
}

function resolveDivisibility(call: Call, compute: (a: Exact, b: Exact) => Exact): ScalarOverload | null {
  const common = numericType(call);
  if (!common || isFloat(common)) return null;
  const type: DataType = common.kind === "decimal" ? decimalOf(38, common.scale) : common;
  const check = rangeChecker(type);
  return { parameters: [type, type], result: type, apply: (a: Exact, b: Exact) => check(compute(a, b)) };
}

export const numbers: FunctionFamily = {
  title: "Numbers",
  functions: [
    scalar({
      name: "abs",
      syntax: "abs(x)",
      description: "A number or an interval without its sign.",
      example: ["abs(-4.20)", "4.20"],
      resolve: resolveAbs,
    }),
    scalar({
      name: "sign",
      aliases: ["signum"],
      syntax: "sign(x)",
      description: "-1, 0 or 1 for a negative, zero or positive number or interval, as a DOUBLE.",
      example: ["sign(-12)", "-1"],
      resolve: resolveSign,
    }),
    scalar({
      name: "pmod",
      syntax: "pmod(a, b)",
      description: "The remainder of a division, which is never negative if b is positive.",
      example: ["pmod(-1, 7)", "6"],
      resolve: resolvePositiveRemainder,
    }),
    extreme("greatest", ["greatest(3, NULL, 8)", "8"]),
    extreme("least", ["least('pear', 'fig')", "fig"]),
    scalar({
      name: "isnan",
      syntax: "isnan(x)",
      description: "Whether x is NaN. False for NULL.",
      example: ["isnan(sqrt(-1))", "t"],
      resolve: overloads<ScalarOverload>({
        parameters: [DOUBLE],
        result: BOOLEAN,
        handlesNulls: true,
        apply: Number.isNaN,
        inline: { code: "a !== a" },
      }),
    }),
    macro({
      name: "nanvl",
      syntax: "nanvl(a, b)",
      description: "a as a DOUBLE, or b if a is NaN.",
      example: ["nanvl(sqrt(-1), 0)", "0"],
      expansion: "CASE WHEN isnan($1) THEN CAST($2 AS DOUBLE) ELSE CAST($1 AS DOUBLE) END",
    }),
    scalar({
      name: "width_bucket",
      syntax: "width_bucket(x, low, high, count)",
      description:
        "Which of `count` equal buckets from `low` to `high` holds x, counting from 1. Numbers outside get 0 or " +
        "count + 1. NULL if the arguments describe no buckets.",
      postgres: "An error in place of NULL.",
      example: ["width_bucket(37, 0, 100, 10)", "4"],
      resolve: resolveWidthBucket,
    }),
    scalar({
      name: "factorial",
      syntax: "factorial(n)",
      description: "The product of 1 to n, for n from 0 to 20. Otherwise NULL.",
      postgres: "A DECIMAL, for n from 0 to 33. Otherwise an error.",
      example: ["factorial(6)", "720"],
      resolve: resolveFactorial,
    }),
    scalar({
      name: "gcd",
      syntax: "gcd(a, b)",
      description: "The greatest common divisor.",
      example: ["gcd(84, -60)", "12"],
      resolve: (call) => resolveDivisibility(call, greatestCommonDivisor),
    }),
    scalar({
      name: "lcm",
      syntax: "lcm(a, b)",
      description: "The least common multiple.",
      example: ["lcm(4, 6)", "12"],
      resolve: (call) => resolveDivisibility(call, leastCommonMultiple),
    }),
  ],
};
