import { SqlError, SqlState, unsupported } from "../../../columns/errors.ts";
import { childTypes, type DataType, jsonFormOf } from "../../../columns/types.ts";
import { type JsonNode, memberOf } from "./parse.ts";

// JSONB is text in a normal form, so that `=`, joins and grouping need only compare bytes.

const LARGEST_EXPONENT = 1000;

/** Without an exponent, and without zeros at the end of the fraction. */
function normalNumber(text: string): string {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(text) as string[];
  const shift = Number(exponent);
  if (Math.abs(shift) > LARGEST_EXPONENT)
    throw new SqlError(SqlState.numericValueOutOfRange, `an exponent in JSONB may be at most ${LARGEST_EXPONENT}`);
  const digits = "0".repeat(Math.max(-shift, 0)) + whole + fraction.padEnd(shift, "0");
  const point = whole.length + Math.max(shift, 0);
  let end = digits.length;
  while (end > point && digits[end - 1] === "0") end--;
  const size = digits.slice(0, point).replace(/^0+(?=\d)/, "") + (end > point ? `.${digits.slice(point, end)}` : "");
  return size === "0" ? size : sign + size;
}

const shortestFirst = (a: string, b: string): number =>
  Buffer.byteLength(a) - Buffer.byteLength(b) || Buffer.compare(Buffer.from(a), Buffer.from(b));

/** Of keys that repeat, the last counts. */
function normalObject(objects: readonly JsonNode[]): string {
  const members = new Map(objects.flatMap(({ keys, items }) => keys.map((key, i) => [key, items[i]] as const)));
  const sorted = [...members].sort(([a], [b]) => shortestFirst(a, b));
  return `{${sorted.map(([key, item]) => `${JSON.stringify(key)}: ${normalJson(item)}`).join(", ")}}`;
}

const normalArray = (items: readonly JsonNode[]): string => `[${items.map(normalJson).join(", ")}]`;

export function normalJson(node: JsonNode): string {
  switch (node.kind) {
    case "object":
      return normalObject([node]);
    case "array":
      return normalArray(node.items);
    case "string":
      return JSON.stringify(node.text);
    default:
      return node.kind === "number" ? normalNumber(node.text) : node.text;
  }
}

/** Two objects are merged. Anything else is joined as arrays, where a value that is none counts as one element. */
export function concatJson(a: JsonNode, b: JsonNode): string {
  if (a.kind === "object" && b.kind === "object") return normalObject([a, b]);
  return normalArray([a, b].flatMap((node) => (node.kind === "array" ? node.items : [node])));
}

function covers(whole: JsonNode | undefined, part: JsonNode): boolean {
  if (whole?.kind !== part.kind) return false;
  if (part.kind === "object") return part.items.every((item, i) => covers(memberOf(whole, part.keys[i]), item));
  if (part.kind === "array") return part.items.every((item) => whole.items.some((other) => covers(other, item)));
  return whole.text === part.text;
}

/** `@>` of two values in normal form. At the top alone, an array also contains each of its plain elements. */
export function containsJson(whole: JsonNode, part: JsonNode): boolean {
  const seeksElement = whole.kind === "array" && part.kind !== "array" && part.kind !== "object";
  return seeksElement ? whole.items.some((item) => covers(item, part)) : covers(whole, part);
}

/** Whether the type is JSON or JSONB, or has one within it. `form` asks for just one of the two. */
export function holdsJson(type: DataType, form?: "json" | "jsonb"): boolean {
  const own = jsonFormOf(type);
  return own ? own === (form ?? own) : childTypes(type).some((child) => holdsJson(child, form));
}

/** The order of their text would put 10 before 9. */
export function refuseJsonOrder(type: DataType, position?: number): void {
  if (holdsJson(type))
    throw unsupported("ordering JSON values", position, "Take the value out with ->>, and cast it if it is a number.");
}
