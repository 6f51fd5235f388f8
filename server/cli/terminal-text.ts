const PLAIN_ASCII = /^[ -~]*$/;
/** Control characters, line separators, and the marks that reverse the direction of the text after them. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escapeCharacter(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return SHORT_ESCAPES[character] ?? (hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u${hex}`);
}

/** The text on one line, with everything that a terminal would obey spelled out instead. */
export function printable(text: string): string {
  return PLAIN_ASCII.test(text) ? text : text.replace(UNSAFE, escapeCharacter);
}

/** How many terminal cells each printable text takes. The Unicode tables are slow to load, so ASCII does without. */
export async function displayWidths(texts: readonly string[]): Promise<number[]> {
  if (texts.every((text) => PLAIN_ASCII.test(text))) return texts.map((text) => text.length);
  const { default: stringWidth } = await import("string-width");
  return texts.map((text) => stringWidth(text));
}

export function hasColors(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && stream.hasColors();
}

export const dim = (text: string): string => `\x1b[2m${text}\x1b[22m`;
