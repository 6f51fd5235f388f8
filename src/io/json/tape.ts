// Parsed JSON as flat arrays. A token is one value, and a container is followed by the tokens inside it:
//
//   {"a": [1, 2], "b": null}    token  1       2      3        4        5
//                               kind   object  array  integer  integer  null
//                               key            a                        b
//                               after  6       5      4        5        6
import { Interner } from "../../columns/interner.ts";
import { grown } from "../../columns/memory.ts";
import { BACKSLASH, LOWER_U } from "./characters.ts";

export const Kind = {
  null: 0,
  false: 1,
  true: 2,
  /** A safe integer, whose value is in `numbers`. */
  integer: 3,
  /** Other integers: those of 64 bits, and those of up to 38 digits. */
  long: 4,
  wide: 5,
  /** Its value is in `numbers`, unless that takes long to find, and then NaN is. */
  fraction: 6,
  /** NaN or an infinity, whose value is in `numbers`. */
  nonFinite: 7,
  /** A number that no type of ours holds. */
  huge: 8,
  string: 9,
  escapedString: 10,
  /** Text that is not JSON, and has no quotes round it. */
  raw: 11,
  array: 12,
  object: 13,
} as const;

/** The token that stands for a value that is not there. Its kind is null. */
export const ABSENT = 0;
/** The key of what is not a member, and of a member that a later one with the same key has replaced. */
export const NO_KEY = 0;

/** A name, at one depth of nesting. */
export class Key {
  readonly id: number;
  readonly name: string;
  readonly depth: number;
  /** A place where it is written, with its quotes. */
  start = 0;
  length = 0;
  /** The keys that last came after it and first inside it, which most likely will again. */
  next: Key | null = null;
  first: Key | null = null;
  /** The serial number of the last object that had it, and its token there. */
  owner = 0;
  token = ABSENT;
  isSkipped = false;

  constructor(id: number, name: string, depth: number) {
    this.id = id;
    this.name = name;
    this.depth = depth;
  }
}

const WORDS = 4;
const KIND_BITS = 4;
const UNESCAPED = new Map([..."bfnrt"].map((letter, i) => [letter.charCodeAt(0), "\b\f\n\r\t".charCodeAt(i)]));

/** Zeros after the text stop every loop, and let words be read past its end. */
export const PADDING = 32;

interface Room {
  readonly text: ArrayBuffer;
  readonly numbers: Float64Array;
  readonly words: Int32Array;
}

/** That of the last tape, until it is collected. Touching fresh memory costs a good part of what parsing does. */
let spare: WeakRef<Room> | undefined;

function roomFor(bytes: number): Room {
  const room = spare?.deref();
  spare = undefined;
  if (room && room.text.byteLength >= bytes) return room;
  const tokens = bytes >> 3;
  return {
    text: new ArrayBuffer(bytes + tokens),
    numbers: new Float64Array(tokens),
    words: new Int32Array(WORDS * tokens),
  };
}

export class Tape {
  /** The text, which the owner fills in, and its padding. */
  readonly bytes: Buffer;
  readonly view: DataView;
  /** By id. */
  readonly keys = [new Key(NO_KEY, "", 0)];
  numbers: Float64Array;
  size = 1;
  private words: Int32Array;
  private readonly levels: { names: Interner; keys: Key[] }[] = [];

  constructor(length: number) {
    const { text, numbers, words } = roomFor(length + PADDING);
    this.bytes = Buffer.from(text, 0, length + PADDING).fill(0, length);
    this.view = new DataView(text);
    this.numbers = numbers;
    this.words = words;
  }

  /** Leaves its memory to the next tape, after which this one must not be read. */
  release(): void {
    spare = new WeakRef({ text: this.bytes.buffer as ArrayBuffer, numbers: this.numbers, words: this.words });
  }

  kind(token: number): number {
    return this.words[WORDS * token] & ((1 << KIND_BITS) - 1);
  }

  key(token: number): number {
    return this.words[WORDS * token] >>> KIND_BITS;
  }

  start(token: number): number {
    return this.words[WORDS * token + 1];
  }

  end(token: number): number {
    return this.words[WORDS * token + 2];
  }

  /** The first token that is neither this one nor inside it. */
  after(token: number): number {
    return this.words[WORDS * token + 3];
  }

  add(kind: number, key: number, start: number, end: number): number {
    const token = this.size++;
    if (token === this.numbers.length) this.grow();
    const { words } = this;
    words[WORDS * token] = (key << KIND_BITS) | kind;
    words[WORDS * token + 1] = start;
    words[WORDS * token + 2] = end;
    words[WORDS * token + 3] = token + 1;
    return token;
  }

  addNumber(kind: number, key: number, start: number, end: number, value: number): void {
    const token = this.add(kind, key, start, end);
    this.numbers[token] = value;
  }

  /** Makes the container hold all the tokens that were added since. */
  close(token: number, end: number): void {
    this.words[WORDS * token + 2] = end;
    this.words[WORDS * token + 3] = this.size;
  }

  dropKey(token: number): void {
    this.words[WORDS * token] = this.kind(token);
  }

  keyOf(depth: number, name: Buffer, start = 0, end = name.length): Key {
    this.levels[depth] ??= { names: new Interner(), keys: [] };
    const { names, keys } = this.levels[depth];
    const index = names.intern(name, start, end);
    if (index === keys.length) {
      keys.push(new Key(this.keys.length, name.toString("utf8", start, end), depth));
      this.keys.push(keys[index]);
    }
    return keys[index];
  }

  /** The value as it is written. */
  source(token: number): string {
    return this.bytes.toString("utf8", this.start(token), this.end(token));
  }

  /** What a string says, and for any other value how it is written. */
  text(token: number): string {
    const kind = this.kind(token);
    if (kind === Kind.escapedString) return JSON.parse(this.source(token));
    const quotes = kind === Kind.string ? 1 : 0;
    return this.bytes.toString("utf8", this.start(token) + quotes, this.end(token) - quotes);
  }

  /** How many bytes the tokens take as they are written, which their texts never exceed. */
  sizeOf(tokens: Int32Array): number {
    let size = 0;
    for (let i = 0; i < tokens.length; i++) size += this.end(tokens[i]) - this.start(tokens[i]);
    return size;
  }

  /** Writes each token's `text` as UTF-8, a word at a time, so `target` needs padding. Gives their offsets. */
  copyTexts(tokens: Int32Array, target: Uint8Array): Int32Array {
    const { view, bytes } = this;
    const out = new DataView(target.buffer, target.byteOffset);
    const offsets = new Int32Array(tokens.length + 1);
    for (let i = 0, at = 0; i < tokens.length; i++) {
      const kind = this.kind(tokens[i]);
      const quotes = kind === Kind.string || kind === Kind.escapedString ? 1 : 0;
      const start = this.start(tokens[i]) + quotes;
      const length = this.end(tokens[i]) - quotes - start;
      if (kind === Kind.escapedString) at = unescapeInto(bytes, start, start + length, target, at);
      else if (kind !== Kind.null) {
        for (let done = 0; done < length; done += 4) out.setInt32(at + done, view.getInt32(start + done, true), true);
        at += length;
      }
      offsets[i + 1] = at;
    }
    return offsets;
  }

  private grow(): void {
    this.numbers = grown(this.numbers, this.size);
    this.words = grown(this.words, WORDS * this.numbers.length);
  }
}

/** The UTF-16 unit of the `\u` escape at `at`, or -1 if there is none. */
export function escapedUnit(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== BACKSLASH || bytes[at + 1] !== LOWER_U) return -1;
  let unit = 0;
  for (let i = at + 2; i < at + 6; i++) {
    const [byte, letter] = [bytes[i], bytes[i] | 0x20];
    if (byte >= 0x30 && byte <= 0x39) unit = 16 * unit + byte - 0x30;
    else if (letter >= 0x61 && letter <= 0x66) unit = 16 * unit + letter - 0x57;
    else return -1;
  }
  return unit;
}

export const isSurrogate = (unit: number): boolean => unit >> 11 === 0xd800 >> 11;
export const isPair = (high: number, low: number): boolean => high >> 10 === 0xd800 >> 10 && low >> 10 === 0xdc00 >> 10;

function writeCodePoint(point: number, target: Uint8Array, at: number): number {
  const trailing = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  target[at] = trailing === 0 ? point : (0xff80 >> trailing) | (point >> (6 * trailing));
  for (let i = 1; i <= trailing; i++) target[at + i] = 0x80 | ((point >> (6 * (trailing - i))) & 0x3f);
  return at + trailing + 1;
}

/** Takes the inside of a valid string. Half of a surrogate pair becomes U+FFFD, as UTF-8 cannot hold it. */
export function unescapeInto(bytes: Uint8Array, start: number, end: number, target: Uint8Array, first: number): number {
  let to = first;
  for (let at = start; at < end; ) {
    if (bytes[at] !== BACKSLASH) target[to++] = bytes[at++];
    else if (bytes[at + 1] !== LOWER_U) {
      target[to++] = UNESCAPED.get(bytes[at + 1]) ?? bytes[at + 1];
      at += 2;
    } else {
      let point = escapedUnit(bytes, at);
      at += 6;
      if (isSurrogate(point) && isPair(point, escapedUnit(bytes, at))) {
        point = 0x10000 + ((point & 0x3ff) << 10) + (escapedUnit(bytes, at) & 0x3ff);
        at += 6;
      }
      to = writeCodePoint(isSurrogate(point) ? 0xfffd : point, target, to);
    }
  }
  return to;
}
