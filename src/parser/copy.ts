import { type Identifier, selectAllFrom } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { syntaxError } from "./lexer.ts";
import type { CopyOption, Statement } from "./statement-ast.ts";

function parseValue(cursor: Cursor): CopyOption["value"] {
  if (cursor.at(",") || cursor.at(")")) return "true";
  if (cursor.at("(")) return cursor.identifierList();
  return cursor.accept("*") ? "*" : cursor.next().value;
}

function parseOption(cursor: Cursor): CopyOption {
  const { name, position } = cursor.label("an option's name");
  cursor.accept("=");
  return { name, position, value: parseValue(cursor) };
}

/** The spelling without parentheses, as in `CSV HEADER DELIMITER AS ';'`, which psql's users and psycopg2 still write. */
function parseBareOption(cursor: Cursor): CopyOption {
  const { position } = cursor;
  const word = cursor.expectOneOf(
    ...(["csv", "binary", "header", "freeze", "force", "delimiter", "null", "quote", "escape", "encoding"] as const),
  );
  if (word === "csv" || word === "binary") return { name: "format", position, value: word };
  if (word === "header" || word === "freeze") return { name: word, position, value: "true" };
  if (word === "force") {
    const name = cursor.accept("not", "null") ? "not_null" : cursor.expectOneOf("quote", "null");
    const value = cursor.accept("*") ? "*" : cursor.list(() => cursor.identifier("a column name"));
    return { name: `force_${name}`, position, value };
  }
  cursor.accept("as");
  return { name: word, position, value: cursor.string() };
}

function parseOptions(cursor: Cursor): CopyOption[] {
  cursor.acceptOneOf("with", "options");
  const options = cursor.at("(") ? cursor.parenthesized(() => cursor.list(parseOption)) : [];
  while (cursor.peek().kind !== "end") {
    cursor.refuse("COPY with WHERE", "where");
    options.push(parseBareOption(cursor));
  }
  return options;
}

/** Null for the client's own stream. */
function parsePath(cursor: Cursor): string | null {
  cursor.refuse("COPY with PROGRAM", "program");
  return cursor.acceptOneOf("stdin", "stdout") ? null : cursor.string("STDIN, STDOUT or a path in single quotes");
}

/** Parses what follows COPY. */
export function parseCopy(cursor: Cursor): Statement {
  const { position } = cursor;
  if (cursor.at("(")) {
    const query = cursor.parenthesized(() => cursor.query());
    if (cursor.at("from")) throw syntaxError("rows cannot be copied into a query", cursor.position);
    cursor.expect("to");
    return { kind: "copyTo", query, columns: [], path: parsePath(cursor), options: parseOptions(cursor) };
  }
  const table = cursor.name("a table, or a query in parentheses");
  const columns: Identifier[] = cursor.at("(") ? cursor.identifierList() : [];
  const isFrom = cursor.expectOneOf("from", "to") === "from";
  const rest = { columns, path: parsePath(cursor), options: parseOptions(cursor) };
  if (isFrom) return { kind: "copyFrom", table, ...rest };
  return { kind: "copyTo", query: selectAllFrom({ kind: "table", name: table, position }), ...rest };
}
