import { SqlError, SqlState } from "../columns/errors.ts";

const UNICODE = String.raw`u[\da-fA-F]{4}|U[\da-fA-F]{8}`;
const HIVE_ESCAPE = new RegExp(String.raw`''|""|\\(?:${UNICODE}|[01][0-7]{2}|[^])`, "g");
const POSTGRES_ESCAPE = new RegExp(String.raw`''|""|(?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}))+|\\(?:${UNICODE}|[^])`, "g");

const COMMON: Record<string, string> = { b: "\b", n: "\n", r: "\r", t: "\t" };
const LETTERS = {
  // LIKE needs to see the backslash before its wildcards.
  hive: { ...COMMON, 0: "\0", Z: "\x1a", "%": "\\%", _: "\\_" } as Record<string, string>,
  postgres: { ...COMMON, f: "\f" } as Record<string, string>,
};

/** Octal and hexadecimal escapes are bytes, and a run of them may make up one character. */
function decodeBytes(run: string): string {
  const bytes = run
    .split("\\")
    .slice(1)
    .map((code) => (code[0] === "x" ? parseInt(code.slice(1), 16) : parseInt(code, 8)));
  return new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(bytes));
}

/** The value of a string whose text between the quotes is `raw`. */
export function decodeEscapes(raw: string, quote: string, style: "hive" | "postgres", position: number): string {
  return raw.replace(style === "hive" ? HIVE_ESCAPE : POSTGRES_ESCAPE, (found) => {
    if (found[0] !== "\\") return found[0] === quote ? quote : found;
    const code = found.slice(1);
    try {
      if (/^[uU]./.test(code)) return String.fromCodePoint(parseInt(code.slice(1), 16));
      if (code.length > 1 || (style === "postgres" && /[0-7]/.test(code))) return decodeBytes(found);
    } catch {
      throw new SqlError(SqlState.syntaxError, `the escape ${found} is not a valid character`, { position });
    }
    return LETTERS[style][code] ?? code;
  });
}
