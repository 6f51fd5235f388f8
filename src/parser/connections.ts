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
