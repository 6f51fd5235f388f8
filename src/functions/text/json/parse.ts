import { quoteForMessage, SqlError, SqlState } from "../../../columns/errors.ts";
import { formatJavaDouble } from "../../casts/to-string.ts";

/**
 * A JSON value and where it lies in its text. JSON.parse will not do: it rounds long numbers, reorders keys that look
 * like integers, and cannot give a value back as it was written.
 */
export interface JsonNode {
  readonly kind: "object" | "array" | "string" | "number" | "boolean" | "null";
  /** A string's content, and for the other kinds the value as it was written. */
  readonly text: string;
  /** The value as it was written. */
  readonly source: string;
  /** An object's keys, one for each of its items. They may repeat. */
  readonly keys: readonly string[];
  readonly items: readonly JsonNode[];
}

const DEEPEST = 1000;
const NONE: readonly never[] = [];
const ATOM = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPES: Record<string, string> = { '"': '"', "\\": "\\", "/": "/", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/** Each method gives null at the first thing that is not JSON. */
class JsonReader {
  at = 0;

  /** Spark also takes strings in single quotes, and raw control characters in them. */
  constructor(
    private readonly json: string,
    private readonly isLenient: boolean,
  ) {}

  /** Skips white space, and gives the character after it. */
  peek(): string | undefined {
    let next = this.json[this.at];
    while (next === " " || next === "\n" || next === "\t" || next === "\r") next = this.json[++this.at];
    return next;
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  value(depth: number): JsonNode | null {
    const first = this.peek();
    const start = this.at;
    if (first === "{" || first === "[") return this.container(first === "{" ? "object" : "array", depth);
    if (first === '"' || first === "'") {
      const text = this.string();
      return text === null
        ? null
        : { kind: "string", text, source: this.json.slice(start, this.at), keys: NONE, items: NONE };
    }
    ATOM.lastIndex = start;
    if (!ATOM.test(this.json)) return null;
    this.at = ATOM.lastIndex;
    const source = this.json.slice(start, this.at);
    const kind = first === "n" ? "null" : first === "t" || first === "f" ? "boolean" : "number";
    return { kind, text: source, source, keys: NONE, items: NONE };
  }

  private container(kind: "object" | "array", depth: number): JsonNode | null {
    if (depth >= DEEPEST) throw new SqlError(SqlState.programLimitExceeded, `JSON may nest at most ${DEEPEST} deep`);
    const start = this.at++;
    const close = kind === "object" ? "}" : "]";
    const keys: string[] = [];
    const items: JsonNode[] = [];
    while (!this.accept(close)) {
      if (items.length > 0 && !this.accept(",")) return null;
      if (kind === "object") {
        const key = this.string();
        if (key === null || !this.accept(":")) return null;
        keys.push(key);
      }
      const item = this.value(depth + 1);
      if (!item) return null;
      items.push(item);
    }
    const source = this.json.slice(start, this.at);
    return { kind, text: source, source, keys, items };
  }

  private string(): string | null {
    const { json } = this;
    const quote = this.peek();
    if (quote !== '"' && !(quote === "'" && this.isLenient)) return null;
    const quoteCode = quote.charCodeAt(0);
    let text = "";
    let copied = this.at + 1;
    for (let at = copied; at < json.length; at++) {
      const code = json.charCodeAt(at);
      if (code === quoteCode) {
        this.at = at + 1;
        // An escape may have spelled half of a surrogate pair, which has no UTF-8.
        return text === ""
          ? json.slice(copied, at)
          : (text + json.slice(copied, at)).replace(/\p{Surrogate}/gu, "\ufffd");
      }
      if (code < 0x20 && !this.isLenient) return null;
      if (code !== 0x5c) continue;
      const escaped = this.escapeAt(at + 1);
      if (escaped === undefined) return null;
      text += json.slice(copied, at) + escaped;
      at += json[at + 1] === "u" ? 5 : 1;
      copied = at + 1;
    }
    return null;
  }

  private escapeAt(at: number): string | undefined {
    const letter = this.json[at];
    if (letter !== "u") return letter === "'" && this.isLenient ? letter : ESCAPES[letter];
    const digits = this.json.slice(at + 1, at + 5);
    return /^[\da-f]{4}$/i.test(digits) ? String.fromCharCode(Number.parseInt(digits, 16)) : undefined;
  }
}

/** Gives null unless the whole text is one value, as the standard has it. */
export function parseJson(json: string): JsonNode | null {
  const reader = new JsonReader(json, false);
  const node = reader.value(0);
  return reader.peek() === undefined ? node : null;
}

export function requireJson(json: string): JsonNode {
  const node = parseJson(json);
  if (node) return node;
  throw new SqlError(SqlState.invalidTextRepresentation, `${quoteForMessage(json)} is not valid JSON`);
}

/** Reads as Spark does: the first value, whatever follows it. */
export function parseLenientJson(json: string): JsonNode | null {
  return new JsonReader(json, true).value(0);
}

/** Of keys that repeat, the last counts. */
export function memberOf(node: JsonNode, key: string): JsonNode | undefined {
  const index = node.keys.lastIndexOf(key);
  return index < 0 ? undefined : node.items[index];
}

/** The value without white space, as Spark writes it again. */
export function compactJson(node: JsonNode): string {
  switch (node.kind) {
    case "object":
      return `{${node.items.map((item, i) => `${JSON.stringify(node.keys[i])}:${compactJson(item)}`).join(",")}}`;
    case "array":
      return `[${node.items.map(compactJson).join(",")}]`;
    case "string":
      return JSON.stringify(node.text);
    default:
      return node.kind === "number" && /[.eE]/.test(node.text) ? formatJavaDouble(Number(node.text)) : node.text;
  }
}

/** A value as Spark gives it in a STRING. */
export function plainText(node: JsonNode): string | null {
  if (node.kind === "null") return null;
  return node.kind === "string" ? node.text : compactJson(node);
}
