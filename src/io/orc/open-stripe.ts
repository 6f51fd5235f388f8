import type { Allocator } from "../../columns/memory.ts";
import { type DataFile, readRange } from "../data-file.ts";
import type { ReadContext } from "../format.ts";
import { type Chunking, expandChunks, expandSection } from "./chunks.ts";
import { check } from "./damage.ts";
import { InputStream } from "./input-stream.ts";
import { Encoding, STRIPE_FOOTER, StreamKind, type Stripe, type StripeFooter } from "./messages.ts";
import { decodeMessage } from "./protobuf.ts";
import type { Column } from "./schema.ts";

/** What all the stripes of a file share. */
export interface OrcFile extends Chunking {
  readonly file: DataFile;
  readonly root: Column;
  readonly names: readonly string[];
  /** Whether days before October 1582 are Julian. */
  readonly isHybrid: boolean;
  readonly isFromJava: boolean;
}

interface Extent {
  readonly offset: number;
  readonly length: number;
}

/** Neighbouring streams are fetched together up to this size, and a longer one in pieces of it, as it is decoded. */
const FETCH_BYTES = 8 << 20;
/** Fetching this much that is not needed is cheaper than another request. */
const LARGEST_GAP = 32 << 10;

const VALUE_STREAMS = new Set<number>([
  StreamKind.present,
  StreamKind.data,
  StreamKind.length,
  StreamKind.dictionary,
  StreamKind.secondary,
]);

const keyOf = (column: number, kind: number): number => 8 * column + kind;

/** In the order of the file. */
function extentsOf({ streams = [] }: StripeFooter, stripe: Stripe, columns: ReadonlySet<number>): Map<number, Extent> {
  const extents = new Map<number, Extent>();
  let { offset } = stripe;
  for (const { kind = 0, column = 0, length = 0 } of streams) {
    if (length > 0 && columns.has(column) && VALUE_STREAMS.has(kind)) {
      check(!extents.has(keyOf(column, kind)), "a stripe lists a stream twice");
      extents.set(keyOf(column, kind), { offset, length });
    }
    offset += length;
  }
  check(offset <= stripe.offset + stripe.indexLength + stripe.dataLength, "a stripe's streams do not fit in it");
  return extents;
}

function* fetchInPieces(file: DataFile, { offset, length }: Extent): Generator<Uint8Array> {
  for (let done = 0; done < length; done += FETCH_BYTES)
    yield readRange(file, offset + done, Math.min(FETCH_BYTES, length - done));
}

function fetchAll(file: DataFile, extents: ReadonlyMap<number, Extent>): Map<number, Iterable<Uint8Array>> {
  const stored = new Map<number, Iterable<Uint8Array>>();
  const batches: { start: number; end: number; members: [number, Extent][] }[] = [];
  for (const [key, extent] of extents) {
    const [start, end] = [extent.offset, extent.offset + extent.length];
    const last = batches.at(-1);
    if (extent.length > FETCH_BYTES) stored.set(key, fetchInPieces(file, extent));
    else if (last && start - last.end <= LARGEST_GAP && end - last.start <= FETCH_BYTES) {
      last.end = end;
      last.members.push([key, extent]);
    } else batches.push({ start, end, members: [[key, extent]] });
  }
  for (const { start, end, members } of batches) {
    const bytes = readRange(file, start, end - start);
    for (const [key, { offset, length }] of members)
      stored.set(key, [new Uint8Array(bytes.buffer, bytes.byteOffset + offset - start, length)]);
  }
  return stored;
}

/** The streams of some columns of one stripe, and what else their readers need. */
export class OpenStripe {
  readonly allocator: Allocator;
  readonly checkCancelled: () => void;
  readonly isHybrid: boolean;
  readonly isFromJava: boolean;
  readonly timeZone: string | undefined;
  /** Of the streams, as they are in the file. */
  readonly storedBytes: number = 0;
  private readonly chunking: Chunking;
  private readonly encodings: NonNullable<StripeFooter["encodings"]>;
  private readonly stored: Map<number, Iterable<Uint8Array>>;

  constructor(orc: OrcFile, stripe: Stripe, columns: ReadonlySet<number>, context: ReadContext) {
    const bytes = readRange(orc.file, stripe.offset + stripe.indexLength + stripe.dataLength, stripe.footerLength);
    const footer = decodeMessage(STRIPE_FOOTER, expandSection(bytes, orc));
    const extents = extentsOf(footer, stripe, columns);
    for (const { length } of extents.values()) this.storedBytes += length;
    this.allocator = context.allocator;
    this.checkCancelled = () => context.checkCancelled();
    this.isHybrid = orc.isHybrid;
    this.isFromJava = orc.isFromJava;
    this.timeZone = footer.timeZone;
    this.chunking = orc;
    this.encodings = footer.encodings ?? [];
    this.stored = fetchAll(orc.file, extents);
  }

  encodingOf(column: number): { kind: number; dictionarySize: number } {
    check(column < this.encodings.length, "a stripe gives it no encoding");
    const { kind = Encoding.direct, dictionarySize = 0 } = this.encodings[column];
    check(kind <= Encoding.dictionaryV2, "its encoding is not known");
    return { kind, dictionarySize };
  }

  has(column: number, kind: number): boolean {
    return this.stored.has(keyOf(column, kind));
  }

  hasDictionary(column: number): boolean {
    const kind = this.encodings[column]?.kind;
    return kind === Encoding.dictionary || kind === Encoding.dictionaryV2;
  }

  /** Writers may leave out a stream that is empty. */
  stream(column: number, kind: number): InputStream {
    const stored = this.stored.get(keyOf(column, kind)) ?? [];
    return new InputStream(expandChunks(stored, this.chunking, this.checkCancelled));
  }
}
