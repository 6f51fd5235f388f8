const code = (character: string): number => character.charCodeAt(0);

export const TAB = code("\t");
export const LINE_FEED = code("\n");
export const RETURN = code("\r");
export const SPACE = code(" ");
export const QUOTE = code('"');
export const BACKSLASH = code("\\");
export const COMMA = code(",");
export const COLON = code(":");
export const OPEN_BRACE = code("{");
export const CLOSE_BRACE = code("}");
export const OPEN_BRACKET = code("[");
export const CLOSE_BRACKET = code("]");
export const PLUS = code("+");
export const MINUS = code("-");
export const POINT = code(".");
export const ZERO = code("0");
export const LOWER_E = code("e");
export const LOWER_U = code("u");

export const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
export const isBreak = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

export function skipBlanks(bytes: Uint8Array, from: number): number {
  let at = from;
  for (let byte = bytes[at]; byte <= 0x20 && (byte === SPACE || byte === TAB || isBreak(byte)); ) byte = bytes[++at];
  return at;
}
