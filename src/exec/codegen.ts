const compiled = new Map<string, unknown>();
const MOST_COMPILED = 4096;

/**
 * The one door through which text becomes code. V8 runs a loop at full speed only if it sees one kind of array and one
 * callee, so each combination gets a loop of its own. `source` is a function expression built from our own text and
 * numbers: users' names and values reach it only as arguments.
 */
export function compileLoop<Loop>(source: string): Loop {
  if (!compiled.has(source)) {
    if (compiled.size >= MOST_COMPILED) compiled.clear();
    compiled.set(source, new Function(`"use strict"; return ${source}`)());
  }
  return compiled.get(source) as Loop;
}

/** `count` pieces of source, one for each index. */
export function repeated(count: number, piece: (index: number) => string, separator = ", "): string {
  return Array.from({ length: count }, (_, index) => piece(index)).join(separator);
}

/** A longer body gains little from more copies, which take time to compile. */
const LONGEST_SHORT_BODY = 700;

/**
 * A loop of `body` for `i` from 0 to `length`, several rows a turn, since V8 checks its arrays again on every turn. The odd
 * rows come first. V8 compiles a hot loop while it runs, and if that code leads on to statements that have not run yet,
 * it is abandoned there, slowly, on every later call. For the same reason, only a plain `return` should follow.
 */
export function forEachRow(body: string): string {
  const rows = body.length > LONGEST_SHORT_BODY ? 2 : 4;
  return `let i = 0;
    for (; i < (length & ${rows - 1}); i++) { ${body} }
    for (; i < length; i++) { ${repeated(rows, () => `{ ${body} }`, " i++; ")} }`;
}
