import { unsupported } from "../columns/errors.ts";
import type { Expression, ExpressionOf, Name } from "./ast.ts";
import { type OperandParser, parseArgument, parseCall } from "./calls.ts";
import type { Cursor } from "./cursor.ts";
import { isTypeName, parseType } from "./data-types.ts";
import { atInterval, parseInterval } from "./intervals.ts";
import { syntaxError } from "./lexer.ts";

const SET_OPERATORS = ["union", "intersect", "except", "minus", "order", "limit"];

/**
 * Whether the parenthesis that comes next holds a query. In `((SELECT 1) + 1)` it does not, and in
 * `((SELECT 1) UNION (SELECT 2))` it does, which shows only after the inner parenthesis closes.
 */
export function atSubquery(cursor: Cursor, ahead = 0): boolean {
  let opened = 0;
  while (cursor.key(ahead + opened) === "(") opened++;
  if (opened === 0 || !cursor.atQuery(ahead + opened)) return false;
  let depth = opened;
  for (let at = ahead + opened; opened > 1 && cursor.peek(at).kind !== "end"; at++) {
    if (cursor.key(at) === "(") depth++;
    if (cursor.key(at) !== ")" || --depth >= opened) continue;
    opened = depth;
    if (cursor.key(at + 1) !== ")" && !SET_OPERATORS.includes(cursor.key(at + 1))) return false;
  }
  return true;
}

function parseCase(cursor: Cursor): Expression {
  const position = cursor.next().start;
  const operand = cursor.at("when") ? undefined : cursor.expression();
  const branches: ExpressionOf<"case">["branches"] = [];
  do {
    cursor.expect("when");
    const when = cursor.expression();
    cursor.expect("then");
    branches.push({ when, result: cursor.expression() });
  } while (cursor.at("when"));
  const otherwise = cursor.accept("else") ? cursor.expression() : undefined;
  cursor.expect("end");
  return { kind: "case", operand, branches, otherwise, position };
}

function parseStar(cursor: Cursor, qualifier: Name, position: number): Expression {
  cursor.expect("*");
  const hasExceptions = (cursor.at("except", "(") || cursor.at("exclude", "(")) && !atSubquery(cursor, 1);
  if (hasExceptions) cursor.next();
  const except = hasExceptions ? cursor.parenthesized(() => cursor.list(() => cursor.name("a column name"))) : [];
  return { kind: "star", qualifier, except, position };
}

function parseArrayItems(cursor: Cursor): Expression {
  const { position } = cursor;
  cursor.expect("[");
  const args = cursor.at("]") ? [] : cursor.expressions();
  cursor.expect("]");
  return { kind: "call", name: "array", args, position };
}

function parseParenthesized(cursor: Cursor): Expression {
  const { position } = cursor;
  if (atSubquery(cursor)) return { kind: "subquery", query: cursor.parenthesized(() => cursor.query()), position };
  const items = cursor.parenthesized(() => cursor.list(parseArgument));
  if (items.length > 1 || items[0].kind === "aliased") return { kind: "row", items, position };
  // Outside a call, `(x -> 'key')` reads JSON; the binder sorts that out.
  return items[0];
}

function atTypedLiteral(cursor: Cursor): boolean {
  if (!isTypeName(cursor.key())) return false;
  const hasZoneClause = cursor.key() === "timestamp" && /^with(out)?$/.test(cursor.key(1)) && cursor.key(2) === "time";
  return cursor.peek(1).kind === "string" || hasZoneClause;
}

function parseString(cursor: Cursor): Expression {
  const { position } = cursor;
  let value = cursor.string();
  while (cursor.peek().kind === "string") value += cursor.string();
  return { kind: "string", value, position };
}

function parseHex(cursor: Cursor): Expression {
  const { value, start: position } = cursor.next();
  if (!/^[\da-f]*$/i.test(value)) throw syntaxError("a binary literal takes only hexadecimal digits", position);
  return {
    kind: "binary",
    value: Uint8Array.from(Buffer.from(value.length % 2 ? `0${value}` : value, "hex")),
    position,
  };
}

function acceptKeywordForm(cursor: Cursor): Expression | undefined {
  const { position } = cursor;
  switch (cursor.key()) {
    case "null":
      cursor.next();
      return { kind: "null", position };
    case "true":
    case "false":
      return { kind: "boolean", value: cursor.next().key === "true", position };
    case "case":
      return parseCase(cursor);
    case "interval":
      return atInterval(cursor) ? parseInterval(cursor) : undefined;
    case "exists":
      if (!atSubquery(cursor, 1)) return undefined;
      cursor.next();
      return { kind: "exists", query: cursor.parenthesized(() => cursor.query()), position };
    case "row":
      if (cursor.key(1) !== "(") return undefined;
      cursor.next();
      return { kind: "row", items: cursor.parenthesized(() => cursor.expressions()), position };
    case "array":
      if (cursor.key(1) === "(" && (cursor.key(2) === "select" || cursor.key(2) === "with")) {
        cursor.next();
        return { kind: "arrayQuery", query: cursor.parenthesized(() => cursor.query()), position };
      }
      if (cursor.key(1) !== "[") return undefined;
      cursor.next();
      return parseArrayItems(cursor);
  }
  if (!atTypedLiteral(cursor)) return undefined;
  const target = parseType(cursor);
  return { kind: "cast", input: parseString(cursor), target, orNull: false, position };
}

function parseNameOrCall(cursor: Cursor, operand: OperandParser): Expression {
  const { position } = cursor;
  const parts = [cursor.identifier("an expression")];
  while (cursor.accept(".")) {
    if (cursor.at("*")) return parseStar(cursor, parts, position);
    parts.push(cursor.label());
  }
  if (!cursor.at("(")) return { kind: "name", parts, position };
  const path = parts.map((part) => part.name.toLowerCase());
  return parseCall(
    cursor,
    path.join(".").replace(/^(pg_catalog|pg_hunch|information_schema)\./, ""),
    position,
    operand,
  );
}

/** An expression with no operator outside parentheses. */
export function parsePrimary(cursor: Cursor, operand: OperandParser): Expression {
  const { kind, value, key, start: position } = cursor.peek();
  switch (kind) {
    case "number":
      cursor.next();
      return { kind: "number", text: value, suffix: key, position };
    case "string":
      return parseString(cursor);
    case "hex":
      return parseHex(cursor);
    case "parameter":
      cursor.next();
      return { kind: "parameter", index: Number(value), position };
    case "symbol":
      if (key === "(") return parseParenthesized(cursor);
      if (key === "*") return parseStar(cursor, [], position);
      if (key === "[") return parseArrayItems(cursor);
      if (key === "?") throw unsupported("the parameter marker ?", position, "Number the parameters: $1, $2, ...");
      throw cursor.unexpected("an expression");
    default:
      return acceptKeywordForm(cursor) ?? parseNameOrCall(cursor, operand);
  }
}
