import { unsupported } from "../columns/errors.ts";
import { type CommonTable, type Expression, type Identifier, type Query, queryOf } from "./ast.ts";
import { acceptSource } from "./create.ts";
import type { Cursor } from "./cursor.ts";
import { parseFrom } from "./from-clause.ts";
import { atSubquery } from "./primaries.ts";
import type { RowTarget, Statement } from "./statement-ast.ts";

// The statements that change rows. Each parses what follows its first word.

function withCommonTables(query: Query, commonTables: CommonTable[]): Query {
  if (commonTables.length === 0) return query;
  return { kind: "query", commonTables, body: query, orderBy: [], distributeBy: [], position: query.position };
}

function parseInsertDirectory(cursor: Cursor, commonTables: CommonTable[]): Statement {
  const path = cursor.peek().kind === "string" ? cursor.string() : undefined;
  cursor.refuse("ROW FORMAT (write USING csv OPTIONS (...))", "row", "format");
  const source = acceptSource(cursor);
  if (!source) throw cursor.unexpected("USING and a format, as in USING parquet,");
  const partitionBy = cursor.accept("partitioned", "by") ? cursor.identifierList() : [];
  return { kind: "insertDirectory", path, source, partitionBy, query: withCommonTables(cursor.query(), commonTables) };
}

export function parseInsert(cursor: Cursor, commonTables: CommonTable[] = []): Statement {
  const overwrite = cursor.expectOneOf("into", "overwrite") === "overwrite";
  if (overwrite && (cursor.accept("local", "directory") || cursor.accept("directory")))
    return parseInsertDirectory(cursor, commonTables);
  if (cursor.atName(1) && cursor.key(1) !== "values") cursor.accept("table");
  const table = cursor.name("a table");
  cursor.refuse("a table PARTITION", "partition");
  cursor.refuse("INSERT ... BY NAME", "by", "name");
  const columns = cursor.at("(") && !atSubquery(cursor) ? cursor.identifierList() : [];
  const { position } = cursor;
  const query = cursor.accept("default", "values") ? queryOf({ kind: "values", rows: [[]], position }) : cursor.query();
  cursor.refuse("ON CONFLICT", "on", "conflict");
  cursor.refuse("RETURNING", "returning");
  return {
    kind: "insert",
    table,
    columns,
    overwrite,
    query: withCommonTables(query, commonTables),
  };
}

function parseTarget(cursor: Cursor): RowTarget {
  const table = cursor.name("a table");
  return { table, alias: cursor.accept("as") || cursor.atBareAlias() ? cursor.identifier() : undefined };
}

function parseRowChoice(cursor: Cursor, joinWord: string): Pick<RowTarget, "from" | "where"> {
  const from = cursor.accept(joinWord) ? parseFrom(cursor) : undefined;
  const where = cursor.accept("where") ? cursor.expression() : undefined;
  cursor.refuse("RETURNING", "returning");
  return { from, where };
}

function parseAssignment(cursor: Cursor): { column: Identifier; value: Expression } {
  cursor.refuse("assigning to a list of columns", "(");
  const name = cursor.name("a column name");
  cursor.refuse("assigning to an element of an array", "[");
  if (name.length > 2) throw unsupported("assigning to a field of a struct", name[0].position);
  cursor.expect("=");
  return { column: name[name.length - 1], value: cursor.expression() };
}

export function parseUpdate(cursor: Cursor): Statement {
  const target = parseTarget(cursor);
  cursor.expect("set");
  return { kind: "update", ...target, assignments: cursor.list(parseAssignment), ...parseRowChoice(cursor, "from") };
}

export function parseDelete(cursor: Cursor): Statement {
  cursor.expect("from");
  return { kind: "delete", ...parseTarget(cursor), ...parseRowChoice(cursor, "using") };
}

export function parseTruncate(cursor: Cursor): Statement {
  cursor.accept("table");
  const tables = cursor.list(() => cursor.name("a table"));
  // There are neither sequences nor foreign keys for these to act on.
  if (cursor.acceptOneOf("restart", "continue")) cursor.expect("identity");
  cursor.acceptOneOf("cascade", "restrict");
  return { kind: "truncate", tables };
}
