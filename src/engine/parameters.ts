import { SqlError, SqlState } from "../columns/errors.ts";
import { arrayOf, BIGINT, BINARY, BOOLEAN, DOUBLE, INT, NULL, STRING, TIMESTAMPTZ } from "../columns/types.ts";
import { toExact, type Value } from "../columns/value.ts";
import { multiplyExact, rangeChecker } from "../functions/exact.ts";
import { NEUTRAL_CONTEXT, unify } from "../planner/build-expressions.ts";
import { type Expr, literal } from "../planner/plan/expression.ts";

/** A value for `$1`, `$2`, … A Date is a TIMESTAMPTZ. */
export type Parameter = null | boolean | number | bigint | string | Date | Uint8Array | readonly Parameter[];

export function parameterLiteral(value: Parameter): Expr {
  if (value === null) return literal(null, NULL);
  if (typeof value === "boolean") return literal(value, BOOLEAN);
  if (typeof value === "string") return literal(value, STRING);
  if (typeof value === "bigint") return literal(rangeChecker(BIGINT)(toExact(value)), BIGINT);
  if (typeof value === "number")
    return Number.isSafeInteger(value)
      ? literal(value + 0, (value | 0) === value ? INT : BIGINT)
      : literal(value, DOUBLE);
  if (value instanceof Uint8Array) return literal(Uint8Array.from(value), BINARY);
  if (value instanceof Date && !Number.isNaN(value.getTime()))
    return literal(multiplyExact(value.getTime(), 1000), TIMESTAMPTZ);
  if (Array.isArray(value)) {
    const items = unify(value.map(parameterLiteral), "an array parameter", NEUTRAL_CONTEXT);
    if (items.every((item) => item.kind === "literal"))
      return literal(
        items.map((item): Value => item.value),
        arrayOf(items[0]?.type ?? NULL),
      );
  }
  throw new SqlError(
    SqlState.invalidParameterValue,
    "a parameter must be null, a boolean, a number, a string, a valid Date, bytes, or an array of one of those",
  );
}
