import type { ColumnBounds, Part } from "../../columns/file-table.ts";
import { type DataType, isNested, isNumeric } from "../../columns/types.ts";
import { compareValues, type Value } from "../../columns/value.ts";
import { scaleOf } from "../../functions/exact.ts";
import { fold } from "../fold.ts";
import { type Expr, literal, mapArgs, substitute } from "../plan/expression.ts";
import type { Plan, PlanOf } from "../plan/logical.ts";
import { mapInputs } from "../traverse.ts";

type BoundsOf = (column: number) => ColumnBounds | undefined;

const MIRRORED: Record<string, string> = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

const foldAll = (expr: Expr): Expr => fold(mapArgs(expr, foldAll));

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

/** False only if the condition is true of none of the part's rows. */
function mayHold(condition: Expr, rows: number, boundsOf: BoundsOf): boolean {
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

function mayMatch({ columns, indexes, parts }: PlanOf<"scan">, condition: Expr, part: Part): boolean {
  const { rows, bounds = [], constants = [] } = part;
  const width = (parts?.fields.length ?? 0) - constants.length;
  const known = columns.flatMap(({ id, type }, i) =>
    indexes[i] < width ? [] : [[id, literal(constants[indexes[i] - width], type)] as const],
  );
  const boundsOf: BoundsOf = (id) => bounds[indexes[columns.findIndex((column) => column.id === id)]];
  return mayHold(known.length > 0 ? foldAll(substitute(condition, new Map(known))) : condition, rows, boundsOf);
}

/** Leaves out the parts of files whose bounds or folder names show that the filter above would pass none of their rows. */
export function skipParts(given: Plan): Plan {
  const plan = mapInputs(given, skipParts);
  if (plan.kind !== "filter" || plan.input.kind !== "scan" || !plan.input.parts) return plan;
  const { input, condition } = plan;
  const { parts } = plan.input;
  return {
    ...plan,
    input: { ...input, parts: { ...parts, list: parts.list.filter((part) => mayMatch(input, condition, part)) } },
  };
}
