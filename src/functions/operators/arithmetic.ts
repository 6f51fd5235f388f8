import { type DataType, DOUBLE, INT, isFloat, isNumeric } from "../../columns/types.ts";
import type { Exact, Value } from "../../columns/value.ts";
import { type Call, type FunctionFamily, type ScalarFunction, type ScalarOverload, scalar } from "../declaration.ts";
import { negateExact, rangeChecker, rangeGuard } from "../exact.ts";
import { orNull } from "../try.ts";
import { resolveProduct, resolveQuotient, resolveRemainder, resolveSum, resolveWholeQuotient } from "./numeric.ts";
import {
  negateInterval,
  resolveIntervalProduct,
  resolveIntervalQuotient,
  resolveTemporalDifference,
  resolveTemporalSum,
} from "./temporal.ts";

const binary = (resolve: (call: Call) => ScalarOverload | null) => (call: Call) =>
  call.types.length === 2 ? resolve(call) : null;

const add = scalar({
  name: "+",
  syntax: "a + b",
  description: "Adds numbers or intervals, days to a date, or an interval to a date or timestamp.",
  postgres:
    "A date plus an interval is always a timestamp; under hive it is a date if the interval is a constant of whole days.",
  example: ["DATE '2024-01-31' + INTERVAL 1 MONTH", "2024-02-29"],
  resolve: binary((call) => resolveSum(call, "+") ?? resolveTemporalSum(call)),
});

const subtract = scalar({
  name: "-",
  syntax: "a - b",
  description: "Subtracts. The difference of two dates or timestamps is an interval.",
  postgres: "The difference of two dates is a number of days.",
  example: ["0.3 - 0.1", "0.2"],
  resolve: binary((call) => resolveSum(call, "-") ?? resolveTemporalDifference(call)),
});

const multiply = scalar({
  name: "*",
  syntax: "a * b",
  description: "Multiplies numbers, or an interval by a number.",
  example: ["1.5 * 4", "6.0"],
  resolve: binary((call) => resolveProduct(call) ?? resolveIntervalProduct(call)),
});

const divide = scalar({
  name: "/",
  syntax: "a / b",
  description: "Divides numbers, or an interval by a number. Integers give a DOUBLE.",
  postgres: "Integers give an integer, cut towards zero, and decimals give at least 16 places in place of 6.",
  example: ["7 / 2", "3.5"],
  resolve: binary((call) => resolveQuotient(call) ?? resolveIntervalQuotient(call)),
});

const remainder = scalar({
  name: "%",
  aliases: ["mod"],
  syntax: "a % b",
  description: "The remainder of a division, with the sign of a.",
  example: ["-7 % 2", "-1"],
  resolve: resolveRemainder,
});

function signedType({ types }: Call): DataType | null {
  if (types.length !== 1) return null;
  const [type] = types;
  if (type.kind === "string" || type.kind === "null") return type.kind === "string" ? DOUBLE : INT;
  return isNumeric(type) || type.kind === "interval" ? type : null;
}

function resolveNegative(call: Call): ScalarOverload | null {
  const type = signedType(call);
  if (!type) return null;
  const signature = { parameters: [type], result: type };
  if (type.kind === "interval") return { ...signature, apply: negateInterval };
  if (isFloat(type)) return { ...signature, apply: (a: number) => -a, inline: { code: "-a" } };
  const check = rangeChecker(type);
  return {
    ...signature,
    apply: (a: Exact) => check(negateExact(a)),
    inline: { code: "0 - a", guard: rangeGuard(type) },
  };
}

function tried(name: string, operator: ScalarFunction, example: string): ScalarFunction {
  return scalar({
    name,
    syntax: `${name}(a, b)`,
    description: `Like \`${operator.syntax}\`, but gives NULL on overflow or division by zero.`,
    example: [`${name}(${example})`, "NULL"],
    resolve: (call) => orNull(operator.resolve(call)),
  });
}

export const arithmetic: FunctionFamily = {
  title: "Arithmetic",
  functions: [
    add,
    subtract,
    multiply,
    divide,
    remainder,
    scalar({
      name: "div",
      syntax: "a DIV b",
      description: "The whole part of a quotient, as a BIGINT.",
      example: ["7 DIV 2", "3"],
      resolve: resolveWholeQuotient,
    }),
    scalar({
      name: "negative",
      syntax: "-a, negative(a)",
      description: "Negates a number or an interval.",
      example: ["-(1 + 2)", "-3"],
      resolve: resolveNegative,
    }),
    scalar({
      name: "positive",
      syntax: "+a, positive(a)",
      description: "The number or interval itself.",
      example: ["+'2.5'", "2.5"],
      resolve: (call) => {
        const type = signedType(call);
        return type && { parameters: [type], result: type, apply: (a: Value) => a, inline: { code: "a" } };
      },
    }),
    tried("try_add", add, "2147483647, 1"),
    tried("try_subtract", subtract, "-2147483648, 1"),
    tried("try_multiply", multiply, "2147483647, 2"),
    tried("try_divide", divide, "1, 0"),
    tried("try_mod", remainder, "1, 0"),
  ],
};
