// Turns the flatbuffers that describe a file into plain data, trusting none of them.
import { isUtf8 } from "node:buffer";
import { ByteBuffer } from "flatbuffers";
import { asBuffer } from "../../columns/vector.ts";
import { Damage, ensure } from "./damage.ts";
import * as fb from "./flatbuffers.ts";
import { type ArrowField, type ArrowType, INT32, type IntType } from "./schema.ts";

export const MAGIC = Buffer.from("ARROW1");
export const CONTINUATION = -1;

export interface Span {
  readonly offset: number;
  readonly length: number;
}

/** A node for each field and a span of the body for each buffer, both with parents before their children. */
export interface BatchHeader {
  readonly rows: number;
  readonly nodes: readonly { readonly length: number; readonly nullCount: number }[];
  readonly buffers: readonly Span[];
  /** For each field of views, how many buffers they point into. */
  readonly viewBuffers: readonly number[];
  readonly compression: "lz4" | "zstd" | null;
  /** Before version 5 of the metadata, they had a buffer for it. */
  readonly unionsHaveValidity: boolean;
}

export type Message = { readonly bodyLength: number } & (
  | { readonly kind: "schema"; readonly fields: readonly ArrowField[] }
  | { readonly kind: "batch"; readonly header: BatchHeader }
  | { readonly kind: "dictionary"; readonly header: BatchHeader; readonly id: number; readonly isDelta: boolean }
);

const DEEPEST_FIELD = 500;
const BROKEN = "its metadata is damaged";

/** The library reads past the end as zeros, and follows pointers that fan out to the same bytes without end. */
class CheckedBytes extends ByteBuffer {
  private budget = 64 * this.capacity() + 1024;

  private check(offset: number, length: number): number {
    this.budget -= length;
    ensure(offset >= 0 && length >= 0 && offset + length <= this.capacity() && this.budget >= 0, BROKEN);
    return offset;
  }

  override readUint8(offset: number): number {
    return super.readUint8(this.check(offset, 1));
  }

  override readUint16(offset: number): number {
    return super.readUint16(this.check(offset, 2));
  }

  override readInt32(offset: number): number {
    return super.readInt32(this.check(offset, 4));
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    this.check(this.__vector(offset), length);
    return length;
  }

  override __string(offset: number): string {
    const start = this.__vector(offset);
    const text = asBuffer(this.bytes()).subarray(start, start + this.__vector_len(offset));
    ensure(isUtf8(text), "a name is not valid UTF-8");
    return text.toString();
  }
}

function present<T>(value: T | null | undefined): T {
  ensure(value !== null && value !== undefined, BROKEN);
  return value;
}

function sizeOf(value: bigint | number | null): number {
  const size = Number(present(value));
  ensure(Number.isSafeInteger(size) && size >= 0, "a length is out of range");
  return size;
}

const listOf = <T>(length: number, at: (index: number) => T | null): T[] =>
  Array.from({ length }, (_, index) => present(at(index)));

function widthOf(bits: number, allowed: readonly number[]): number {
  ensure(allowed.includes(bits), `a type is ${bits} bits wide`);
  return bits / 8;
}

const intTypeOf = (type: fb.Int): IntType => ({
  kind: "int",
  width: widthOf(type.bitWidth(), [8, 16, 32, 64]),
  isSigned: type.isSigned(),
});
const digitsOf = (type: { unit(): fb.TimeUnit }): number => present([0, 3, 6, 9][type.unit()]);

/** Arrow defines no such integers, but Polars writes them. */
const INT128: ArrowType = { kind: "decimal", width: 16, precision: 38, scale: 0 };

const PLAIN_TYPES = new Map<fb.Type, ArrowType>([
  [fb.Type.Null, { kind: "null" }],
  [fb.Type.Bool, { kind: "bool" }],
  [fb.Type.Struct_, { kind: "struct" }],
  [fb.Type.RunEndEncoded, { kind: "runs" }],
  [fb.Type.Utf8, { kind: "utf8", width: 4 }],
  [fb.Type.LargeUtf8, { kind: "utf8", width: 8 }],
  [fb.Type.Utf8View, { kind: "utf8View" }],
  [fb.Type.Binary, { kind: "binary", width: 4 }],
  [fb.Type.LargeBinary, { kind: "binary", width: 8 }],
  [fb.Type.BinaryView, { kind: "binaryView" }],
  [fb.Type.List, { kind: "list", width: 4 }],
  [fb.Type.LargeList, { kind: "list", width: 8 }],
  [fb.Type.ListView, { kind: "listView", width: 4 }],
  [fb.Type.LargeListView, { kind: "listView", width: 8 }],
  [fb.Type.Map, { kind: "map", width: 4 }],
]);

function readType(field: fb.Field): ArrowType {
  const as = <T>(kind: new () => T): T => present(field.type(new kind()));
  switch (field.typeType()) {
    case fb.Type.Int:
      return as(fb.Int).bitWidth() === 128 && as(fb.Int).isSigned() ? INT128 : intTypeOf(as(fb.Int));
    case fb.Type.FloatingPoint:
      return { kind: "float", width: present([2, 4, 8][as(fb.FloatingPoint).precision()]) };
    case fb.Type.Decimal: {
      const type = as(fb.Decimal);
      const [precision, scale] = [type.precision(), type.scale()];
      ensure(precision >= 1 && precision <= 76 && Math.abs(scale) <= 255, `a decimal is of (${precision},${scale})`);
      return { kind: "decimal", width: widthOf(type.bitWidth(), [32, 64, 128, 256]), precision, scale };
    }
    case fb.Type.Date:
      return { kind: "date", width: present([4, 8][as(fb.Date).unit()]) };
    case fb.Type.Time:
      return { kind: "time", width: widthOf(as(fb.Time).bitWidth(), [32, 64]), digits: digitsOf(as(fb.Time)) };
    case fb.Type.Timestamp:
      return {
        kind: as(fb.Timestamp).timezone() ? "instant" : "timestamp",
        width: 8,
        digits: digitsOf(as(fb.Timestamp)),
      };
    case fb.Type.Duration:
      return { kind: "duration", width: 8, digits: digitsOf(as(fb.Duration)) };
    case fb.Type.Interval:
      return { kind: "interval", width: present([4, 8, 16][as(fb.Interval).unit()]) };
    case fb.Type.FixedSizeBinary:
      return { kind: "fixedBinary", size: sizeOf(as(fb.FixedSizeBinary).byteWidth()) };
    case fb.Type.FixedSizeList:
      return { kind: "fixedList", size: sizeOf(as(fb.FixedSizeList).listSize()) };
    case fb.Type.Union:
      return { kind: "union", isDense: as(fb.Union).mode() === fb.UnionMode.Dense };
  }
  const type = PLAIN_TYPES.get(field.typeType());
  ensure(type, `type number ${field.typeType()} is not known`);
  return type;
}

function suitsChildren({ kind }: ArrowType, children: readonly ArrowField[]): boolean {
  const [first] = children;
  switch (kind) {
    case "struct":
    case "union":
      return true;
    case "list":
    case "listView":
    case "fixedList":
      return children.length === 1;
    case "map":
      return children.length === 1 && first.type.kind === "struct" && first.children.length === 2;
    case "runs":
      return children.length === 2 && first.type.kind === "int" && !first.dictionary;
    default:
      return children.length === 0;
  }
}

/** Other tools keep bytes that are not text under their keys, so only those that matter here are read. */
function readKeys(field: fb.Field): Map<string, string> {
  const pairs = listOf(field.customMetadataLength(), (i) => field.customMetadata(i));
  const known = pairs.filter((pair) => /^(hunch:|ARROW:extension:name$)/.test(pair.key() ?? ""));
  return new Map(known.map((pair) => [present(pair.key()), pair.value() ?? ""]));
}

function readField(field: fb.Field, depth: number): ArrowField {
  ensure(depth <= DEEPEST_FIELD, `its types nest more than ${DEEPEST_FIELD} deep`);
  const [name, type, encoding] = [field.name() ?? "", readType(field), field.dictionary()];
  const children = listOf(field.childrenLength(), (i) => readField(present(field.children(i)), depth + 1));
  ensure(suitsChildren(type, children), `field "${name}" has children that do not suit its type`);
  const codes = encoding?.indexType();
  const dictionary = encoding ? { id: Number(encoding.id()), codes: codes ? intTypeOf(codes) : INT32 } : undefined;
  return { name, type, isNullable: field.nullable(), children, dictionary, metadata: readKeys(field) };
}

function readSchema(schema: fb.Schema): ArrowField[] {
  ensure(schema.endianness() === fb.Endianness.Little, "it is big-endian, and only little-endian files are read");
  return listOf(schema.fieldsLength(), (i) => readField(present(schema.fields(i)), 1));
}

function readBatch(batch: fb.RecordBatch, version: fb.MetadataVersion, bodyLength: number): BatchHeader {
  const codec = batch.compression()?.codec();
  const buffers = listOf(batch.buffersLength(), (i) => batch.buffers(i)).map((buffer) => ({
    offset: sizeOf(buffer.offset()),
    length: sizeOf(buffer.length()),
  }));
  ensure(
    buffers.every(({ offset, length }) => length === 0 || offset + length <= bodyLength),
    "a buffer lies outside its batch",
  );
  return {
    rows: sizeOf(batch.length()),
    nodes: listOf(batch.nodesLength(), (i) => batch.nodes(i)).map((node) => ({
      length: sizeOf(node.length()),
      nullCount: Number(node.nullCount()),
    })),
    buffers,
    viewBuffers: listOf(batch.variadicBufferCountsLength(), (i) => sizeOf(batch.variadicBufferCounts(i))),
    compression: codec === undefined ? null : present((["lz4", "zstd"] as const)[codec]),
    unionsHaveValidity: version < fb.MetadataVersion.V5,
  };
}

export function readMessage(bytes: Uint8Array): Message {
  const message = fb.Message.getRootAsMessage(new CheckedBytes(bytes));
  const [version, bodyLength] = [message.version(), sizeOf(message.bodyLength())];
  ensure(version >= fb.MetadataVersion.V4, "its metadata is damaged, or older than Arrow 0.8");
  const as = <T>(kind: new () => T): T => present(message.header(new kind()));
  switch (message.headerType()) {
    case fb.MessageHeader.Schema:
      return { kind: "schema", bodyLength, fields: readSchema(as(fb.Schema)) };
    case fb.MessageHeader.RecordBatch:
      return { kind: "batch", bodyLength, header: readBatch(as(fb.RecordBatch), version, bodyLength) };
    case fb.MessageHeader.DictionaryBatch: {
      const batch = as(fb.DictionaryBatch);
      const header = readBatch(present(batch.data()), version, bodyLength);
      return { kind: "dictionary", bodyLength, header, id: Number(batch.id()), isDelta: batch.isDelta() };
    }
    default:
      throw new Damage("it holds a message that is not part of a table");
  }
}

/** `messages` are the offsets of the dictionaries, and then of the batches. */
export function readFooter(bytes: Uint8Array): { fields: ArrowField[]; messages: number[] } {
  const footer = fb.Footer.getRootAsFooter(new CheckedBytes(bytes));
  const blocks = [
    ...listOf(footer.dictionariesLength(), (i) => footer.dictionaries(i)),
    ...listOf(footer.recordBatchesLength(), (i) => footer.recordBatches(i)),
  ];
  return { fields: readSchema(present(footer.schema())), messages: blocks.map((block) => sizeOf(block.offset())) };
}
