export type TextTree = string | null | TextTree[];

const TOKEN = /\s*(?:([{},])|"((?:[^"\\]|\\.)*)"|([^{},"]+))/sy;

/** Reads PostgreSQL's text form of an array, such as `{1,"a b",NULL}`, leaving its elements as text. */
export function readArray(text: string): TextTree[] | undefined {
  const source = text.trim();
  const open: TextTree[][] = [];
  let previous = ",";
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < source.length; ) {
    const match = TOKEN.exec(source);
    if (!match) return undefined;
    const [, mark, quoted, bare] = match;
    const followsItem = previous !== "," && previous !== "{";
    if (mark === "," ? !followsItem : mark === "}" ? previous === "," : followsItem) return undefined;
    previous = mark ?? "item";
    if (mark === "{") open.push([]);
    else if (mark === "}") {
      const closed = open.pop();
      if (open.length === 0) return TOKEN.lastIndex === source.length ? closed : undefined;
      open[open.length - 1].push(closed as TextTree[]);
    } else if (mark === undefined) {
      if (open.length === 0) return undefined;
      open[open.length - 1].push(quoted?.replace(/\\(.)/gs, "$1") ?? (/^null\s*$/i.test(bare) ? null : bare.trim()));
    }
  }
  return undefined;
}
