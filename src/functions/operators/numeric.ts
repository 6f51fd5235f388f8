import {
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalOf,
  INT,
  isFloat,
  isInteger,
  isNumeric,
  jsonFormOf,
  MAX_DECIMAL_PRECISION,
} from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import { toExact } from "../../columns/value.ts";
import { asDecimal, commonType, POSTGRES_KEPT_PLACES } from "../coercion.ts";
import type { Call, ScalarOverload } from "../declaration.ts";
import {
  addExact,
  divideExact,
  divisionByZero,
  multiplyExact,
  outOfRange,
  powerOfTen,
  rangeChecker,
  rangeGuard,
  remainderExact,
  rescale,
  subtractExact,
} from "../exact.ts";

/** The type that two operands are computed in, or null if they are not numbers. Text counts as a number. */
export function numericType({ types }: Call): DataType | null {
  const common = types.length === 2 ? commonType(types[0], types[1]) : null;
  if (common?.kind === "string") return jsonFormOf(common) ? null : DOUBLE;
  if (common?.kind === "null") return INT;
  return common && isNumeric(common) ? common : null;
}

/** Each operand keeps its own scale, and an integer constant counts only the digits that it has. */
function decimalOperands({ types, constants }: Call): [DecimalType, DecimalType] {
  const operand = (i: number): DecimalType =>
    isInteger(types[i]) && constants[i] != null
      ? decimalOf(String(constants[i]).replace("-", "").length, 0)
      : asDecimal(types[i]);
  return [operand(0), operand(1)];
}

const SPARK_KEPT_PLACES = 6;

const keptPlaces = ({ context }: Call): number =>
  context.dialect === "postgres" ? POSTGRES_KEPT_PLACES : SPARK_KEPT_PLACES;

/** A result with more than 38 digits gives up decimal places, though not those that the dialect keeps. */
function boundedDecimal(call: Call, wholeDigits: number, scale: number): DecimalType {
  if (wholeDigits + scale <= MAX_DECIMAL_PRECISION) return decimalOf(wholeDigits + scale, scale);
  return decimalOf(
    MAX_DECIMAL_PRECISION,
    Math.max(MAX_DECIMAL_PRECISION - wholeDigits, Math.min(scale, keptPlaces(call))),
  );
}

const wholeDigits = (type: DecimalType): number => type.precision - type.scale;

function floatOverload(
  type: DataType,
  code: string,
  apply: (a: number, b: number) => number,
  guard?: string,
): ScalarOverload {
  const signature = { parameters: [type, type], result: type };
  if (type.kind === "double") return { ...signature, apply, inline: { code, guard } };
  return {
    ...signature,
    apply: (a: number, b: number) => Math.fround(apply(a, b)),
    inline: { code: `Math.fround(${code})`, guard },
  };
}

function integerOverload(
  type: DataType,
  code: string,
  apply: (a: Exact, b: Exact) => Exact,
  result = type,
): ScalarOverload {
  const check = rangeChecker(result);
  return {
    parameters: [type, type],
    result,
    apply: (a: Exact, b: Exact) => check(apply(a, b)),
    inline: { code, guard: rangeGuard(result) },
  };
}

/** For operations on operands brought to the same scale. `code` is over `x` and `y`, the operands at that scale. */
function alignedOverload(
  parameters: [DecimalType, DecimalType],
  result: DecimalType,
  code: string,
  apply: (x: Exact, y: Exact) => Exact,
): ScalarOverload {
  const [left, right] = parameters;
  const scale = Math.max(left.scale, right.scale);
  const check = rangeChecker(result);
  const [x, y] = [`(a * ${powerOfTen(scale - left.scale)})`, `(b * ${powerOfTen(scale - right.scale)})`];
  const guard = `${rangeGuard(result)} && Math.abs(${x}) + Math.abs(${y}) <= ${Number.MAX_SAFE_INTEGER}`;
  return {
    parameters,
    result,
    apply: (a: Exact, b: Exact) =>
      check(rescale(apply(rescale(a, left.scale, scale), rescale(b, right.scale, scale)), scale, result.scale)),
    inline: result.scale === scale ? { code: code.replace("x", x).replace("y", y), guard } : undefined,
  };
}

export function resolveSum(call: Call, sign: "+" | "-"): ScalarOverload | null {
  const type = numericType(call);
  if (!type) return null;
  if (isFloat(type)) return floatOverload(type, `a ${sign} b`, sign === "+" ? (a, b) => a + b : (a, b) => a - b);
  const apply = sign === "+" ? addExact : subtractExact;
  if (isInteger(type)) return integerOverload(type, `a ${sign} b`, apply);
  const [left, right] = decimalOperands(call);
  const result = boundedDecimal(
    call,
    Math.max(wholeDigits(left), wholeDigits(right)) + 1,
    Math.max(left.scale, right.scale),
  );
  return alignedOverload([left, right], result, `x ${sign} y`, apply);
}

export function resolveProduct(call: Call): ScalarOverload | null {
  const type = numericType(call);
  if (!type) return null;
  if (isFloat(type)) return floatOverload(type, "a * b", (a, b) => a * b);
  if (isInteger(type)) return integerOverload(type, "a * b + 0", multiplyExact);
  const [left, right] = decimalOperands(call);
  const scale = left.scale + right.scale;
  const result = boundedDecimal(call, wholeDigits(left) + wholeDigits(right) + 1, scale);
  const check = rangeChecker(result);
  return {
    parameters: [left, right],
    result,
    apply: (a: Exact, b: Exact) => check(rescale(multiplyExact(a, b), scale, result.scale)),
    inline: result.scale === scale ? { code: "a * b + 0", guard: rangeGuard(result) } : undefined,
  };
}

function nonZero(divisor: number): number {
  if (divisor === 0) throw divisionByZero();
  return divisor;
}

/** Exact for safe integers: a quotient is never so near the next whole number that rounding carries it there. */
const TRUNCATED_QUOTIENT = "Math.trunc(a / b) + 0";
const truncatedQuotient = (a: Exact, b: Exact): Exact => divideExact(a, b, "down");

export function resolveQuotient(call: Call): ScalarOverload | null {
  const type = numericType(call);
  if (!type) return null;
  const isPostgres = call.context.dialect === "postgres";
  if (isInteger(type) && isPostgres) return integerOverload(type, TRUNCATED_QUOTIENT, truncatedQuotient);
  if (type.kind !== "decimal") {
    // Integers are read as they lie, which saves a cast of each operand.
    const overload = floatOverload(DOUBLE, "a / b", (a, b) => Number(a) / nonZero(Number(b)), "b !== 0");
    return call.types.every(isInteger) ? { ...overload, parameters: call.types } : overload;
  }
  const [left, right] = decimalOperands(call);
  const places = Math.max(keptPlaces(call), left.scale + right.precision + 1);
  const result = boundedDecimal(call, wholeDigits(left) + right.scale, places);
  const check = rangeChecker(result);
  const shift = result.scale + right.scale - left.scale;
  const [up, down] = [powerOfTen(Math.max(shift, 0)), powerOfTen(Math.max(-shift, 0))];
  const apply = (a: Exact, b: Exact): Exact =>
    check(divideExact(multiplyExact(a, up), multiplyExact(b, down), "halfUp"));
  return { parameters: [left, right], result, apply };
}

export function resolveWholeQuotient(call: Call): ScalarOverload | null {
  const type = numericType(call);
  if (!type) return null;
  if (isInteger(type)) return integerOverload(type, TRUNCATED_QUOTIENT, truncatedQuotient, BIGINT);
  const check = rangeChecker(BIGINT);
  if (isFloat(type)) {
    const apply = (a: number, b: number): Exact => {
      if (!Number.isFinite(a / nonZero(b))) throw outOfRange(String(a / b), BIGINT);
      return check(toExact(BigInt(Math.trunc(a / b))));
    };
    return { parameters: [DOUBLE, DOUBLE], result: BIGINT, apply };
  }
  const [left, right] = decimalOperands(call);
  const apply = (a: Exact, b: Exact): Exact =>
    check(truncatedQuotient(rescale(a, 0, right.scale), rescale(b, 0, left.scale)));
  return { parameters: [left, right], result: BIGINT, apply };
}

export function resolveRemainder(call: Call): ScalarOverload | null {
  const type = numericType(call);
  if (!type) return null;
  if (isFloat(type)) return floatOverload(type, "a % b", (a, b) => a % nonZero(b), "b !== 0");
  // `%` on doubles is a slow library call, which a division avoids.
  if (isInteger(type)) return integerOverload(type, "a - Math.trunc(a / b) * b + 0", remainderExact);
  const [left, right] = decimalOperands(call);
  const result = boundedDecimal(
    call,
    Math.min(wholeDigits(left), wholeDigits(right)),
    Math.max(left.scale, right.scale),
  );
  return alignedOverload([left, right], result, "x % y + 0", remainderExact);
}
