// How a file holds its records, where one may start, and where in the text an offset is.
import { type DataFile, readRange } from "../data-file.ts";
import type { TextInput } from "../text-input.ts";
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  isBreak,
  LINE_FEED,
  OPEN_BRACE,
  OPEN_BRACKET,
  RETURN,
  SPACE,
  skipBlanks,
} from "./characters.ts";
import type { JsonOptions } from "./options.ts";
import { type Framing, readRecords } from "./records.ts";
import { Kind } from "./tape.ts";

export interface Layout extends Framing {
  /** In an array: the bytes round the start of its second element, which the later ones most likely have too. */
  readonly joint?: { readonly bytes: Uint8Array; readonly lead: number };
}

const HEAD_BYTES = 16 << 10;
const BLOCK_BYTES = 1 << 20;

/** The first byte that is not blank, from `from` on, and its offset. */
function nextMark(file: DataFile, from: number): [byte: number | undefined, offset: number] {
  for (let offset = from; offset < file.size; offset += HEAD_BYTES) {
    const block = readRange(file, offset, Math.min(HEAD_BYTES, file.size - offset));
    const at = skipBlanks(block, 0);
    if (at < block.length) return [block[at], offset + at];
  }
  return [undefined, file.size];
}

/** An outer array holds the rows, unless more follows it and it does not start with an object: then it is one. */
function startsArrayOfRows({ file, start }: TextInput): boolean {
  const [first, offset] = nextMark(file, start);
  if (first !== OPEN_BRACKET) return false;
  if (nextMark(file, offset + 1)[0] === OPEN_BRACE) return true;
  const head = readRange(file, offset, Math.min(BLOCK_BYTES, file.size - offset)).toString("latin1");
  const [, next] = /\][ \t]*[\r\n]\s*\[\s*(\S?)/.exec(head) ?? [];
  return next === undefined || next === "{";
}

export function layoutOf(input: TextInput, options: JsonOptions, checkCancelled: () => void): Layout {
  const { file, start } = input;
  const isArray = options.array ?? startsArrayOfRows(input);
  const end = Math.min(nextMark(file, start)[1] + HEAD_BYTES, file.size);
  const head = { file, start, end, isFirst: true, isArray, holdsValues: true };
  const { tape, tokens } = readRecords(head, { ...options, mode: "DROPMALFORMED" }, checkCancelled);
  const kinds = tokens.map((row) => tape.kind(row + 1)).filter((kind) => kind !== Kind.null);
  // Where lines may be damaged, the first may be only the end of a record.
  const deciding = options.mode === "FAILFAST" ? kinds.slice(0, 1) : kinds;
  const holdsValues = deciding.length > 0 && !deciding.includes(Kind.object);
  if (!isArray || tokens.length < 2) return { isArray, holdsValues };
  const [from, second] = [tape.end(tokens[0]) - (holdsValues ? 0 : 1), tape.start(tokens[1])];
  const opening = /^(\{\s*"[^"]*"|\[|")?/.exec(tape.bytes.toString("latin1", second, second + 100)) as string[];
  const bytes = Uint8Array.from(tape.bytes.subarray(from, second + opening[0].length));
  return { isArray, holdsValues, joint: { bytes, lead: second - from } };
}

function firstUnindentedLine(block: Buffer): number {
  for (let at = block.indexOf(LINE_FEED); at >= 0; at = block.indexOf(LINE_FEED, at + 1)) {
    const byte = block[at + 1];
    if (byte > SPACE && byte !== CLOSE_BRACE && byte !== CLOSE_BRACKET) return at + 1;
  }
  return -1;
}

/** Where the first record from `from` on most likely starts, if one does before `end`. */
export function guessStart(file: DataFile, { isArray, joint }: Layout, from: number, end: number): number | undefined {
  if (isArray && !joint) return undefined;
  const lead = Math.min(joint?.lead ?? 1, from);
  for (const reach of [Math.min(from + HEAD_BYTES, end), end]) {
    const block = readRange(file, from - lead, reach - from + lead);
    const at = joint ? block.indexOf(joint.bytes) : firstUnindentedLine(block);
    const start = from - lead + at + (joint?.lead ?? 0);
    if (at >= 0 && start < end) return start;
  }
  return undefined;
}

/** Such as "line 3, column 14". Columns count characters. */
export function placeOf({ file, start }: TextInput, offset: number, checkCancelled: () => void): string {
  let [line, column, previous] = [1, 1, 0];
  for (let from = start; from < offset; from += BLOCK_BYTES) {
    checkCancelled();
    const block = readRange(file, from, Math.min(BLOCK_BYTES, offset - from));
    for (let at = 0; at < block.length; previous = block[at++]) {
      const byte = block[at];
      if (isBreak(byte)) {
        if (byte === RETURN || previous !== RETURN) line++;
        column = 1;
      } else if ((byte & 0xc0) !== 0x80) column++;
    }
  }
  return `line ${line}, column ${column}`;
}
