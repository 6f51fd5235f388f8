import {
  type CommonTable,
  type Expression,
  type FromItem,
  type GroupingNode,
  type Query,
  type QueryBody,
  queryOf,
  type Select,
  type SetOperation,
  selectAllFrom,
} from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { parseFrom, withAlias } from "./from-clause.ts";
import { syntaxError } from "./lexer.ts";
import { parseSelectItem, parseValues } from "./select-items.ts";
import { acceptSortClause, parseWindow } from "./windows.ts";

function parseGroupingSet(cursor: Cursor): Expression[] {
  if (cursor.accept("(", ")")) return [];
  const expression = cursor.expression();
  return expression.kind === "row" ? expression.items : [expression];
}

function parseGroupingSets(cursor: Cursor): GroupingNode {
  return { kind: "sets", elements: cursor.parenthesized(() => cursor.list(() => cursor.nested(parseGrouping))) };
}

function parseGrouping(cursor: Cursor): GroupingNode {
  if (cursor.accept("grouping", "sets")) return parseGroupingSets(cursor);
  const kind = cursor.key(1) === "(" && cursor.acceptOneOf("rollup", "cube");
  if (kind) return { kind, sets: cursor.parenthesized(() => cursor.list(parseGroupingSet)) };
  return { kind: "set", expressions: parseGroupingSet(cursor) };
}

function parseGroupBy(cursor: Cursor): Select["groupBy"] {
  cursor.expect("by");
  if (cursor.accept("all")) return "all";
  const elements = cursor.list(parseGrouping);
  const sets = elements.map((element) => (element.kind === "set" ? element.expressions : undefined));
  if (!sets.every((set) => set !== undefined)) return elements;
  if (cursor.accept("with")) return [{ kind: cursor.expectOneOf("rollup", "cube"), sets }];
  // In Hive's `GROUP BY a, b GROUPING SETS (…)` the list only names the columns that the sets choose from.
  return cursor.accept("grouping", "sets")
    ? [{ kind: "columns", expressions: sets.flat() }, parseGroupingSets(cursor)]
    : elements;
}

function parseNamedWindow(cursor: Cursor): Select["windows"][number] {
  const name = cursor.identifier("a name for the window");
  cursor.expect("as");
  return { name, window: parseWindow(cursor) };
}

function parseSelect(cursor: Cursor): Select {
  const select: Select = { kind: "select", distinct: false, items: [], windows: [], position: cursor.position };
  // Hive may put FROM first.
  if (cursor.accept("from")) select.from = parseFrom(cursor);
  if (select.from) cursor.refuse("FROM before INSERT", "insert");
  cursor.expect("select");
  if (cursor.accept("distinct", "on")) select.distinctOn = cursor.parenthesized(() => cursor.expressions());
  else select.distinct = cursor.acceptOneOf("distinct", "all") === "distinct";
  if (cursor.key() === "top" && cursor.peek(1).kind === "number") {
    throw syntaxError('syntax error at or near "TOP"', cursor.position, "Write LIMIT n at the end of the query.");
  }
  // PostgreSQL lets EXISTS (SELECT FROM …) select nothing.
  if (cursor.options.dialect !== "postgres" || cursor.key() !== "from") select.items = cursor.list(parseSelectItem);
  cursor.refuse("SELECT TRANSFORM with a script", "using");
  cursor.refuse("SELECT INTO (use CREATE TABLE ... AS)", "into");
  if (!select.from && cursor.accept("from")) select.from = parseFrom(cursor);
  if (cursor.accept("where")) select.where = cursor.expression();
  if (cursor.accept("group")) select.groupBy = parseGroupBy(cursor);
  if (cursor.accept("having")) select.having = cursor.expression();
  if (cursor.accept("window")) select.windows = cursor.list(parseNamedWindow);
  if (cursor.accept("qualify")) select.qualify = cursor.expression();
  return select;
}

function parseQueryPrimary(cursor: Cursor): QueryBody {
  const { position } = cursor;
  if (cursor.at("(")) return cursor.parenthesized(parseQuery);
  if (cursor.at("values")) {
    const values = parseValues(cursor);
    const table: FromItem = { kind: "derived", query: queryOf(values), lateral: false, position };
    const named = withAlias(cursor, table);
    return named === table ? values : selectAllFrom(named);
  }
  if (cursor.accept("table")) return selectAllFrom({ kind: "table", name: cursor.name("a table"), position });
  return parseSelect(cursor);
}

function parseSetOperations(
  cursor: Cursor,
  operand: (cursor: Cursor) => QueryBody,
  ...words: (SetOperation["operator"] | "minus")[]
): QueryBody {
  let left = operand(cursor);
  let run: SetOperation | undefined;
  for (;;) {
    const { position } = cursor;
    const word = cursor.acceptOneOf(...words);
    if (!word) return left;
    const operator = word === "minus" ? "except" : word;
    const all = cursor.acceptOneOf("all", "distinct") === "all";
    cursor.refuse(`${word.toUpperCase()} BY NAME`, "by", "name");
    // A run of UNIONs is one flat node, so it may be of any length.
    if (operator === "union" && run?.operator === operator && run.all === all) run.inputs.push(operand(cursor));
    else {
      cursor.chain();
      run = { kind: "setOperation", operator, all, inputs: [left, operand(cursor)], position };
      left = run;
    }
  }
}

const parseIntersections = (cursor: Cursor): QueryBody => parseSetOperations(cursor, parseQueryPrimary, "intersect");

export function parseCommonTables(cursor: Cursor): CommonTable[] {
  if (!cursor.accept("with")) return [];
  const recursive = cursor.accept("recursive");
  const tables = cursor.list(() => {
    cursor.chain();
    const name = cursor.identifier("a name for the query");
    const columns = cursor.at("(") && !cursor.atQuery(1) ? cursor.identifierList() : [];
    if (!cursor.at("(")) cursor.expect("as");
    cursor.accept("not");
    cursor.accept("materialized");
    for (const word of ["insert", "update", "delete"]) cursor.refuse(`${word.toUpperCase()} within WITH`, "(", word);
    return { name, columns, query: cursor.parenthesized(parseQuery), recursive };
  });
  for (const word of ["cycle", "search"]) cursor.refuse(`${word.toUpperCase()} in a recursive query`, word);
  for (const word of ["update", "delete"]) cursor.refuse(`WITH before ${word.toUpperCase()}`, word);
  return tables;
}

function parseRowLimits(cursor: Cursor, query: Query): void {
  const acceptLimit = (): boolean => {
    const { position } = cursor;
    if (cursor.accept("limit")) {
      if (!cursor.accept("all")) query.limit = cursor.expression();
      if (query.limit && cursor.accept(",")) [query.offset, query.limit] = [query.limit, cursor.expression()];
    } else if (cursor.accept("fetch")) {
      cursor.expectOneOf("first", "next");
      query.limit =
        cursor.at("row") || cursor.at("rows")
          ? { kind: "number", text: "1", suffix: "", position }
          : cursor.expression();
      cursor.expectOneOf("rows", "row");
      cursor.refuse("FETCH ... WITH TIES", "with", "ties");
      cursor.expect("only");
    } else return false;
    return true;
  };
  const hasLimit = acceptLimit();
  if (query.offset || !cursor.accept("offset")) return;
  query.offset = cursor.expression();
  cursor.acceptOneOf("rows", "row");
  if (!hasLimit) acceptLimit();
}

/** `leading` are common tables that have been read already. */
export function parseQuery(cursor: Cursor, leading?: CommonTable[]): Query {
  return cursor.nested(() => {
    const { position } = cursor;
    const commonTables = leading ?? parseCommonTables(cursor);
    const body = parseSetOperations(cursor, parseIntersections, "union", "except", "minus");
    const orderBy = acceptSortClause(cursor, "order", "cluster");
    const distributeBy = cursor.accept("distribute", "by") ? cursor.expressions() : [];
    if (orderBy.length === 0) orderBy.push(...acceptSortClause(cursor, "sort"));
    const query: Query = { kind: "query", commonTables, body, orderBy, distributeBy, position };
    parseRowLimits(cursor, query);
    for (const mode of ["update", "share"]) cursor.refuse(`FOR ${mode.toUpperCase()}`, "for", mode);
    const isBare = commonTables.length + orderBy.length + distributeBy.length === 0 && !query.limit && !query.offset;
    return isBare ? queryOf(body) : query;
  });
}
