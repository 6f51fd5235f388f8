import type { PlacedPiece, Writer } from "../../format.ts";
import { ByteWriter } from "../bytes.ts";
import type { WriteOptions } from "../format.ts";
import { type ColumnChunk, type ColumnMetadata, fileMetadata, MAGIC, type RowGroupMetadata } from "../metadata.ts";
import { writeChunk } from "./chunk.ts";
import { schemaOf } from "./schema.ts";
import { shred } from "./shred.ts";

/** Java's reader trusts no statistics of text unless it can parse this. The version is the writer's own. */
const CREATED_BY = "Hunch version 1";

/** A row group is encoded with offsets from its own start. */
function placed({ summary, offset, length }: PlacedPiece<RowGroupMetadata>): RowGroupMetadata {
  const columns = summary.columns.map((chunk): ColumnChunk => {
    const metadata = chunk.metadata as ColumnMetadata;
    const { dataPageOffset: data, dictionaryPageOffset: dictionary } = metadata;
    const dictionaryPageOffset = dictionary === undefined ? undefined : offset + dictionary;
    return { fileOffset: 0, metadata: { ...metadata, dataPageOffset: offset + data, dictionaryPageOffset } };
  });
  return { ...summary, columns, fileOffset: offset, totalCompressedSize: length };
}

export const writer: Writer<WriteOptions, RowGroupMetadata> = {
  header({ fields }) {
    schemaOf(fields);
    return Buffer.from(MAGIC);
  },

  encode({ fields, options: { compression } }, group, _index, checkCancelled) {
    const output = new ByteWriter();
    const chunks: ColumnMetadata[] = [];
    for (const [column, field] of fields.entries()) {
      for (const leaf of shred(field, group.columns[column])) {
        checkCancelled();
        chunks.push(writeChunk(output, leaf, compression === "none" ? "uncompressed" : compression));
      }
    }
    const totalByteSize = chunks.reduce((sum, chunk) => sum + chunk.totalUncompressedSize, 0);
    const columns = chunks.map((metadata) => ({ metadata }));
    return { bytes: output.finish(), summary: { columns, totalByteSize, numRows: group.length } };
  },

  footer({ fields }, pieces) {
    const [output, schema] = [new ByteWriter(), schemaOf(fields)];
    fileMetadata.write(output, {
      version: 1,
      schema,
      numRows: pieces.reduce((sum, { rows }) => sum + rows, 0),
      rowGroups: pieces.map(placed),
      createdBy: CREATED_BY,
      columnOrders: schema.filter(({ type }) => type !== undefined).map(() => ({ typeOrder: {} })),
    });
    output.integer(output.length, 4);
    output.write(Buffer.from(MAGIC));
    return output.finish();
  },
};
