import type { FrameBoundNode, FrameNode, SortItem, WindowNode } from "./ast.ts";
import type { Cursor } from "./cursor.ts";

function parseSortItem(cursor: Cursor): SortItem {
  const expression = cursor.expression();
  const descending = cursor.acceptOneOf("asc", "desc") === "desc";
  const nullsFirst = cursor.accept("nulls") ? cursor.expectOneOf("first", "last") === "first" : undefined;
  return { expression, descending, nullsFirst };
}

/** Reads `<keyword> BY …` for the first of the keywords that comes next. */
export function acceptSortClause(cursor: Cursor, ...keywords: string[]): SortItem[] {
  if (!cursor.acceptOneOf(...keywords)) return [];
  cursor.expect("by");
  return cursor.list(parseSortItem);
}

function parseFrameBound(cursor: Cursor): FrameBoundNode {
  if (cursor.accept("current", "row")) return { kind: "current row" };
  if (cursor.accept("unbounded")) return { kind: `unbounded ${cursor.expectOneOf("preceding", "following")}` };
  const offset = cursor.expression();
  return { kind: cursor.expectOneOf("preceding", "following"), offset };
}

function acceptFrame(cursor: Cursor): FrameNode | undefined {
  const unit = cursor.acceptOneOf("rows", "range", "groups");
  if (!unit) return undefined;
  const hasEnd = cursor.accept("between");
  const start = parseFrameBound(cursor);
  if (hasEnd) cursor.expect("and");
  const end: FrameBoundNode = hasEnd ? parseFrameBound(cursor) : { kind: "current row" };
  if (!cursor.accept("exclude", "no", "others")) cursor.refuse("EXCLUDE in a window frame", "exclude");
  return { unit, start, end };
}

/** What follows OVER, or `WINDOW name AS`. */
export function parseWindow(cursor: Cursor): WindowNode {
  const { position } = cursor;
  if (!cursor.accept("("))
    return { base: cursor.identifier('"(" or the name of a window'), partitionBy: [], orderBy: [], position };
  const atClause = cursor.key(1) === "by" || ["rows", "range", "groups"].includes(cursor.key());
  const base = !atClause && cursor.atName() ? cursor.identifier() : undefined;
  const isPartitioned = cursor.acceptOneOf("partition", "distribute", "cluster") !== undefined;
  if (isPartitioned) cursor.expect("by");
  const partitionBy = isPartitioned ? cursor.expressions() : [];
  const orderBy = acceptSortClause(cursor, "order", "sort");
  const frame = acceptFrame(cursor);
  cursor.expect(")");
  return { base, partitionBy, orderBy, frame, position };
}
