import type { Identifier } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { parseReset, parseSet } from "./session-statements.ts";
import type { Statement, UserAttributes } from "./statement-ast.ts";

// Each parses what follows CREATE USER, ALTER USER or DROP USER.

const parseUserName = (cursor: Cursor): Identifier => cursor.label("the name of a user");

function parseAttributes(cursor: Cursor): UserAttributes {
  const attributes: UserAttributes = {};
  cursor.accept("with");
  while (cursor.peek().kind !== "end") {
    if (cursor.acceptOneOf("admin", "superuser")) attributes.isAdmin = true;
    else if (cursor.accept("read", "only") || cursor.acceptOneOf("readonly", "nosuperuser")) attributes.isAdmin = false;
    else if (!cursor.accept("login")) {
      cursor.accept("encrypted");
      cursor.expect("password");
      const { kind } = cursor.peek();
      if (kind !== "string" && kind !== "parameter" && !cursor.at("null")) throw cursor.unexpected();
      attributes.password = cursor.expression();
    }
  }
  return attributes;
}

export function parseCreateUser(cursor: Cursor): Statement {
  const ifNotExists = cursor.accept("if", "not", "exists");
  return { kind: "createUser", name: parseUserName(cursor).name, ifNotExists, ...parseAttributes(cursor) };
}

export function parseAlterUser(cursor: Cursor): Statement {
  const { name: typed, quote } = parseUserName(cursor);
  const name = !quote && /^(current|session)_user$/i.test(typed) ? null : typed;
  const word = cursor.acceptOneOf("set", "reset");
  if (!word) return { kind: "alterUser", name, ...parseAttributes(cursor) };
  const setting = word === "set" ? parseSet(cursor) : parseReset(cursor);
  if (setting.kind !== "set" && setting.kind !== "reset") throw cursor.unexpected("a setting and its value");
  return { kind: "alterUser", name, setting };
}

export function parseDropUser(cursor: Cursor): Statement {
  const ifExists = cursor.accept("if", "exists");
  return { kind: "dropUser", names: cursor.list(parseUserName).map(({ name }) => name), ifExists };
}
