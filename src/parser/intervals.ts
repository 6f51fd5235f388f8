import type { Expression, ExpressionOf } from "./ast.ts";
import type { Cursor } from "./cursor.ts";

const UNIT = /^(year|month|week|day|hour|minute|second|millisecond|microsecond)s?$/;

export function acceptIntervalUnit(cursor: Cursor): string | undefined {
  const unit = UNIT.exec(cursor.key())?.[1];
  if (unit) cursor.next();
  return unit;
}

/** Whether an amount and its unit come `ahead` tokens on. */
function atAmountWithUnit(cursor: Cursor, ahead: number): boolean {
  const amount = cursor.key(ahead) === "-" || cursor.key(ahead) === "+" ? ahead + 1 : ahead;
  const { kind } = cursor.peek(amount);
  return (kind === "number" || kind === "string") && UNIT.test(cursor.key(amount + 1));
}

/** Whether the word INTERVAL that comes next starts an interval, and is not a column's name. */
export function atInterval(cursor: Cursor): boolean {
  if (cursor.peek(1).kind === "string" || cursor.key(1) === "(" || atAmountWithUnit(cursor, 1)) return true;
  return cursor.atName(1) && UNIT.test(cursor.key(2));
}

function parseAmount(cursor: Cursor): Expression {
  const { position } = cursor;
  if (cursor.at("(")) return cursor.parenthesized(() => cursor.expression());
  if (cursor.atName()) return { kind: "name", parts: [cursor.identifier()], position };
  const negated = cursor.acceptOneOf("-", "+") === "-";
  const { value } = cursor.next();
  if (!negated) return { kind: "string", value, position };
  return { kind: "string", value: value.startsWith("-") ? value.slice(1) : `-${value.replace(/^\+/, "")}`, position };
}

/** `INTERVAL '1 day'`, `INTERVAL 3 YEARS 2 MONTHS`, `INTERVAL '1-2' YEAR TO MONTH` or `INTERVAL (n) DAYS`. */
export function parseInterval(cursor: Cursor): Expression {
  const position = cursor.next().start;
  const parts: ExpressionOf<"interval">["parts"] = [];
  do {
    cursor.chain();
    const amount = parseAmount(cursor);
    const unit = acceptIntervalUnit(cursor);
    const hasRange = unit !== undefined && cursor.accept("to");
    const toUnit = hasRange ? acceptIntervalUnit(cursor) : undefined;
    if (hasRange && !toUnit) throw cursor.unexpected("a unit such as MONTH or SECOND");
    parts.push({ amount, unit, toUnit });
  } while (atAmountWithUnit(cursor, 0));
  return { kind: "interval", parts, position };
}
