import { SqlError, SqlState } from "../columns/errors.ts";
import { acceptOptions } from "./create.ts";
import type { Cursor } from "./cursor.ts";
import type { Statement } from "./statement-ast.ts";

/** Parses what follows CREATE, if that is a connection. */
export function acceptCreateConnection(cursor: Cursor): Statement | undefined {
  const replace = cursor.accept("or", "replace", "connection");
  if (!replace && !cursor.accept("connection")) return undefined;
  const ifExists = replace ? "replace" : cursor.accept("if", "not", "exists") ? "skip" : "fail";
  const { name } = cursor.label("the name of a connection");
  cursor.expect("using");
  const using = cursor.identifier("a kind of connection").name;
  return { kind: "createConnection", name, ifExists, using, options: acceptOptions(cursor) };
}

/** Parses what follows DROP CONNECTION. */
export function parseDropConnection(cursor: Cursor): Statement {
  const ifExists = cursor.accept("if", "exists");
  return { kind: "dropConnection", name: cursor.label("the name of a connection").name, ifExists };
}

// These go by the text, since one that does not parse, or is misspelt, holds its credentials all the same.
const MAKES_SOMETHING = /^(create|alter|prepare|explain)\b/i;
const OF_A_CONNECTION =
  /\b(create|alter|replace|temp|temporary)\s+connection\b|\bconnection\s+\S+\s+using\b|\busing\s+(s3|azure)\b/i;

/** For a failure to parse the statement at `start`. An ordinary syntax error quotes the text, and so perhaps a secret. */
export function discreetSyntaxError(error: unknown, text: string, start: number): unknown {
  if (!(error instanceof SqlError)) return error;
  const end = text.indexOf(";", error.position ?? start);
  const statement = text.slice(start, end < 0 ? undefined : end);
  if (!MAKES_SOMETHING.test(statement) || !OF_A_CONNECTION.test(statement)) return error;
  return new SqlError(SqlState.syntaxError, "syntax error in CREATE CONNECTION", {
    hint: "Write CREATE [OR REPLACE] CONNECTION [IF NOT EXISTS] name USING kind OPTIONS (option 'value', ...).",
  });
}

/** Whether a client that prints the line at `position` might print credentials. */
export function isOnLineOfConnection(text: string, position: number): boolean {
  const end = text.indexOf("\n", position);
  return OF_A_CONNECTION.test(text.slice(text.lastIndexOf("\n", position) + 1, end < 0 ? undefined : end));
}
