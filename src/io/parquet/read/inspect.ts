// Reads a file's footer: its columns, and where the chunks of each row group lie.
import { SqlState } from "../../../columns/errors.ts";
import type { FileDetail, FileField, Part } from "../../../columns/file-table.ts";
import { type DataFile, readRange } from "../../data-file.ts";
import type { Contents } from "../../format.ts";
import { ByteReader } from "../bytes.ts";
import { Damage, naming, Unreadable } from "../faults.ts";
import type { ReadOptions } from "../format.ts";
import {
  CODECS,
  type ColumnChunk,
  type FileMetadata,
  fileMetadata,
  MAGIC,
  type RowGroupMetadata,
} from "../metadata.ts";
import { boundsOf } from "./bounds.ts";
import type { Chunk, Obstacle, RowGroupSpec } from "./row-group.ts";
import { type Column, columnsOf, type Leaf, leavesOf } from "./schema.ts";

const ENCRYPTED_MAGIC = "PARE";
/** The footer's length, and the magic. */
const TRAILER_BYTES = 8;
/** Most footers are shorter, and then one read is enough. */
const TAIL_BYTES = 64 << 10;
const MOST_FOOTER_BYTES = 256 << 20;
const MOST_GROUP_ROWS = 2 ** 31 - 1;

function readFooter(file: DataFile): FileMetadata {
  const room = file.size - MAGIC.length - TRAILER_BYTES;
  if (room < 0) throw new Damage(file.size === 0 ? "it is empty" : "it is too short");
  const readTail = (length: number): Buffer => readRange(file, file.size - length, length);
  const tail = readTail(Math.min(file.size, TAIL_BYTES));
  const magic = tail.toString("latin1", tail.length - MAGIC.length);
  if (magic === ENCRYPTED_MAGIC) throw new Unreadable("encryption");
  if (magic !== MAGIC) {
    const startsWell = readRange(file, 0, MAGIC.length).toString("latin1") === MAGIC;
    throw new Damage(startsWell ? "it has no footer, so it may be cut short" : `it does not start with ${MAGIC}`);
  }
  const length = tail.readUInt32LE(tail.length - TRAILER_BYTES);
  if (length > room) throw new Damage("its footer is said to be longer than the file");
  if (length > MOST_FOOTER_BYTES) throw new Unreadable("a footer of over 256 MB", SqlState.programLimitExceeded);
  const bytes = length + TRAILER_BYTES <= tail.length ? tail : readTail(length + TRAILER_BYTES);
  return fileMetadata.read(new ByteReader(bytes.subarray(-length - TRAILER_BYTES, -TRAILER_BYTES)), fileMetadata.tag);
}

function chunkOf({ metadata, filePath, cryptoMetadata }: ColumnChunk, leaf: Leaf, rows: number): Chunk | Obstacle {
  if (cryptoMetadata) return "encryption";
  if (filePath) return "data in other files";
  if (metadata?.type !== leaf.physical) throw new Damage("a column chunk is not of its column's type");
  const { codec, numValues: entries, dataPageOffset, dictionaryPageOffset = 0 } = metadata;
  if (leaf.repetition > 0 ? entries < rows : entries !== rows)
    throw new Damage("a column chunk and its row group differ in their number of rows");
  // Some writers put 0 for a dictionary that is not there.
  const start = dictionaryPageOffset > 0 ? Math.min(dictionaryPageOffset, dataPageOffset) : dataPageOffset;
  return {
    start,
    end: start + metadata.totalCompressedSize,
    codec,
    entries,
    expandedBytes: metadata.totalUncompressedSize,
  };
}

function fieldOf({ name, node }: Column): FileField {
  const comments = new Set(leavesOf(node).flatMap(({ comment }) => comment ?? []));
  return { name, type: node.type, comment: [...comments].join("; ") || undefined };
}

function detailsOf({ rowGroups, createdBy }: FileMetadata): FileDetail[] {
  const codecs = new Set(rowGroups.flatMap(({ columns }) => columns.flatMap(({ metadata }) => metadata?.codec ?? [])));
  const details: FileDetail[] = [...codecs].map((codec) => ["compression", CODECS[codec] ?? "unknown"]);
  details.push(["row groups per file", String(rowGroups.length)]);
  return createdBy ? [...details, ["written by", createdBy]] : details;
}

export function inspectFile(file: DataFile, options: ReadOptions, checkCancelled: () => void): Contents {
  return naming(file, undefined, () => {
    const footer = readFooter(file);
    const columns = columnsOf(footer.schema, options);
    const leaves = columns.flatMap(({ node }) => leavesOf(node));
    const partOf = ({ columns: stored, numRows: rows }: RowGroupMetadata): Part => {
      checkCancelled();
      if (stored.length !== leaves.length) throw new Damage("a row group does not have the columns of the schema");
      const chunks = leaves.map((leaf) => chunkOf(stored[leaf.index], leaf, rows));
      if (chunks.some((chunk) => typeof chunk !== "string" && !(chunk.start >= 0 && chunk.end <= file.size)))
        throw new Damage("a column chunk lies outside the file");
      if (rows > MOST_GROUP_ROWS) throw new Damage(`a row group claims ${rows} rows`);
      const bounds = columns.map(({ node }) =>
        node.kind === "leaf" ? boundsOf(node, stored[node.index].metadata?.statistics ?? {}, rows, footer) : undefined,
      );
      return { rows, spec: { file, columns, rows, chunks } satisfies RowGroupSpec, bounds };
    };
    const parts = footer.rowGroups.filter(({ numRows }) => numRows > 0).map(partOf);
    return { fields: columns.map(fieldOf), details: detailsOf(footer), parts };
  });
}
