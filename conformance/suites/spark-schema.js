// Reads the schema of a golden query, such as `struct<max(a, 1):int,b:array<decimal(4,2)>>`. Names are not quoted and
// may hold any character, so a field ends at the first colon after which a type and a delimiter can be read.

const SIMPLE_TYPE = /(decimal)\(\d+,(\d+)\)|(?:var)?char\(\d+\)|interval(?: [a-z]+)*|[a-z_]+/y;

/** Each reader gives `[what it read, where it stopped]`, or null. */
function readType(text, at) {
  if (text.startsWith("struct<", at)) return readFields(text, at + "struct<".length, () => true);
  if (text.startsWith("array<", at)) {
    const [element, end] = readType(text, at + "array<".length) ?? [];
    return text[end] === ">" ? [{ kind: "array", element }, end + 1] : null;
  }
  if (text.startsWith("map<", at)) {
    const [key, comma] = readType(text, at + "map<".length) ?? [];
    const [value, end] = (text[comma] === "," && readType(text, comma + 1)) || [];
    return text[end] === ">" ? [{ kind: "map", key, value }, end + 1] : null;
  }
  SIMPLE_TYPE.lastIndex = at;
  const match = SIMPLE_TYPE.exec(text);
  return match && [{ kind: match[1] ?? match[0], scale: Number(match[2] ?? 0) }, SIMPLE_TYPE.lastIndex];
}

function readFields(text, start, mayEndAt) {
  const fields = [];
  if (text[start] === ">") return [{ kind: "struct", fields }, start + 1];
  for (let colon = text.indexOf(":", start); colon >= 0; colon = text.indexOf(":", colon + 1)) {
    const [type, end] = readType(text, colon + 1) ?? [];
    if (text[end] === ">" && mayEndAt(end)) return [{ kind: "struct", fields: [...fields, type] }, end + 1];
    if (text[end] !== ",") continue;
    fields.push(type);
    colon = end;
  }
  return null;
}

/** The types of the columns. */
export function parseSchema(text) {
  const [struct] = readFields(text, "struct<".length, (end) => end === text.length - 1) ?? [];
  if (!struct) throw new Error(`cannot read the schema ${text}`);
  return struct.fields;
}
