import { unsupported } from "../columns/errors.ts";
import {
  type Expression,
  type FromItem,
  type Identifier,
  type JoinKind,
  type JoinNode,
  queryOf,
  selectAllFrom,
  type TableArgument,
} from "./ast.ts";
import { parseArgument } from "./calls.ts";
import type { Cursor } from "./cursor.ts";
import { syntaxError } from "./lexer.ts";
import { atSubquery, parsePrimary } from "./primaries.ts";
import { parseSelectItem, parseValues } from "./select-items.ts";

function parseTableArgument(cursor: Cursor): TableArgument {
  const { position } = cursor;
  if (cursor.key() === "model" && cursor.atName(1)) {
    cursor.next();
    const name = cursor.name("the name of a model");
    return { kind: "model", name, version: cursor.accept("version") ? cursor.expression() : undefined, position };
  }
  // Tools that rewrite SQL, such as Superset, turn PREDICT('m', t) into PREDICT(MODEL 'm', TABLE t).
  if (cursor.key() === "model" && cursor.peek(1).kind === "string") cursor.next();
  if (cursor.key() === "table" && cursor.key(1) === "(") {
    cursor.next();
    const expression = cursor.expression();
    return expression.kind === "subquery"
      ? { kind: "query", query: expression.query, position }
      : { kind: "expression", expression, position };
  }
  if (cursor.key(1) === "(" && (cursor.key(2) === "model" || cursor.key(2) === "table") && cursor.atName(3)) {
    return { kind: "query", query: selectAllFrom(cursor.nested(parseSource)), position };
  }
  if (cursor.atQuery()) return { kind: "query", query: cursor.query(), position };
  return { kind: "expression", expression: parseArgument(cursor), position };
}

function parseTableFunction(cursor: Cursor, name: string, position: number): FromItem {
  const args = cursor.parenthesized(() => (cursor.at(")") ? [] : cursor.list(parseTableArgument)));
  return { kind: "function", name, args, withOrdinality: cursor.accept("with", "ordinality"), position };
}

function parseSource(cursor: Cursor): FromItem {
  const lateral = cursor.accept("lateral");
  const { position } = cursor;
  if (atSubquery(cursor))
    return { kind: "derived", query: cursor.parenthesized(() => cursor.query()), lateral, position };
  if (cursor.at("(")) return cursor.parenthesized(parseFrom);
  if (cursor.key() === "values") return { kind: "derived", query: queryOf(parseValues(cursor)), lateral, position };
  if (cursor.peek().kind === "string") {
    throw syntaxError("a table's name cannot be a string", position, "To read a file, write read_csv('path').");
  }
  if (cursor.key() === "rows" && cursor.accept("rows", "from"))
    return parseTableFunction(cursor, "rows from", position);
  // ONLY changes nothing, because no table inherits from another.
  if (cursor.options.dialect === "postgres" && cursor.key() === "only" && cursor.atName(1)) cursor.next();
  const name = cursor.name("a table");
  if (!cursor.at("(")) return { kind: "table", name, position };
  return parseTableFunction(cursor, name[name.length - 1].name.toLowerCase(), position);
}

function withSample(cursor: Cursor, input: FromItem): FromItem {
  const { position } = cursor;
  if (!cursor.accept("tablesample")) return input;
  cursor.acceptOneOf("bernoulli", "system");
  cursor.expect("(");
  cursor.refuse("TABLESAMPLE by BUCKET", "bucket");
  const amount = cursor.key(1) === "%" ? parsePrimary(cursor, () => cursor.expression()) : cursor.expression();
  const unit = cursor.acceptOneOf("percent", "%", "rows") === "rows" ? "rows" : "percent";
  cursor.expect(")");
  const seed = cursor.accept("repeatable") ? cursor.parenthesized(() => cursor.expression()) : undefined;
  return { kind: "sample", input, amount, unit, seed, position };
}

export function withAlias(cursor: Cursor, input: FromItem): FromItem {
  if (!cursor.accept("as") && !cursor.atBareAlias()) return input;
  const name = cursor.identifier("a name for the table");
  return {
    kind: "alias",
    input,
    name,
    columns: cursor.at("(") ? cursor.identifierList() : [],
    position: input.position,
  };
}

function parsePivot(cursor: Cursor, input: FromItem, position: number): FromItem {
  const aggregates = cursor.list(parseSelectItem);
  cursor.expect("for");
  const names = cursor.at("(") ? cursor.parenthesized(() => cursor.list(() => cursor.name())) : [cursor.name()];
  const keys = names.map((parts): Expression => ({ kind: "name", parts, position: parts[0].position }));
  cursor.expect("in");
  const values = cursor.parenthesized(() => cursor.list(parseSelectItem));
  return { kind: "pivot", input, aggregates, keys, values, position };
}

function parseUnpivot(cursor: Cursor, input: FromItem, position: number): FromItem {
  const includeNulls = cursor.accept("include", "nulls");
  cursor.accept("exclude", "nulls");
  return cursor.parenthesized(() => {
    cursor.refuse("UNPIVOT into several value columns", "(");
    const valueColumn = cursor.identifier();
    cursor.expect("for");
    const nameColumn = cursor.identifier();
    cursor.expect("in");
    const columns = cursor.parenthesized(() => cursor.list(parseSelectItem));
    return { kind: "unpivot", input, includeNulls, valueColumn, nameColumn, columns, position };
  });
}

/** `LATERAL VIEW f(…) t AS a, b` is a lateral join to `f(…) t(a, b)`. */
function parseLateralView(cursor: Cursor, left: FromItem, position: number): FromItem {
  const type = cursor.accept("outer") ? "left" : "inner";
  const call = cursor.identifier("a function such as explode");
  const input = parseTableFunction(cursor, call.name.toLowerCase(), call.position);
  const name = cursor.atBareAlias() ? cursor.identifier() : undefined;
  const columns: Identifier[] =
    cursor.accept("as") || cursor.atBareAlias() ? cursor.list(() => cursor.identifier()) : [];
  return { kind: "join", type, left, right: { kind: "alias", input, name, columns, position }, position };
}

function parseRelation(cursor: Cursor): FromItem {
  return withSample(cursor, withAlias(cursor, withSample(cursor, parseSource(cursor))));
}

function acceptJoinKind(cursor: Cursor): JoinKind | "cross" | undefined {
  if (cursor.accept("join")) return "inner";
  const first = cursor.acceptOneOf("inner", "cross", "left", "right", "full", "semi", "anti");
  if (!first) return undefined;
  if (first === "right" && /^(semi|anti)$/.test(cursor.key()))
    throw unsupported(`RIGHT ${cursor.key().toUpperCase()} JOIN`, cursor.position);
  const kind = (first === "left" && cursor.acceptOneOf("semi", "anti")) || first;
  if (kind === "left" || kind === "right" || kind === "full") cursor.accept("outer");
  cursor.expect("join");
  return kind;
}

/** Whether another join comes next, and the joins that follow have a condition to spare. */
function hasLaterCondition(cursor: Cursor): boolean {
  if (!/^(join|inner|left|right|full|cross|natural)$/.test(cursor.key())) return false;
  let [depth, unconditioned] = [0, 0];
  for (let ahead = 0; depth >= 0 && cursor.peek(ahead).kind !== "end"; ahead++) {
    const key = cursor.key(ahead);
    if (key === "(") depth++;
    else if (key === ")") depth--;
    else if (depth > 0) continue;
    else if (key === "select" || key === ",") return false;
    else if (key === "join") unconditioned++;
    else if (key === "cross" || key === "natural") unconditioned--;
    else if ((key === "on" || key === "using") && --unconditioned < 0) return true;
  }
  return false;
}

function acceptJoin(cursor: Cursor, left: FromItem): FromItem | undefined {
  const { position } = cursor;
  const natural = cursor.accept("natural");
  const kind = acceptJoinKind(cursor);
  if (!kind && natural) throw cursor.unexpected("JOIN");
  if (!kind) return undefined;
  const join: JoinNode = { kind: "join", type: kind === "cross" ? "inner" : kind, left, right: parseRelation(cursor) };
  // In `a JOIN b JOIN c ON x ON y`, b is joined to c first.
  if (cursor.options.dialect === "postgres" && !natural && kind !== "cross" && hasLaterCondition(cursor)) {
    const inner = (): FromItem | undefined => cursor.nested(() => acceptJoin(cursor, join.right));
    for (let next = inner(); next; next = inner()) {
      cursor.chain();
      join.right = next;
    }
  }
  if (natural) join.using = "natural";
  else if (cursor.accept("on")) join.on = cursor.expression();
  else if (cursor.accept("using")) join.using = cursor.identifierList();
  return { ...join, position };
}

function acceptExtension(cursor: Cursor, input: FromItem): FromItem | undefined {
  const { position } = cursor;
  if (cursor.accept("lateral", "view")) return parseLateralView(cursor, input, position);
  if (cursor.accept("pivot"))
    return withAlias(
      cursor,
      cursor.parenthesized(() => parsePivot(cursor, input, position)),
    );
  if (cursor.accept("unpivot")) return withAlias(cursor, parseUnpivot(cursor, input, position));
  return acceptJoin(cursor, input);
}

function parseJoined(cursor: Cursor): FromItem {
  let item = parseRelation(cursor);
  for (let next = acceptExtension(cursor, item); next; next = acceptExtension(cursor, item)) {
    cursor.chain();
    item = next;
  }
  return item;
}

export function parseFrom(cursor: Cursor): FromItem {
  return cursor.nested(() => {
    let left = parseJoined(cursor);
    while (cursor.accept(",")) {
      const { position } = cursor;
      cursor.chain();
      left = { kind: "join", type: "inner", left, right: parseJoined(cursor), position };
    }
    return left;
  });
}
