import { SqlState } from "../../../columns/errors.ts";
import { Damage, Unreadable } from "../faults.ts";
import type { ChunkBytes } from "./chunk-bytes.ts";
import { LeafValues } from "./leaf-values.ts";
import { type Expansion, type Page, readPage } from "./pages.ts";
import type { Leaf } from "./schema.ts";
import type { ChunkContext } from "./workspace.ts";

/** A leaf has an entry for each of its values, and for each NULL or empty list on the way to one. */
export interface Entries {
  readonly count: number;
  /** Absent if every entry is a value. Like `repetitions`, it lasts until the next rows are read. */
  readonly definitions?: Int32Array;
  /** Absent outside lists. */
  readonly repetitions?: Int32Array;
  readonly values: LeafValues;
}

/** A few bytes of runs can claim any number of entries for one row. */
const MOST_ENTRIES = 1 << 26;
/** A chunk's pages are of about one size, so a little more than one needs will do for the rest. */
const PAGE_HEADROOM = 1.125;
const LOOKAHEAD = 1 << 12;

export function checkEntries(count: number): void {
  if (count > MOST_ENTRIES)
    throw new Unreadable(`over ${MOST_ENTRIES} list items in one group of rows`, SqlState.programLimitExceeded);
}

function countBelow(levels: Int32Array, start: number, end: number, level: number): number {
  let count = 0;
  for (let i = start; i < end; i++) count = (count + ((levels[i] - level) >>> 31)) | 0;
  return count;
}

/** Reads one column chunk, so many rows at a time, wherever its pages end. */
export class ChunkReader {
  private readonly leaf: Leaf;
  private readonly bytes: ChunkBytes;
  private readonly expansion: Expansion;
  private readonly context: ChunkContext;
  private readonly values: LeafValues;
  private page?: Page;
  private leftInPage = 0;
  private leftInChunk: number;
  /** Repetition levels that are decoded but not taken: only the next one shows that a row has ended. */
  private ahead: Int32Array = new Int32Array(0);
  /** Of the entries of the rows that are being read. */
  private count = 0;
  private hasGaps = false;
  private definitions: Int32Array = new Int32Array(0);
  private repetitions: Int32Array = new Int32Array(0);

  constructor(leaf: Leaf, bytes: ChunkBytes, chunk: { codec: number; entries: number }, context: ChunkContext) {
    this.leaf = leaf;
    this.bytes = bytes;
    let page: Uint8Array = new Uint8Array(0);
    const room = (length: number): Uint8Array => {
      if (length > page.length) page = context.workspace.take(Uint8Array, Math.ceil(PAGE_HEADROOM * length));
      return page;
    };
    this.expansion = { codec: chunk.codec, room };
    this.leftInChunk = chunk.entries;
    this.context = context;
    this.values = new LeafValues(leaf, context);
  }

  get isAtEnd(): boolean {
    return this.leftInChunk === 0;
  }

  read(rows: number): Entries {
    this.count = 0;
    this.hasGaps = false;
    const isInList = this.leaf.repetition > 0;
    if (isInList) this.readRepeated(rows);
    else while (this.count < rows) this.take(this.currentPage(), Math.min(this.leftInPage, rows - this.count));
    const { count, values } = this;
    const definitions = this.hasGaps ? this.definitions : undefined;
    return { count, definitions, repetitions: isInList ? this.repetitions : undefined, values };
  }

  private currentPage(): Page {
    while (this.leftInPage === 0) {
      this.context.checkCancelled();
      this.page = readPage(this.bytes, this.expansion, this.leaf);
      if (this.page.isDictionary) this.values.setDictionary(this.page);
      else this.leftInPage = this.page.count;
      if (this.leftInPage > this.leftInChunk) throw new Damage("a page has more values than its chunk");
    }
    return this.page as Page;
  }

  private readRepeated(rows: number): void {
    let started = 0;
    while (!this.isAtEnd) {
      const page = this.currentPage();
      if (this.ahead.length === 0) {
        this.ahead = new Int32Array(Math.min(this.leftInPage, LOOKAHEAD));
        page.repetitions?.read(this.ahead, 0, this.ahead.length);
      }
      const { ahead } = this;
      if (started === 0 && ahead[0] !== 0) throw new Damage("a row starts in the middle of a list");
      let taken = 0;
      for (; taken < ahead.length && (ahead[taken] !== 0 || started < rows); taken++) if (ahead[taken] === 0) started++;
      checkEntries(this.count + taken);
      this.repetitions = this.context.workspace.grown(this.repetitions, this.count + taken);
      this.repetitions.set(ahead.subarray(0, taken), this.count);
      this.ahead = ahead.subarray(taken);
      this.take(page, taken);
      if (taken < ahead.length) return;
    }
    if (started < rows) throw new Damage("a chunk has fewer rows than its row group");
  }

  /** Takes the definition levels and values of the page's next entries. */
  private take(page: Page, count: number): void {
    const [{ definition }, start, end] = [this.leaf, this.count, this.count + count];
    let valueCount = count;
    if (page.definitions && (this.hasGaps || !page.definitions.skipRun(definition, count))) {
      this.definitions = this.context.workspace.grown(this.definitions, end);
      page.definitions.read(this.definitions, start, count);
      valueCount -= countBelow(this.definitions, start, end, definition);
      if (!this.hasGaps && valueCount < count) {
        this.definitions.fill(definition, 0, start);
        this.hasGaps = true;
      }
    }
    this.values.add(page, valueCount);
    this.count = end;
    this.leftInPage -= count;
    this.leftInChunk -= count;
  }
}
