// What the least and greatest values of some rows say about a condition.
import type { ColumnBounds } from "../../columns/file-table.ts";
import { type DataType, isNested, isNumeric } from "../../columns/types.ts";
import { compareValues, type Value } from "../../columns/value.ts";
import { scaleOf } from "../../functions/exact.ts";
import { fold } from "../fold.ts";
import { type Expr, literal } from "./expression.ts";

export type BoundsOf = (column: number) => ColumnBounds | undefined;

const MIRRORED: Record<string, string> = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** A cast between these never turns two values round. */
const keepsOrder = (from: DataType, to: DataType): boolean =>
  (isNumeric(from) && isNumeric(to)) || (from.kind === "date" && to.kind === "timestamp");

function boundsOfExpr(expr: Expr, boundsOf: BoundsOf): ColumnBounds | undefined {
  if (expr.kind === "column") return boundsOf(expr.id);
  const [input] = expr.args;
  if (expr.kind !== "call" || expr.name !== "cast" || !keepsOrder(input.type, expr.type)) return undefined;
  const inner = boundsOfExpr(input, boundsOf);
  const cast = (value: Value | undefined): Value | undefined => {
    const folded = value === undefined ? undefined : fold({ ...expr, args: [literal(value, input.type)] });
    return folded?.kind === "literal" ? folded.value : undefined;
  };
  return inner && { min: cast(inner.min), max: cast(inner.max), nullCount: inner.nullCount };
}

function mayCompare({ min, max }: ColumnBounds, operator: string, value: Value): boolean {
  const low = min === undefined ? -1 : compareValues(min, value);
  const high = max === undefined ? 1 : compareValues(max, value);
  if (operator === "=") return low <= 0 && high >= 0;
  return operator === "<" ? low < 0 : operator === "<=" ? low <= 0 : operator === ">" ? high > 0 : high >= 0;
}

/** False only if the condition is true of none of the rows. */
export function mayHold(condition: Expr, rows: number, boundsOf: BoundsOf): boolean {
  const mayHoldToo = (arg: Expr): boolean => mayHold(arg, rows, boundsOf);
  if (condition.kind === "literal") return condition.value === true;
  if (condition.kind === "and") return condition.args.every(mayHoldToo);
  if (condition.kind === "or") return condition.args.some(mayHoldToo);
  if (condition.kind !== "in" && condition.kind !== "call") return true;
  const isMirrored = condition.args[0]?.kind === "literal";
  const [subject, other] = isMirrored ? condition.args.toReversed() : condition.args;
  const bounds =
    subject && !isNested(subject.type) && subject.type.kind !== "interval" && boundsOfExpr(subject, boundsOf);
  if (!bounds) return true;
  if (condition.kind === "in")
    return bounds.nullCount !== rows && condition.values.some((value) => mayCompare(bounds, "=", value));
  const { name } = condition;
  if (name === "isnull") return bounds.nullCount !== 0;
  if (name === "isnotnull") return bounds.nullCount !== rows;
  // Decimals of different scales are compared without being cast, and their stored values then say nothing.
  if (!Object.hasOwn(MIRRORED, name) || other?.kind !== "literal" || !sameScale(subject.type, other.type)) return true;
  return bounds.nullCount !== rows && mayCompare(bounds, isMirrored ? MIRRORED[name] : name, other.value);
}

const sameScale = (a: DataType, b: DataType): boolean => a.kind === b.kind && scaleOf(a) === scaleOf(b);
