import type { CallNode, Expression, Identifier } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { parseType } from "./data-types.ts";
import { acceptSortClause, parseWindow } from "./windows.ts";

/** Parses an expression that stops before IN and the other predicates. */
export type OperandParser = (cursor: Cursor) => Expression;

function atLambda(cursor: Cursor): boolean {
  if (cursor.key(1) === "->") return cursor.peek().kind === "word" || cursor.peek().kind === "quoted";
  if (cursor.key() !== "(") return false;
  let ahead = 1;
  while (cursor.atName(ahead) && cursor.key(ahead + 1) === ",") ahead += 2;
  return cursor.atName(ahead) && cursor.key(ahead + 1) === ")" && cursor.key(ahead + 2) === "->";
}

export function parseArgument(cursor: Cursor): Expression {
  const { position } = cursor;
  if (atLambda(cursor)) {
    const parameters = cursor.at("(") ? cursor.identifierList() : [cursor.label()];
    cursor.expect("->");
    return { kind: "lambda", parameters, body: cursor.expression(), position };
  }
  if (cursor.key(1) === "=>" || cursor.key(1) === ":=") {
    const name = cursor.label();
    cursor.next();
    return { kind: "named", name, input: cursor.expression(), position };
  }
  const input = cursor.expression();
  return cursor.accept("as") ? { kind: "aliased", name: cursor.label(), input, position } : input;
}

const text = ({ name, position }: Identifier): Expression => ({ kind: "string", value: name, position });

/** Reads further arguments that follow keywords, in this order, or commas. */
function moreArguments(cursor: Cursor, first: Expression, ...keywords: string[]): Expression[] {
  const args = [first];
  for (const keyword of keywords) if (cursor.accept(keyword)) args.push(cursor.expression());
  while (cursor.accept(",")) args.push(cursor.expression());
  return args;
}

function parseTrim(cursor: Cursor): CallNode {
  const side = cursor.key(1) === ")" ? undefined : cursor.acceptOneOf("both", "leading", "trailing");
  const name = side === "leading" ? "trim_leading" : side === "trailing" ? "trim_trailing" : "btrim";
  if (cursor.accept("from")) return { kind: "call", name, args: [cursor.expression()] };
  const first = cursor.expression();
  if (cursor.accept("from")) return { kind: "call", name, args: [cursor.expression(), first] };
  return { kind: "call", name: side ? name : "trim", args: moreArguments(cursor, first) };
}

function parseSubstring(cursor: Cursor): Expression[] {
  const input = cursor.expression();
  if (!cursor.at("for")) return moreArguments(cursor, input, "from", "for");
  const { start } = cursor.next();
  return [input, { kind: "number", text: "1", suffix: "", position: start }, cursor.expression()];
}

const TIME_UNIT = /^(year|quarter|month|week|day|dayofyear|hour|minute|second|millisecond|microsecond)$/;
const UNIT_FIRST_FUNCTIONS = new Map([
  ["timestampadd", "timestampadd"],
  ["dateadd", "timestampadd"],
  ["date_add", "timestampadd"],
  ["timestampdiff", "timestampdiff"],
  ["datediff", "timestampdiff"],
  ["date_diff", "timestampdiff"],
  ["timediff", "timestampdiff"],
]);

/** The functions whose arguments are set apart by keywords. */
function acceptKeywordArguments(cursor: Cursor, name: string, operand: OperandParser): CallNode | undefined {
  const call = (args: Expression[], called = name): CallNode => ({ kind: "call", name: called, args });
  switch (name) {
    case "extract": {
      const field = cursor.peek().kind === "string" ? operand(cursor) : text(cursor.label("a field such as YEAR"));
      cursor.expectOneOf("from", ",");
      return call([field, cursor.expression()]);
    }
    case "position":
      return call(moreArguments(cursor, operand(cursor), "in"));
    case "substring":
    case "substr":
      return call(parseSubstring(cursor));
    case "overlay":
      return call(moreArguments(cursor, cursor.expression(), "placing", "from", "for"));
    case "trim":
      return parseTrim(cursor);
  }
  const withUnit = UNIT_FIRST_FUNCTIONS.get(name);
  if (!withUnit || !TIME_UNIT.test(cursor.key()) || cursor.key(1) !== ",") return undefined;
  // In date_add(day, 1), "day" is a column.
  const unit = cursor.label();
  const [, ...rest] = moreArguments(cursor, text(unit));
  return rest.length === 2
    ? call([text(unit), ...rest], withUnit)
    : call([{ kind: "name", parts: [unit], position: unit.position }, ...rest]);
}

function acceptNullTreatment(cursor: Cursor, call: CallNode): void {
  if (cursor.accept("ignore", "nulls")) call.ignoreNulls = true;
  else if (cursor.accept("respect", "nulls")) call.ignoreNulls = false;
}

function parsePlainArguments(cursor: Cursor, name: string): CallNode {
  const call: CallNode = { kind: "call", name, args: [] };
  if (cursor.at(")")) return call;
  call.distinct = cursor.accept("distinct");
  if (cursor.key() === "all" && ![",", ")", "->"].includes(cursor.key(1))) cursor.next();
  call.args = cursor.list(parseArgument);
  acceptNullTreatment(cursor, call);
  if (cursor.at("order")) call.orderBy = acceptSortClause(cursor, "order");
  return call;
}

function parseCast(cursor: Cursor, name: string, position: number): Expression {
  const input = cursor.expression();
  cursor.expect("as");
  return { kind: "cast", input, target: parseType(cursor), orNull: name === "try_cast", position };
}

/** Parses from the opening parenthesis of a call to `name`. */
export function parseCall(cursor: Cursor, name: string, position: number, operand: OperandParser): Expression {
  if (name === "cast" || name === "try_cast") return cursor.parenthesized(() => parseCast(cursor, name, position));
  const call = cursor.parenthesized(
    () => acceptKeywordArguments(cursor, name, operand) ?? parsePlainArguments(cursor, name),
  );
  if (cursor.accept("within", "group"))
    call.withinGroup = cursor.parenthesized(() => acceptSortClause(cursor, "order"));
  if (cursor.accept("filter", "(")) {
    cursor.expect("where");
    call.filter = cursor.expression();
    cursor.expect(")");
  }
  acceptNullTreatment(cursor, call);
  if (cursor.accept("over")) call.over = parseWindow(cursor);
  return { ...call, position };
}
