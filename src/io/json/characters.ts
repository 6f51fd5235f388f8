export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const LOWER_E = 0x65;
export const LOWER_U = 0x75;

export const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
export const isBreak = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

export function skipBlanks(bytes: Uint8Array, from: number): number {
  let at = from;
  for (let byte = bytes[at]; byte <= 0x20 && (byte === SPACE || byte === TAB || isBreak(byte)); ) byte = bytes[++at];
  return at;
}
