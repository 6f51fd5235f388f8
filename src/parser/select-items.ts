import type { Expression, Identifier, SelectItem, Values } from "./ast.ts";
import type { Cursor } from "./cursor.ts";

function parseAliases(cursor: Cursor): Identifier[] {
  if (!cursor.accept("as")) return cursor.atBareAlias() ? [cursor.identifier()] : [];
  if (cursor.at("(")) return cursor.identifierList();
  if (cursor.key() === "from" && cursor.atName(1)) throw cursor.unexpected("a name for the column");
  const { position } = cursor;
  return [
    cursor.peek().kind === "string"
      ? { name: cursor.string(), quote: '"', position }
      : cursor.label("a name for the column"),
  ];
}

export function parseSelectItem(cursor: Cursor): SelectItem {
  const start = cursor.position;
  const expression = cursor.expression();
  const text = cursor.textSince(start);
  return { expression, aliases: expression.kind === "star" ? [] : parseAliases(cursor), text };
}

function parseRow(cursor: Cursor): Expression[] {
  const row = cursor.expression();
  return row.kind === "row" ? row.items : [row];
}

export function parseValues(cursor: Cursor): Values {
  const position = cursor.next().start;
  return { kind: "values", rows: cursor.list(parseRow), position };
}
