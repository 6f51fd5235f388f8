import { SqlError, SqlState } from "../columns/errors.ts";
import { formatDecimal } from "../columns/text.ts";
import { type DataType, typeName } from "../columns/types.ts";
import { type Exact, toExact } from "../columns/value.ts";

// Arithmetic on exact numbers, which touches BigInt only when a result leaves the safe integers.
// Adding 0 turns the -0 that floating-point arithmetic can give into 0.

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return toExact(BigInt(a) + BigInt(b));
}

export function negateExact(a: Exact): Exact {
  return typeof a === "number" ? 0 - a : -a;
}

export function subtractExact(a: Exact, b: Exact): Exact {
  return addExact(a, negateExact(b));
}

export function multiplyExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b)) return a * b + 0;
  return toExact(BigInt(a) * BigInt(b));
}

export function divisionByZero(): SqlError {
  return new SqlError(SqlState.divisionByZero, "division by zero", {
    hint: "try_divide(a, b) gives NULL where b is 0.",
  });
}

/** Has the sign of `a`. */
export function remainderExact(a: Exact, b: Exact): Exact {
  if (b === 0) throw divisionByZero();
  return typeof a === "number" && typeof b === "number" ? (a % b) + 0 : toExact(BigInt(a) % BigInt(b));
}

/** `down` is towards zero, and `halfUp` takes a tie away from it. */
export type Rounding = "down" | "floor" | "ceiling" | "halfUp" | "halfEven";

export function divideExact(a: Exact, b: Exact, rounding: Rounding): Exact {
  const remainder = remainderExact(a, b);
  const quotient =
    typeof a === "number" && typeof b === "number"
      ? (a - (remainder as number)) / b + 0
      : toExact(BigInt(a) / BigInt(b));
  if (remainder === 0 || rounding === "down") return quotient;
  const sign = a < 0 === b < 0 ? 1 : -1;
  if (rounding === "floor") return sign < 0 ? addExact(quotient, -1) : quotient;
  if (rounding === "ceiling") return sign > 0 ? addExact(quotient, 1) : quotient;
  const twice = multiplyExact(remainder, remainder < 0 ? -2 : 2);
  const whole = b < 0 ? negateExact(b) : b;
  const awayOnTie = rounding === "halfUp" || remainderExact(quotient, 2) !== 0;
  return twice > whole || (twice === whole && awayOnTie) ? addExact(quotient, sign) : quotient;
}

const POWERS_OF_TEN = Array.from({ length: 160 }, (_, exponent) => toExact(10n ** BigInt(exponent)));

/** For exponents up to 159. */
export function powerOfTen(exponent: number): Exact {
  return POWERS_OF_TEN[exponent];
}

export function rescale(unscaled: Exact, from: number, to: number, rounding: Rounding = "halfUp"): Exact {
  return to >= from
    ? multiplyExact(unscaled, powerOfTen(to - from))
    : divideExact(unscaled, powerOfTen(from - to), rounding);
}

export function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

/** The nearest double. */
export function exactToDouble(unscaled: Exact, scale: number): number {
  // One division is correctly rounded only if both of its operands are exact doubles.
  if (typeof unscaled === "number" && scale <= 22) return unscaled / Number(powerOfTen(scale));
  return Number(`${unscaled}e-${scale}`);
}

/** The least and greatest stored value of an integer, decimal, date or timestamp type. */
export function rangeOf(type: DataType): [least: Exact, greatest: Exact] {
  switch (type.kind) {
    case "tinyint":
      return [-128, 127];
    case "smallint":
      return [-32768, 32767];
    case "int":
    case "date":
      return [-2147483648, 2147483647];
    case "decimal":
      return [subtractExact(1, powerOfTen(type.precision)), subtractExact(powerOfTen(type.precision), 1)];
    default:
      return [-(2n ** 63n), 2n ** 63n - 1n];
  }
}

export function outOfRange(value: string, type: DataType): SqlError {
  return new SqlError(SqlState.numericValueOutOfRange, `${value} is out of range for ${typeName(type)}`, {
    hint: "Cast to a wider type first, or use a try_ function to get NULL.",
  });
}

/** Gives a function that passes on the values that `type` can hold, and throws for the rest. */
export function rangeChecker(type: DataType): (value: Exact) => Exact {
  const [least, greatest] = rangeOf(type);
  const [leastSafe, greatestSafe] = [Number(least), Number(greatest)];
  return (value) => {
    if (typeof value === "number" ? value >= leastSafe && value <= greatestSafe : value >= least && value <= greatest)
      return value;
    if (type.kind === "date" || type.kind.startsWith("timestamp")) {
      throw new SqlError(SqlState.datetimeFieldOverflow, `${typeName(type)} is out of range`);
    }
    throw outOfRange(formatDecimal(value, scaleOf(type)), type);
  };
}

/** The guard of an inline kernel: `r` fits `type`, and is a safe integer. */
export function rangeGuard(type: DataType): string {
  const [least, greatest] = rangeOf(type).map(Number);
  return `r >= ${Math.max(least, Number.MIN_SAFE_INTEGER)} && r <= ${Math.min(greatest, Number.MAX_SAFE_INTEGER)}`;
}
