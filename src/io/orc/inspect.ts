// A file ends with its stripes' statistics, its footer, its postscript, and one byte for the postscript's length.
import type { FileDetail } from "../../columns/file-table.ts";
import { type DataFile, readRange } from "../data-file.ts";
import type { Contents } from "../format.ts";
import { boundsOf } from "./bounds.ts";
import { type Chunking, expandSection, expandUpTo, LARGEST_BLOCK } from "./chunks.ts";
import { check, notSupported } from "./damage.ts";
import type { OrcOptions } from "./format.ts";
import {
  Calendar,
  COMPRESSIONS,
  FOOTER,
  type Footer,
  JAVA_WRITER,
  MAGIC,
  METADATA,
  POSTSCRIPT,
  type Stripe,
  WRITERS,
} from "./messages.ts";
import type { OrcFile } from "./open-stripe.ts";
import { decodeMessage, type Message } from "./protobuf.ts";
import type { StripeSpec } from "./read-stripe.ts";
import { fieldsOf, readSchema, topColumnsOf } from "./schema.ts";

type Postscript = Message<typeof POSTSCRIPT>;

/** Most tails fit in this, and then take one read. */
const LIKELY_TAIL_BYTES = 64 << 10;
const USUAL_BLOCK_SIZE = 256 << 10;
const MOST_STRIPE_ROWS = 2 ** 31;
/** Statistics are only an aid, and more than this would take longer to read than they could save. */
const LARGEST_METADATA = 8 << 20;
const ACID_COLUMNS = "operation,originaltransaction,bucket,rowid,currenttransaction,row";

function readPostscript(file: DataFile, tail: Buffer): Postscript {
  const hasMagic = (bytes: Buffer): boolean => bytes.toString("latin1") === MAGIC;
  // The first writers put the magic only at the start.
  const isOrc = file.size > MAGIC.length && (hasMagic(tail.subarray(-4, -1)) || hasMagic(readRange(file, 0, 3)));
  check(isOrc, `it neither starts nor ends with "${MAGIC}"`);
  const length = tail[tail.length - 1];
  check(length > 0 && length < tail.length, "it is cut short");
  const postscript = decodeMessage(POSTSCRIPT, tail.subarray(-1 - length, -1));
  check(postscript.footerLength !== undefined, "it is cut short");
  const [major = 0] = postscript.version ?? [];
  if (major > 0) throw notSupported(`ORC version ${postscript.version?.slice(0, 2).join(".")}`);
  return postscript;
}

function chunkingOf({ compression: code = 0, blockSize = USUAL_BLOCK_SIZE }: Postscript): Chunking {
  const compression = COMPRESSIONS.at(code);
  check(compression !== undefined, "its compression is not known");
  if (compression === "lzo" || compression === "brotli")
    throw notSupported(`${compression.toUpperCase()} compression`, "Write it again with zlib, snappy, lz4 or zstd.");
  return { compression, blockSize: Math.min(blockSize, LARGEST_BLOCK) };
}

function stripesOf({ stripes = [], rows: total }: Footer, tailStart: number): Stripe[] {
  let [end, sum] = [0, 0];
  const checked = stripes.map(({ offset = 0, indexLength = 0, dataLength = 0, footerLength = 0, rows = 0 }) => {
    check(offset >= end, "its stripes overlap");
    end = offset + indexLength + dataLength + footerLength;
    sum += rows;
    check(end <= tailStart, "a stripe lies past the end of its data");
    check(rows <= MOST_STRIPE_ROWS && (rows === 0 || footerLength > 0), "a stripe cannot hold the rows that it claims");
    return { offset, indexLength, dataLength, footerLength, rows };
  });
  check(sum === (total ?? sum), "its stripes do not add up to its number of rows");
  return checked;
}

function checkSupported({ encryption }: Footer, names: readonly string[]): void {
  if (encryption?.variants) throw notSupported("column encryption");
  if (names.join().toLowerCase() === ACID_COLUMNS) {
    const hint = "Its rows are changes to be merged. Export the table with INSERT OVERWRITE DIRECTORY in Hive.";
    throw notSupported("a file of a Hive ACID table", hint);
  }
}

function detailsOf({ version = [0, 11] }: Postscript, footer: Footer, orc: OrcFile): FileDetail[] {
  const writer = [WRITERS.at(footer.writer ?? JAVA_WRITER), footer.softwareVersion].filter(Boolean).join(" ");
  return [
    ["version", version.slice(0, 2).join(".")],
    ["compression", orc.compression],
    ["stripes", String(footer.stripes?.length ?? 0)],
    ["writer", writer || "unknown"],
    ["calendar", orc.isHybrid ? "Julian and Gregorian" : "proleptic Gregorian"],
  ];
}

export function inspect(file: DataFile, options: OrcOptions): Contents {
  // Hive leaves a file of no bytes for a bucket without rows.
  if (file.size === 0) return { fields: [], details: [], parts: [] };
  const fetchedFrom = Math.max(0, file.size - LIKELY_TAIL_BYTES);
  const tail = readRange(file, fetchedFrom, file.size - fetchedFrom);
  const postscript = readPostscript(file, tail);
  const { footerLength = 0, metadataLength = 0, writerVersion = 0 } = postscript;
  const footerStart = file.size - 1 - tail[tail.length - 1] - footerLength;
  const metadataStart = footerStart - metadataLength;
  check(metadataStart >= 0, "it is cut short");
  const chunking = chunkingOf(postscript);
  const stored = (start: number, length: number): Uint8Array =>
    start >= fetchedFrom ? tail.subarray(start - fetchedFrom).subarray(0, length) : readRange(file, start, length);

  const footer = decodeMessage(FOOTER, expandSection(stored(footerStart, footerLength), chunking));
  const { types = [], writer = JAVA_WRITER, calendar } = footer;
  const root = readSchema(types, options.decimal_scale);
  const fields = fieldsOf(root, types);
  const names = fields.map(({ name }) => name);
  checkSupported(footer, names);
  const isFromJava = writer === JAVA_WRITER;
  // Before there was a flag, Java's dates were hybrid, and the other writers stored the days that they were given.
  const isHybrid = calendar ? calendar === Calendar.hybrid : isFromJava;
  const orc: OrcFile = { file, ...chunking, root, names, isHybrid, isFromJava };

  const stripes = stripesOf(footer, metadataStart);
  const metadata =
    metadataLength <= LARGEST_METADATA && expandUpTo(stored(metadataStart, metadataLength), chunking, LARGEST_METADATA);
  const statistics = metadata ? decodeMessage(METADATA, metadata).stripes : undefined;
  const source = { isFromJava, isHybrid, writerVersion };
  const parts = stripes.map((stripe, i) => {
    const known = statistics?.length === stripes.length ? statistics[i].columns : undefined;
    const bounds = known && topColumnsOf(root).map((column) => boundsOf(column, known[column.id], stripe.rows, source));
    return { rows: stripe.rows, spec: { orc, stripe } satisfies StripeSpec, bounds };
  });
  return { fields, details: detailsOf(postscript, footer, orc), parts };
}
