import {
  FIELD_BYTES,
  LENGTH_MASK,
  MAX_POWER,
  NO_BYTE,
  PADDING_BYTES,
  QUOTED,
} from "../../kernels/assembly/csv/protocol.ts";
import { createKernelMemory, instantiateKernels, MAX_MEMORY_BYTES, PAGE_BYTES } from "../../kernels/loader.ts";
import type { DataFile } from "../data-file.ts";
import { readKeepingEnds } from "./ends.ts";

/** The exports of `kernels/assembly/csv`, where each is described. */
interface CsvKernels {
  readonly position: { value: number };
  readonly seen: { value: number };
  readonly faultyField: { value: number };
  readonly malformedRows: { value: number };
  readonly firstMalformed: { value: number };
  readonly emptyRows: { value: number };
  readonly firstEmpty: { value: number };
  setDialect(
    separator: bigint,
    length: number,
    quote: number,
    escaper: number,
    comment: number,
    start: boolean,
    end: boolean,
  ): void;
  setInput(end: number, isEndOfFile: boolean): void;
  scanRecord(at: number, fields: number, stride: number, room: number): number;
  scanRecords(
    at: number,
    limit: number,
    fields: number,
    stride: number,
    width: number,
    fewest: number,
    rules: number,
  ): number;
  countLines(at: number, end: number): number;
  suggestsBackslashes(): number;
  unescapeFields(): void;
  selectColumn(field: number, rows: number, nulls: number): void;
  blankMissing(): void;
  blankEqual(word: number): void;
  replaceEmpty(word: number): void;
  holdsText(): number;
  respellNumbers(fields: number, text: number, decimal: number, thousands: number): number;
  surveyDecimals(): number;
  readBooleans(values: number, isDeclared: boolean): number;
  readIntegers(values: number, bits: number, isDeclared: boolean): number;
  readDoubles(values: number, powers: number, words: number, isDeclared: boolean): number;
  readTimestamps(values: number, pattern: number, allowsTime: boolean, isDeclared: boolean): number;
  microsToDays(values: number): void;
  narrowToDoubles(values: number): number;
  widenToInt128(values: number): void;
  markNulls(): void;
  copyText(offsets: number, bytes: number): number;
  encodeText(codes: number, entries: number, mostEntries: number, slots: number, slotCount: number): number;
}

export interface Dialect {
  readonly separator: string;
  /** Empty if fields are never quoted. */
  readonly quote: string;
  /** Empty if none was named. */
  readonly escape: string;
  readonly comment: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
}

export const byteOf = (mark: string): number => (mark === "" ? NO_BYTE : mark.charCodeAt(0));

/** The kernels' own constants lie below this. */
export const POWERS_ADDRESS = 16 << 10;
const INPUT_ADDRESS = PAGE_BYTES;

/** The top 64 bits of each power of ten, rounded down. */
const POWERS_OF_TEN = BigUint64Array.from({ length: 2 * MAX_POWER + 1 }, (_, index) => {
  const scaled = ((10n ** BigInt(index)) << 1024n) / 10n ** BigInt(MAX_POWER);
  return scaled >> BigInt(scaled.toString(2).length - 64);
});

let latest: WeakRef<Workspace> | undefined;

/** The kernels with their memory, which holds a window of the file, and after it whatever `reserve` has handed out. */
export class Workspace {
  readonly kernels: CsvKernels;
  /** The whole memory. It is replaced when the memory grows, though older views stay valid. */
  bytes: Buffer;
  inputEnd = INPUT_ADDRESS;
  endsFile = false;
  private readonly memory = createKernelMemory(2 * PAGE_BYTES, MAX_MEMORY_BYTES);
  private inputOffset = 0;
  private used = INPUT_ADDRESS;

  /** Tasks do not interleave on a thread, so they share one workspace, which an idle thread collects. */
  static ofThread(): Workspace {
    const workspace = latest?.deref() ?? new Workspace();
    latest = new WeakRef(workspace);
    return workspace;
  }

  private constructor() {
    this.kernels = instantiateKernels("csv", this.memory);
    this.bytes = Buffer.from(this.memory.buffer);
    this.bytes.set(new Uint8Array(POWERS_OF_TEN.buffer), POWERS_ADDRESS);
  }

  setDialect({ separator, quote, escape: escaper, comment, trimsStart, trimsEnd }: Dialect): void {
    const word = Buffer.alloc(8);
    const length = word.write(separator);
    const marks = [byteOf(quote), byteOf(escaper || quote), byteOf(comment)] as const;
    this.kernels.setDialect(word.readBigUInt64LE(), length, ...marks, trimsStart, trimsEnd);
  }

  /** Makes the file's bytes from `start` to `end` the input, and frees all else. */
  load(file: DataFile, start: number, end: number): void {
    const length = Math.min(end, file.size) - start;
    this.used = INPUT_ADDRESS;
    this.reserve(length);
    this.inputOffset = start;
    this.inputEnd = INPUT_ADDRESS + length;
    this.endsFile = end >= file.size;
    readKeepingEnds(file, start, this.bytes.subarray(INPUT_ADDRESS, this.inputEnd));
    this.kernels.setInput(this.inputEnd, this.endsFile);
  }

  /** The address of `size` bytes, which hold leftovers. Pages that are never written cost nothing. */
  reserve(size: number): number {
    const address = this.used;
    this.used += Math.ceil((size + PADDING_BYTES) / 16) * 16;
    if (this.used > this.bytes.length) {
      this.memory.grow(Math.ceil((this.used - this.bytes.length) / PAGE_BYTES));
      this.bytes = Buffer.from(this.memory.buffer);
    }
    return address;
  }

  /** The address of a field for each of the texts. */
  reserveFields(texts: readonly string[]): number {
    const fields = this.reserve(texts.length * FIELD_BYTES);
    for (const [index, text] of texts.entries()) {
      const start = this.reserve(Buffer.byteLength(text));
      this.bytes.writeUInt32LE(start, fields + index * FIELD_BYTES);
      this.bytes.writeUInt32LE(this.bytes.write(text, start) | QUOTED, fields + index * FIELD_BYTES + 4);
    }
    return fields;
  }

  addressOf(fileOffset: number): number {
    return fileOffset - this.inputOffset + INPUT_ADDRESS;
  }

  offsetOf(address: number): number {
    return address - INPUT_ADDRESS + this.inputOffset;
  }

  startOf(field: number): number {
    return this.bytes.readUInt32LE(field);
  }

  lengthOf(field: number): number {
    return this.bytes.readInt32LE(field + 4) & LENGTH_MASK;
  }

  setNull(field: number): void {
    this.bytes.writeInt32LE(0, field + 4);
  }

  isNull(field: number): boolean {
    return this.bytes.readInt32LE(field + 4) === 0;
  }

  textOf(field: number): string {
    const start = this.startOf(field);
    return this.bytes.toString("utf8", start, start + this.lengthOf(field));
  }

  /** How many of these fields end in a quote that none opened: a sign of a wrong separator or starting point. */
  countStrayQuotes(fields: number, count: number, quote: string): number {
    let strays = 0;
    for (let field = fields; field < fields + count * FIELD_BYTES; field += FIELD_BYTES) {
      const length = this.bytes.readInt32LE(field + 4);
      if (length > 0 && length < QUOTED && this.bytes[this.startOf(field) + length - 1] === quote.charCodeAt(0))
        strays++;
    }
    return strays;
  }
}
