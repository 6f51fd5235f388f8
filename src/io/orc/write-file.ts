// Each piece is a stripe: the index of each column, the streams of each column, and a footer that lists them all.
import type { RowGroup } from "../../columns/table.ts";
import { structVector } from "../../columns/vector.ts";
import type { Output, Piece, PlacedPiece, Writer } from "../format.ts";
import { type Chunking, compressChunks } from "./chunks.ts";
import type { OrcWriteOptions } from "./format.ts";
import {
  Calendar,
  COMPRESSIONS,
  FOOTER,
  MAGIC,
  METADATA,
  POSTSCRIPT,
  ROW_INDEX,
  STRIPE_FOOTER,
  StreamKind,
  UNREGISTERED_WRITER,
} from "./messages.ts";
import { encodeMessage, type Message, type Shape } from "./protobuf.ts";
import { readSchema, treeOf } from "./schema.ts";
import { mergeSummaries, type Summary, statisticsOf } from "./statistics.ts";
import { type EncodedColumn, encodeColumn } from "./write-columns.ts";
import { storedTypesOf } from "./write-schema.ts";

export interface StripeSummary {
  readonly indexLength: number;
  readonly footerLength: number;
  readonly columns: readonly Summary[];
}

interface StoredStream {
  readonly kind: number;
  readonly column: number;
  readonly bytes: Uint8Array;
}

/** Both as other writers have them. */
const ROWS_PER_INDEX_ENTRY = 10_000;
const BLOCK_SIZE = 256 << 10;
/** The version from which every writer but Java's counts. */
const WRITER_VERSION = 6;

const chunkingOf = ({ compression }: OrcWriteOptions): Chunking => ({
  compression: compression === "uncompressed" ? "none" : compression,
  blockSize: BLOCK_SIZE,
});

const section = <S extends Shape>(shape: S, message: Message<S>, chunking: Chunking): Uint8Array =>
  compressChunks(encodeMessage(shape, message), chunking).bytes;

/** The column's index, and then its other streams. */
function storeColumn({ column, streams, summaries }: EncodedColumn, chunking: Chunking): StoredStream[] {
  const compressed = streams.map(({ kind, bytes, marks }) => {
    const stored = compressChunks(bytes, chunking);
    // Java's reader cannot seek to a stream's very end. A stretch that starts there reads nothing, so any place serves.
    const last = Math.max(0, bytes.length - 1);
    const positions = marks?.map(([offset, ...skipped]) => [...stored.positionOf(Math.min(offset, last)), ...skipped]);
    return { kind, bytes: stored.bytes, positions };
  });
  const entries = summaries.map((summary, i) => ({
    positions: compressed.flatMap(({ positions }) => positions?.[i] ?? []),
    statistics: statisticsOf(column, summary),
  }));
  const index = { kind: StreamKind.rowIndex, bytes: section(ROW_INDEX, { entries }, chunking) };
  return [index, ...compressed].map(({ kind, bytes }) => ({ kind, column: column.id, bytes }));
}

function encodeStripe(
  { fields, options }: Output<OrcWriteOptions>,
  { length, columns: vectors }: RowGroup,
  _index: number,
  checkCancelled: () => void,
): Piece<StripeSummary> {
  const chunking = chunkingOf(options);
  const cuts = Array.from({ length: Math.ceil(length / ROWS_PER_INDEX_ENTRY) + 1 }, (_, i) =>
    Math.min(length, i * ROWS_PER_INDEX_ENTRY),
  );
  const [indexes, data]: StoredStream[][] = [[], []];
  const encodings: EncodedColumn["encoding"][] = [];
  const columns: Summary[] = [];
  encodeColumn(readSchema(storedTypesOf(fields), 0), structVector(length, vectors), cuts, (encoded) => {
    checkCancelled();
    const [index, ...others] = storeColumn(encoded, chunking);
    indexes.push(index);
    data.push(...others);
    encodings.push(encoded.encoding);
    columns.push(mergeSummaries(encoded.summaries));
  });
  const all = [...indexes, ...data];
  const streams = all.map(({ kind, column, bytes }) => ({ kind, column, length: bytes.length }));
  // Arrow's reader needs a time zone database for any other name.
  const footer = section(STRIPE_FOOTER, { streams, encodings, timeZone: "GMT" }, chunking);
  const indexLength = indexes.reduce((sum, { bytes }) => sum + bytes.length, 0);
  return {
    bytes: Buffer.concat([...all.map(({ bytes }) => bytes), footer]),
    summary: { indexLength, footerLength: footer.length, columns },
  };
}

function encodeTail(
  { fields, options }: Output<OrcWriteOptions>,
  pieces: readonly PlacedPiece<StripeSummary>[],
  contentLength: number,
): Uint8Array {
  const chunking = chunkingOf(options);
  const types = storedTypesOf(fields);
  const columns = treeOf(readSchema(types, 0));
  const statisticsOver = (some: typeof pieces) =>
    columns.map((column) => statisticsOf(column, mergeSummaries(some.map((each) => each.summary.columns[column.id]))));
  const metadata = section(
    METADATA,
    { stripes: pieces.map((each) => ({ columns: statisticsOver([each]) })) },
    chunking,
  );
  const stripes = pieces.map(({ offset, length, rows, summary: { indexLength, footerLength } }) => {
    return { offset, indexLength, dataLength: length - indexLength - footerLength, footerLength, rows };
  });
  const footer = section(
    FOOTER,
    {
      headerLength: MAGIC.length,
      contentLength,
      stripes,
      types,
      rows: pieces.reduce((sum, { rows }) => sum + rows, 0),
      statistics: statisticsOver(pieces),
      rowIndexStride: ROWS_PER_INDEX_ENTRY,
      writer: UNREGISTERED_WRITER,
      calendar: Calendar.proleptic,
      softwareVersion: "Hunch",
    },
    chunking,
  );
  const postscript = encodeMessage(POSTSCRIPT, {
    footerLength: footer.length,
    compression: COMPRESSIONS.indexOf(chunking.compression),
    blockSize: chunking.blockSize,
    version: [0, 12],
    metadataLength: metadata.length,
    writerVersion: WRITER_VERSION,
    magic: MAGIC,
  });
  return Buffer.concat([metadata, footer, postscript, Uint8Array.of(postscript.length)]);
}

export const orcWriter: Writer<OrcWriteOptions, StripeSummary> = {
  header({ fields }) {
    storedTypesOf(fields);
    return Buffer.from(MAGIC);
  },
  encode: encodeStripe,
  footer: encodeTail,
};
