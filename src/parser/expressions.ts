import type { Dialect } from "../columns/dialect.ts";
import { unsupported } from "../columns/errors.ts";
import { type Expression, operatorCall } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { parseType } from "./data-types.ts";
import { atSubquery, parsePrimary } from "./primaries.ts";

/*
 * Precedence climbing: each operator has a level, and an operand takes in only the operators that bind tighter than
 * the one before it. In `a + b * c - d`, the operand after `+` takes `* c`, and leaves `- d` to the loop that read `+`.
 */

const levels = (...rows: string[]): Map<string, number> =>
  new Map(rows.flatMap((row, level) => row.split(" ").map((operator) => [operator, level + 1] as const)));

const MATCHERS = "~ ~* !~ !~* ~~ ~~* !~~ !~~* @> <@ &&";

/** The operators that bind tighter than comparisons, loosest first. */
const BINARY_LEVELS: Record<Dialect, Map<string, number>> = {
  hive: levels(MATCHERS, "|", "^ #", "&", "<< >> >>>", "+ - ||", "* / % div", "-> ->> #> #>>"),
  postgres: levels(`${MATCHERS} || | # & << >> >>> -> ->> #> #>>`, "+ -", "* / % div", "^"),
};

const COMPARISONS = new Map([
  ["=", "="],
  ["==", "="],
  ["<>", "<>"],
  ["!=", "<>"],
  ["<", "<"],
  ["<=", "<="],
  [">", ">"],
  [">=", ">="],
  ["<=>", "<=>"],
]);

const PATTERN_WORDS = new Map([
  ["like", "like"],
  ["ilike", "ilike"],
  ["rlike", "rlike"],
  ["regexp", "rlike"],
  ["similar", "similar_to"],
]);

const not = (input: Expression): Expression => operatorCall("not", [input], input.position);

function parseSubscript(cursor: Cursor, input: Expression, position: number): Expression {
  const omitted: Expression = { kind: "number", text: "2147483647", suffix: "", position };
  const index: Expression = cursor.at(":") ? { ...omitted, text: "0" } : cursor.expression();
  const end = cursor.accept(":") ? (cursor.at("]") ? omitted : cursor.expression()) : undefined;
  cursor.expect("]");
  return end ? operatorCall("[:]", [input, index, end], position) : operatorCall("[]", [input, index], position);
}

function parsePostfix(cursor: Cursor): Expression {
  let input = parsePrimary(cursor, parseNestedOperand);
  for (;;) {
    const { position } = cursor;
    const key = cursor.key();
    if (key === "::" && cursor.next())
      input = { kind: "cast", input, target: parseType(cursor), orNull: false, position };
    else if (key === "[" && cursor.next()) input = parseSubscript(cursor, input, position);
    else if (key === "." && cursor.accept(".", "*"))
      return input.kind === "name"
        ? { kind: "star", qualifier: input.parts, except: [], position }
        : { kind: "star", qualifier: [], except: [], input, position };
    else if (key === "." && cursor.next())
      input = { kind: "field", input, field: cursor.label("a field name"), position };
    else if (key === "at" && cursor.accept("at", "time", "zone")) {
      input = { kind: "call", name: "timezone", args: [parsePrimary(cursor, parseNestedOperand), input], position };
    } else if (key === "collate" && cursor.next()) {
      const { name } = cursor.name().at(-1) ?? { name: "" };
      if (!/^(default|c|posix|c\.utf-?8|ucs_basic|utf8_binary)$/i.test(name))
        throw unsupported(`the collation "${name}"`, position);
    } else return input;
    cursor.chain();
  }
}

function parseUnary(cursor: Cursor): Expression {
  const { position } = cursor;
  const key = cursor.key();
  if (key !== "-" && key !== "+" && key !== "~") return parsePostfix(cursor);
  cursor.next();
  const isNumberNext = cursor.peek().kind === "number";
  const input = cursor.nested(parseUnary);
  // The sign belongs to the literal, or the least INT could not be written.
  if (key === "-" && isNumberNext && input.kind === "number") return { ...input, text: `-${input.text}`, position };
  return operatorCall(key === "-" ? "negative" : key === "+" ? "positive" : "bit_not", [input], position);
}

/** The function behind `~`, `!~~*` and their relatives. */
function matcherOf(operator: string): { name: string; negated: boolean } | undefined {
  const matcher = /^(!?)(~~?)(\*?)$/.exec(operator);
  if (!matcher) return undefined;
  const [, negated, tildes, ignoresCase] = matcher;
  const name = tildes === "~~" ? (ignoresCase ? "ilike" : "like") : ignoresCase ? "~*" : "rlike";
  return { name, negated: negated !== "" };
}

/** Reads `OPERATOR(pg_catalog.op)` from after its keyword, and gives the operator. */
function parseQualifiedOperator(cursor: Cursor): string {
  return cursor.parenthesized(() => {
    cursor.accept("pg_catalog", ".");
    const key = cursor.key();
    if (!COMPARISONS.has(key) && !BINARY_LEVELS.postgres.has(key)) throw cursor.unexpected("an operator");
    cursor.next();
    return COMPARISONS.get(key) ?? key;
  });
}

/** Whichever operator it names, OPERATOR(…) binds as loosely as `~`. */
function levelOfNext(cursor: Cursor): number {
  if (cursor.key() === "operator" && cursor.key(1) === "(") return 1;
  return BINARY_LEVELS[cursor.options.dialect].get(cursor.key()) ?? 0;
}

function parseOperand(cursor: Cursor, loosest = 1): Expression {
  let left = parseUnary(cursor);
  for (let level = levelOfNext(cursor); level >= loosest; level = levelOfNext(cursor)) {
    cursor.refuse("the pipe syntax |>", "|", ">");
    const { key, start } = cursor.next();
    cursor.chain();
    const operator = key === "operator" ? parseQualifiedOperator(cursor) : key;
    const matcher = matcherOf(operator);
    const mayQuantify = matcher !== undefined || COMPARISONS.has(operator);
    const { name, negated } = matcher ?? { name: operator, negated: false };
    const quantified = mayQuantify ? acceptQuantified(cursor, left, name, negated) : undefined;
    const call: Expression = quantified ?? operatorCall(name, [left, parseOperand(cursor, level + 1)], start);
    left = negated && !quantified ? not(call) : call;
  }
  return left;
}

function parseNestedOperand(cursor: Cursor): Expression {
  return cursor.nested(parseOperand);
}

function acceptQuantified(
  cursor: Cursor,
  input: Expression,
  operator: string,
  negated: boolean,
): Expression | undefined {
  const { position } = cursor;
  if (cursor.key(1) !== "(" || !["any", "some", "all"].includes(cursor.key())) return undefined;
  const all = cursor.next().key === "all";
  const isQuery = atSubquery(cursor);
  const source = cursor.parenthesized(() => (isQuery ? cursor.query() : cursor.expressions()));
  return { kind: "quantified", input, operator, negated, all, source, position };
}

function parseIn(cursor: Cursor, input: Expression, position: number): Expression {
  if (!atSubquery(cursor))
    return { kind: "inList", input, list: cursor.parenthesized(() => cursor.expressions()), position };
  const source = cursor.parenthesized(() => cursor.query());
  return { kind: "quantified", input, operator: "=", all: false, source, position };
}

function parseBetween(cursor: Cursor, input: Expression, position: number): Expression {
  const symmetric = cursor.acceptOneOf("symmetric", "asymmetric") === "symmetric";
  const low = parseOperand(cursor);
  cursor.expect("and");
  const high = parseOperand(cursor);
  const between: Expression = { kind: "between", input, low, high, position };
  return symmetric ? { kind: "or", args: [between, { ...between, low: high, high: low }], position } : between;
}

/** IN, BETWEEN, LIKE and its relatives, each perhaps after NOT. */
function acceptPredicate(cursor: Cursor, input: Expression): Expression | undefined {
  const { position } = cursor;
  const negated = cursor.key() === "not";
  const word = cursor.key(negated ? 1 : 0);
  const pattern = PATTERN_WORDS.get(word);
  cursor.refuse("OVERLAPS", "overlaps", "(");
  cursor.refuse("the JSON operator ?", "?");
  if (!pattern && word !== "in" && word !== "between") return undefined;
  if (negated) cursor.next();
  cursor.next();
  let predicate: Expression;
  if (pattern) {
    if (word === "similar") cursor.expect("to");
    const quantified = acceptQuantified(cursor, input, pattern, negated);
    if (quantified) return quantified;
    const args = [input, parseOperand(cursor)];
    if (cursor.accept("escape")) args.push(parseOperand(cursor));
    predicate = operatorCall(pattern, args, position);
  } else predicate = word === "in" ? parseIn(cursor, input, position) : parseBetween(cursor, input, position);
  return negated ? not(predicate) : predicate;
}

function parsePredicates(cursor: Cursor): Expression {
  let left = parseOperand(cursor);
  for (let next = acceptPredicate(cursor, left); next; next = acceptPredicate(cursor, left)) {
    cursor.chain();
    left = next;
  }
  return left;
}

function parseIs(cursor: Cursor, input: Expression, position: number): Expression {
  const negated = cursor.accept("not");
  const word = cursor.expectOneOf("null", "true", "false", "unknown", "distinct");
  if (word === "distinct") {
    cursor.expect("from");
    const same = operatorCall("<=>", [input, parsePredicates(cursor)], position);
    return negated ? same : not(same);
  }
  // A row may be neither NULL nor NOT NULL.
  if (negated && word === "null" && cursor.options.dialect === "postgres")
    return operatorCall("isnotnull", [input], position);
  const test =
    word === "true" || word === "false"
      ? operatorCall("<=>", [input, { kind: "boolean", value: word === "true", position }], position)
      : operatorCall("isnull", [input], position);
  return negated ? not(test) : test;
}

function parseComparison(cursor: Cursor): Expression {
  let left = parsePredicates(cursor);
  for (;;) {
    const { position } = cursor;
    const key = cursor.key();
    const operator = COMPARISONS.get(key);
    if (!operator && key !== "is" && key !== "isnull" && key !== "notnull") return left;
    cursor.next();
    cursor.chain();
    if (operator) {
      left =
        acceptQuantified(cursor, left, operator, false) ??
        operatorCall(operator, [left, parsePredicates(cursor)], position);
    } else if (key === "is") left = parseIs(cursor, left, position);
    else left = operatorCall(key === "isnull" ? "isnull" : "isnotnull", [left], position);
    left = acceptPredicate(cursor, left) ?? left;
  }
}

function parseNot(cursor: Cursor): Expression {
  if (cursor.key() !== "not" && cursor.key() !== "!") return parseComparison(cursor);
  const { start } = cursor.next();
  return operatorCall("not", [cursor.nested(parseNot)], start);
}

/** A run of ANDs or ORs is one flat node, so it may be of any length. */
function parseLogical(cursor: Cursor, kind: "and" | "or", operand: (cursor: Cursor) => Expression): Expression {
  const args = [cursor.separately(operand)];
  while (cursor.accept(kind)) args.push(cursor.separately(operand));
  return args.length === 1 ? args[0] : { kind, args, position: args[0].position };
}

const parseAnd = (cursor: Cursor): Expression => parseLogical(cursor, "and", parseNot);
const parseOr = (cursor: Cursor): Expression => parseLogical(cursor, "or", parseAnd);

export function parseExpression(cursor: Cursor): Expression {
  return cursor.nested(parseOr);
}
