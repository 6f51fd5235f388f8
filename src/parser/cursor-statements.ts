import type { Cursor } from "./cursor.ts";
import { parseType } from "./data-types.ts";
import type { Movement, Statement } from "./statement-ast.ts";

// Cursors and prepared statements. Each parses what follows its first word.

/** Clients name these over the protocol too, where case counts, so they fold as in PostgreSQL. */
export function parseHandle(cursor: Cursor, what: string): string {
  const { name, quote } = cursor.label(`the name of a ${what}`);
  return quote ? name : name.toLowerCase();
}

export function parseDeclare(cursor: Cursor): Statement {
  const name = parseHandle(cursor, "cursor");
  let isScrollable = false;
  while (!cursor.accept("cursor")) {
    cursor.refuse("a BINARY cursor", "binary");
    if (cursor.accept("scroll")) isScrollable = true;
    else if (!cursor.accept("no", "scroll")) cursor.expectOneOf("cursor", "insensitive", "asensitive");
  }
  const isHeld = cursor.accept("with", "hold");
  if (!isHeld) cursor.accept("without", "hold");
  cursor.expect("for");
  return { kind: "declare", name, isHeld, isScrollable, query: cursor.query() };
}

function acceptCount(cursor: Cursor): number | undefined {
  if (cursor.accept("all")) return Infinity;
  if (cursor.accept("-")) return -cursor.integer();
  return cursor.accept("+") || cursor.peek().kind === "number" ? cursor.integer() : undefined;
}

function parseMovement(cursor: Cursor): Movement {
  const isWord = cursor.peek(1).kind !== "end";
  const word = isWord && cursor.acceptOneOf("next", "prior", "first", "last", "absolute", "relative");
  if (word === "next" || word === "prior") return { mode: "count", amount: word === "next" ? 1 : -1 };
  if (word === "first" || word === "last") return { mode: "absolute", amount: word === "first" ? 1 : -1 };
  if (word) return { mode: word, amount: cursor.accept("-") ? -cursor.integer() : cursor.integer() };
  const sign = isWord && cursor.acceptOneOf("forward", "backward") === "backward" ? -1 : 1;
  return { mode: "count", amount: sign * (acceptCount(cursor) ?? 1) };
}

export function parseFetch(cursor: Cursor, kind: "fetch" | "move"): Statement {
  const movement = parseMovement(cursor);
  cursor.acceptOneOf("from", "in");
  return { kind, name: parseHandle(cursor, "cursor"), movement };
}

export function parseClose(cursor: Cursor): Statement {
  return { kind: "close", name: cursor.accept("all") ? undefined : parseHandle(cursor, "cursor") };
}

export function parsePrepare(cursor: Cursor, parseStatement: (cursor: Cursor) => Statement): Statement {
  cursor.refuse("two-phase commit", "transaction", "");
  const name = parseHandle(cursor, "statement");
  const types = cursor.at("(") ? cursor.parenthesized(() => cursor.list(parseType)) : [];
  cursor.expect("as");
  for (const word of ["prepare", "execute"]) cursor.refuse(`preparing ${word.toUpperCase()}`, word);
  const start = cursor.position;
  const preparedKind = parseStatement(cursor).kind;
  return { kind: "prepare", name, types: types.map(({ type }) => type), sql: cursor.textSince(start), preparedKind };
}

export function parseExecute(cursor: Cursor): Statement {
  const name = parseHandle(cursor, "statement");
  return { kind: "execute", name, args: cursor.at("(") ? cursor.parenthesized(() => cursor.expressions()) : [] };
}

export function parseDeallocate(cursor: Cursor): Statement {
  if (cursor.peek(1).kind !== "end") cursor.accept("prepare");
  return { kind: "deallocate", name: cursor.accept("all") ? undefined : parseHandle(cursor, "statement") };
}
