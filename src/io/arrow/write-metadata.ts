// The flatbuffers that describe what we write, each with the framing that goes round it.
import { Builder } from "flatbuffers";
import * as fb from "./flatbuffers.ts";
import { type BatchHeader, CONTINUATION, MAGIC } from "./read-metadata.ts";
import type { ArrowField, ArrowType } from "./schema.ts";

/** Where a message lies in its file. */
export interface Block {
  readonly offset: number;
  readonly metadataLength: number;
  readonly bodyLength: number;
}

export const padded = (length: number): number => Math.ceil(length / 8) * 8;

export const FILE_START = Buffer.concat([MAGIC], 8);
export const STREAM_END = new Uint8Array(Int32Array.of(CONTINUATION, 0).buffer);

const TYPES_WITHOUT_DETAILS: Partial<Record<ArrowType["kind"], fb.Type>> = {
  null: fb.Type.Null,
  bool: fb.Type.Bool,
  utf8: fb.Type.Utf8,
  binary: fb.Type.Binary,
  list: fb.Type.List,
  map: fb.Type.Map,
  struct: fb.Type.Struct_,
};

/** Takes only the types that `arrowFieldsOf` gives. */
function addType(builder: Builder, type: ArrowType): [fb.Type, number] {
  switch (type.kind) {
    case "int":
      return [fb.Type.Int, fb.Int.createInt(builder, 8 * type.width, type.isSigned)];
    case "float": {
      const precision = type.width === 4 ? fb.Precision.SINGLE : fb.Precision.DOUBLE;
      return [fb.Type.FloatingPoint, fb.FloatingPoint.createFloatingPoint(builder, precision)];
    }
    case "decimal":
      return [fb.Type.Decimal, fb.Decimal.createDecimal(builder, type.precision, type.scale, 8 * type.width)];
    case "date":
      return [fb.Type.Date, fb.Date.createDate(builder, fb.DateUnit.DAY)];
    case "timestamp":
    case "instant": {
      const zone = type.kind === "instant" ? builder.createString("UTC") : 0;
      return [fb.Type.Timestamp, fb.Timestamp.createTimestamp(builder, fb.TimeUnit.MICROSECOND, zone)];
    }
    case "interval":
      return [fb.Type.Interval, fb.Interval.createInterval(builder, fb.IntervalUnit.MONTH_DAY_NANO)];
  }
  const tag = TYPES_WITHOUT_DETAILS[type.kind];
  if (tag === undefined) throw new Error(`Arrow's ${type.kind} is not among the types that are written`);
  builder.startObject(0);
  return [tag, builder.endObject()];
}

function addEncoding(builder: Builder, { id, codes }: NonNullable<ArrowField["dictionary"]>): number {
  const [, indexType] = addType(builder, codes);
  fb.DictionaryEncoding.startDictionaryEncoding(builder);
  fb.DictionaryEncoding.addId(builder, BigInt(id));
  fb.DictionaryEncoding.addIndexType(builder, indexType);
  return fb.DictionaryEncoding.endDictionaryEncoding(builder);
}

function addField(builder: Builder, field: ArrowField): number {
  const name = builder.createString(field.name);
  const [tag, type] = addType(builder, field.type);
  const children = fb.Field.createChildrenVector(
    builder,
    field.children.map((child) => addField(builder, child)),
  );
  const encoding = field.dictionary ? addEncoding(builder, field.dictionary) : 0;
  const pairs = [...field.metadata].map(([key, value]) =>
    fb.KeyValue.createKeyValue(builder, builder.createString(key), builder.createString(value)),
  );
  const metadata = pairs.length > 0 ? fb.Field.createCustomMetadataVector(builder, pairs) : 0;
  fb.Field.startField(builder);
  fb.Field.addName(builder, name);
  fb.Field.addNullable(builder, field.isNullable);
  fb.Field.addTypeType(builder, tag);
  fb.Field.addType(builder, type);
  fb.Field.addDictionary(builder, encoding);
  fb.Field.addChildren(builder, children);
  fb.Field.addCustomMetadata(builder, metadata);
  return fb.Field.endField(builder);
}

function addSchema(builder: Builder, fields: readonly ArrowField[]): number {
  const list = fb.Schema.createFieldsVector(
    builder,
    fields.map((field) => addField(builder, field)),
  );
  return fb.Schema.createSchema(builder, fb.Endianness.Little, list, 0, 0);
}

type WrittenHeader = Pick<BatchHeader, "rows" | "nodes" | "buffers" | "compression">;

// A flatbuffer is built from its end, so the items of a vector go in last first.

function addBatch(builder: Builder, { rows, nodes, buffers, compression }: WrittenHeader): number {
  fb.RecordBatch.startNodesVector(builder, nodes.length);
  for (const { length, nullCount } of nodes.toReversed())
    fb.FieldNode.createFieldNode(builder, BigInt(length), BigInt(nullCount));
  const nodeList = builder.endVector();
  fb.RecordBatch.startBuffersVector(builder, buffers.length);
  for (const { offset, length } of buffers.toReversed())
    fb.Buffer.createBuffer(builder, BigInt(offset), BigInt(length));
  const bufferList = builder.endVector();
  const codec = compression === "zstd" ? fb.CompressionType.ZSTD : fb.CompressionType.LZ4_FRAME;
  const method = compression ? fb.BodyCompression.createBodyCompression(builder, codec, 0) : 0;
  fb.RecordBatch.startRecordBatch(builder);
  fb.RecordBatch.addLength(builder, BigInt(rows));
  fb.RecordBatch.addNodes(builder, nodeList);
  fb.RecordBatch.addBuffers(builder, bufferList);
  fb.RecordBatch.addCompression(builder, method);
  return fb.RecordBatch.endRecordBatch(builder);
}

function framed(builder: Builder, kind: fb.MessageHeader, header: number, bodyLength: number): Uint8Array {
  builder.finish(fb.Message.createMessage(builder, fb.MetadataVersion.V5, kind, header, BigInt(bodyLength), 0));
  const message = builder.asUint8Array();
  const length = padded(message.length);
  return Buffer.concat([new Uint8Array(Int32Array.of(CONTINUATION, length).buffer), message], 8 + length);
}

export function schemaMessage(fields: readonly ArrowField[]): Uint8Array {
  const builder = new Builder();
  return framed(builder, fb.MessageHeader.Schema, addSchema(builder, fields), 0);
}

/** What goes before the body of a batch, which holds the entries of a dictionary if it has its `id`. */
export function batchMetadata(header: WrittenHeader, bodyLength: number, id?: number): Uint8Array {
  const builder = new Builder();
  const batch = addBatch(builder, header);
  if (id === undefined) return framed(builder, fb.MessageHeader.RecordBatch, batch, bodyLength);
  fb.DictionaryBatch.startDictionaryBatch(builder);
  fb.DictionaryBatch.addId(builder, BigInt(id));
  fb.DictionaryBatch.addData(builder, batch);
  return framed(builder, fb.MessageHeader.DictionaryBatch, fb.DictionaryBatch.endDictionaryBatch(builder), bodyLength);
}

function addBlocks(builder: Builder, blocks: readonly Block[]): number {
  fb.Footer.startRecordBatchesVector(builder, blocks.length);
  for (const { offset, metadataLength, bodyLength } of blocks.toReversed())
    fb.Block.createBlock(builder, BigInt(offset), metadataLength, BigInt(bodyLength));
  return builder.endVector();
}

/** All that follows the last batch of a file. */
export function fileEnd(
  fields: readonly ArrowField[],
  dictionaries: readonly Block[],
  batches: readonly Block[],
): Uint8Array {
  const builder = new Builder();
  const schema = addSchema(builder, fields);
  const [dictionaryList, batchList] = [addBlocks(builder, dictionaries), addBlocks(builder, batches)];
  fb.Footer.startFooter(builder);
  fb.Footer.addVersion(builder, fb.MetadataVersion.V5);
  fb.Footer.addSchema(builder, schema);
  fb.Footer.addDictionaries(builder, dictionaryList);
  fb.Footer.addRecordBatches(builder, batchList);
  builder.finish(fb.Footer.endFooter(builder));
  const footer = builder.asUint8Array();
  return Buffer.concat([STREAM_END, footer, new Uint8Array(Int32Array.of(footer.length).buffer), MAGIC]);
}
