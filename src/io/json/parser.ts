// Checks the syntax of one value at a time, and adds its tokens to a tape.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  isBreak,
  isDigit,
  LOWER_E,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  POINT,
  QUOTE,
  SPACE,
  skipBlanks,
  ZERO,
} from "./characters.ts";
import { kindOfLongInteger, POWERS_OF_TEN } from "./numbers.ts";
import { escapedUnit, isPair, isSurrogate, type Key, Kind, NO_KEY, type Tape, unescapeInto } from "./tape.ts";

/** It is no Error, since a file may have millions, and a stack trace is dear. */
export class Malformed {
  readonly at: number;
  readonly reason: string;

  constructor(at: number, reason: string) {
    this.at = at;
    this.reason = reason;
  }
}

const DEEPEST = 200;
const SIMPLE_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));
/** Doubles hold every integer of this many digits. */
const EXACT_DIGITS = 15;
/** A number with fewer digits than this, and an exponent below it, is well within the range of doubles. */
const MODEST = 100;

type Word = readonly [spelling: Buffer, kind: number, value: number];
const WORDS: readonly Word[] = [
  [Buffer.from("null"), Kind.null, 0],
  [Buffer.from("false"), Kind.false, 0],
  [Buffer.from("true"), Kind.true, 1],
  [Buffer.from("NaN"), Kind.nonFinite, Number.NaN],
  [Buffer.from("Infinity"), Kind.nonFinite, Infinity],
  [Buffer.from("-Infinity"), Kind.nonFinite, -Infinity],
];
const WORDS_BY_FIRST_BYTE = Array.from({ length: 256 }, (_, byte) => WORDS.find(([spelling]) => spelling[0] === byte));

/** Whether any of four bytes is a quote, a backslash or a control character. A borrow sets its top bit. */
function hasSpecialByte(word: number): boolean {
  const borrows = ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101) | (word - 0x20202020);
  return (borrows & ~word & 0x80808080) !== 0;
}

export class Parser {
  repeatedKeys = 0;
  loneSurrogates = 0;
  private readonly tape: Tape;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly length: number;
  private readonly takesNonFinite: boolean;
  /** If they are given, in lower case, the values of other columns get no tokens and no check. */
  private readonly columns?: ReadonlySet<string>;
  private objects = 0;
  private hasEscapes = false;

  /** `length` is that of the text, without the zeros after it. */
  constructor(tape: Tape, length: number, takesNonFinite: boolean, columns?: ReadonlySet<string>) {
    this.tape = tape;
    this.bytes = tape.bytes;
    this.view = tape.view;
    this.length = length;
    this.takesNonFinite = takesNonFinite;
    this.columns = columns;
  }

  /** Gives where the value ends. `within` is the nearest key above it, which is its own if it has the id `key`. */
  value(at: number, key: number, within: Key, depth: number): number {
    const byte = this.bytes[at];
    if (byte === QUOTE) {
      const end = this.string(at);
      this.tape.add(this.hasEscapes ? Kind.escapedString : Kind.string, key, at, end);
      return end;
    }
    if (isDigit(byte) || (byte === MINUS && isDigit(this.bytes[at + 1]))) return this.number(at, key);
    if (byte !== OPEN_BRACE && byte !== OPEN_BRACKET) return this.word(at, key);
    if (depth > DEEPEST) throw new Malformed(at, `values nest more than ${DEEPEST} deep`);
    const token = this.tape.add(byte === OPEN_BRACE ? Kind.object : Kind.array, key, at, at);
    const end = byte === OPEN_BRACE ? this.members(at, within, depth) : this.elements(at, within, depth);
    this.tape.close(token, end);
    return end;
  }

  /** Says what is there instead, and names the habits of other languages. */
  unexpected(at: number, wanted: string): Malformed {
    if (at >= this.length) return new Malformed(at, `the file ends where ${wanted} should be`);
    const ahead = this.bytes.toString("utf8", at, Math.min(at + 24, this.length));
    if (/^(\/[/*]|#)/.test(ahead)) return new Malformed(at, "JSON has no comments");
    if (/^['‘“”]/.test(ahead)) return new Malformed(at, `JSON takes only straight double quotes, not ${ahead[0]}`);
    const [found] = /^[\w+.-]+|./su.exec(ahead) as string[];
    const shown = /[\p{C}\p{Z}]/u.test(found)
      ? `U+${found.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`
      : `'${found}'`;
    return new Malformed(at, `expected ${wanted}, but found ${shown}`);
  }

  /** Gives where the item after the comma at `at` starts. */
  afterComma(at: number, closer: number): number {
    const { bytes } = this;
    if (bytes[at] !== COMMA) throw this.unexpected(at, `',' or '${String.fromCharCode(closer)}'`);
    const next = skipBlanks(bytes, at + 1);
    if (bytes[next] === closer) throw new Malformed(at, "JSON takes no comma after the last item");
    return next;
  }

  private elements(start: number, within: Key, depth: number): number {
    const { bytes } = this;
    let at = skipBlanks(bytes, start + 1);
    while (bytes[at] !== CLOSE_BRACKET) {
      at = skipBlanks(bytes, this.value(at, NO_KEY, within, depth + 1));
      if (bytes[at] !== CLOSE_BRACKET) at = this.afterComma(at, CLOSE_BRACKET);
    }
    return at + 1;
  }

  private members(start: number, within: Key, depth: number): number {
    const { bytes, tape } = this;
    const serial = ++this.objects;
    let at = skipBlanks(bytes, start + 1);
    for (let previous: Key | null = null; bytes[at] !== CLOSE_BRACE; ) {
      let key: Key | null = previous === null ? within.first : previous.next;
      if (key === null || key.depth !== depth || !this.spells(at, key)) {
        key = this.key(at, depth);
        if (previous === null) within.first = key;
        else previous.next = key;
      }
      if (key.owner === serial && !key.isSkipped) {
        tape.dropKey(key.token);
        this.repeatedKeys++;
      }
      key.owner = serial;
      key.token = tape.size;
      at = skipBlanks(bytes, at + key.length);
      if (bytes[at] !== COLON) throw this.unexpected(at, "':'");
      at = skipBlanks(bytes, at + 1);
      at = key.isSkipped ? this.skip(at) : skipBlanks(bytes, this.value(at, key.id, key, depth + 1));
      if (bytes[at] !== CLOSE_BRACE) at = this.afterComma(at, CLOSE_BRACE);
      previous = key;
    }
    return at + 1;
  }

  /** Goes to the comma or brace after a member's value, which is known to be valid. */
  private skip(start: number): number {
    const { bytes, length } = this;
    let depth = 0;
    let at = start;
    for (; at < length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) at = this.string(at) - 1;
      else if (byte === COMMA && depth === 0) break;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
      else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && depth-- === 0) break;
    }
    return at;
  }

  /** Whether the bytes at `at` are the same as where the key was last found. */
  private spells(at: number, { start, length }: Key): boolean {
    const { view } = this;
    if (at + length > this.length) return false;
    let done = 0;
    for (; done + 4 < length; done += 4)
      if (view.getInt32(at + done, true) !== view.getInt32(start + done, true)) return false;
    return (view.getInt32(at + done, true) ^ view.getInt32(start + done, true)) << (8 * (4 - length + done)) === 0;
  }

  private key(at: number, depth: number): Key {
    const { bytes, tape } = this;
    if (bytes[at] !== QUOTE) throw this.unexpected(at, "a key in double quotes");
    const end = this.string(at);
    const plain = this.hasEscapes ? Buffer.allocUnsafe(end - at) : null;
    const key = plain
      ? tape.keyOf(depth, plain, 0, unescapeInto(bytes, at + 1, end - 1, plain, 0))
      : tape.keyOf(depth, bytes, at + 1, end - 1);
    key.isSkipped = depth === 1 && this.columns?.has(key.name.toLowerCase()) === false;
    key.start = at;
    key.length = end - at;
    return key;
  }

  private string(start: number): number {
    const { bytes, view } = this;
    this.hasEscapes = false;
    for (let at = start + 1; ; at = this.escape(at)) {
      while (!hasSpecialByte(view.getInt32(at, true))) at += 4;
      let byte = bytes[at];
      while (byte !== QUOTE && byte !== BACKSLASH && byte >= SPACE) byte = bytes[++at];
      if (byte === QUOTE) return at + 1;
      if (at >= this.length || isBreak(byte)) throw new Malformed(at, "a string is not closed by the end of its line");
      if (byte !== BACKSLASH) throw new Malformed(at, "a tab or other control character in a string must be escaped");
    }
  }

  private escape(at: number): number {
    const { bytes } = this;
    this.hasEscapes = true;
    if (SIMPLE_ESCAPES.has(bytes[at + 1])) return at + 2;
    const unit = escapedUnit(bytes, at);
    if (unit < 0) throw new Malformed(at, "a backslash starts no valid escape, and must itself be written \\\\");
    if (!isSurrogate(unit)) return at + 6;
    if (isPair(unit, escapedUnit(bytes, at + 6))) return at + 12;
    this.loneSurrogates++;
    return at + 6;
  }

  private number(start: number, key: number): number {
    const { bytes, tape } = this;
    const sign = bytes[start] === MINUS ? -1 : 1;
    const first = sign < 0 ? start + 1 : start;
    let at = first;
    let digits = 0;
    for (let byte = bytes[at]; isDigit(byte); byte = bytes[++at]) digits = 10 * digits + (byte - ZERO);
    if (bytes[first] === ZERO && at > first + 1)
      throw new Malformed(start, "a number has a leading zero, and needs quotes to keep it");
    const point = at;
    if (bytes[at] === POINT) {
      for (let byte = bytes[++at]; isDigit(byte); byte = bytes[++at]) digits = 10 * digits + (byte - ZERO);
      if (at === point + 1) throw this.unexpected(at, "a digit");
    }
    if ((bytes[at] | 0x20) === LOWER_E || at - first > MODEST) return this.rareNumber(start, point, at, key);
    if (at > point) {
      const isExact = at - first - 1 <= EXACT_DIGITS;
      tape.addNumber(
        Kind.fraction,
        key,
        start,
        at,
        isExact ? (sign * digits) / POWERS_OF_TEN[at - point - 1] : Number.NaN,
      );
    } else {
      const kind = digits <= Number.MAX_SAFE_INTEGER ? Kind.integer : kindOfLongInteger(bytes, first, at, sign);
      tape.addNumber(digits === 0 && sign < 0 ? Kind.fraction : kind, key, start, at, sign * digits);
    }
    return at;
  }

  /** One with an exponent, or with very many digits. Those before the exponent end at `end`. */
  private rareNumber(start: number, point: number, end: number, key: number): number {
    const { bytes } = this;
    let at = end;
    if ((bytes[at] | 0x20) === LOWER_E) {
      at += bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? 2 : 1;
      if (!isDigit(bytes[at])) throw this.unexpected(at, "a digit");
      while (isDigit(bytes[at])) at++;
    }
    const value = Number(bytes.toString("latin1", start, at));
    const underflows = value === 0 && /[1-9]/.test(bytes.toString("latin1", start, end));
    const isHuge = at === point || underflows || !Number.isFinite(value);
    this.tape.addNumber(isHuge ? Kind.huge : Kind.fraction, key, start, at, value);
    return at;
  }

  private word(at: number, key: number): number {
    const { bytes } = this;
    const word = WORDS_BY_FIRST_BYTE[bytes[at]];
    if (!word || (word[1] === Kind.nonFinite && !this.takesNonFinite)) throw this.unexpected(at, "a value");
    const spelling = word[0];
    for (let i = 1; i < spelling.length; i++) if (bytes[at + i] !== spelling[i]) throw this.unexpected(at, "a value");
    this.tape.addNumber(word[1], key, at, at + spelling.length, word[2]);
    return at + spelling.length;
  }
}
