// From vectors to Arrow's buffers, and from those to a message.
import { MICROS_PER_DAY } from "../../columns/calendar.ts";
import { flattenText } from "../../columns/concat.ts";
import { type Allocator, allocateLocal } from "../../columns/memory.ts";
import {
  type DictionaryVector,
  type Float64Vector,
  type Int32Vector,
  type Int128Vector,
  type ListVector,
  type NumberVector,
  readInt128,
  type StructVector,
  slice,
  type TextVector,
  type Vector,
} from "../../columns/vector.ts";
import { compress } from "../compression/index.ts";
import { emptyUnderNulls, packBits, rebased, viewAs, WORD } from "./buffers.ts";
import type { BatchHeader, Span } from "./read-metadata.ts";
import type { ArrowField } from "./schema.ts";
import { batchMetadata, padded } from "./write-metadata.ts";

type ExactVector = Float64Vector | Int128Vector;

const NOTHING = new Uint8Array(0);

/** Integers of `words` times 32 bits, which is 2 or 4. */
function encodeExact(vector: ExactVector, words: number): ArrayBufferView {
  const { length } = vector;
  if (vector.encoding === "int128" && words === 4) return vector.values;
  const out = new Int32Array(words * length);
  if (vector.encoding === "int128") {
    const wide = viewAs(Int32Array, vector.values);
    for (let i = 0; i < length; i++) {
      out[2 * i] = wide[4 * i];
      out[2 * i + 1] = wide[4 * i + 1];
    }
    return out;
  }
  const { values } = vector;
  for (let i = 0, at = 0; i < length; i++, at += words) {
    const high = Math.floor(values[i] / WORD);
    out[at] = values[i] - high * WORD;
    out[at + 1] = high;
    if (words === 4) out[at + 2] = out[at + 3] = high >> 31;
  }
  return out;
}

/** Months, days and nanoseconds. Whole days go in the days, so that the nanoseconds never overflow. */
function encodeIntervals({ length, fields, nulls }: StructVector): ArrayBufferView {
  const [months, micros] = fields as [Int32Vector, ExactVector];
  const out = new DataView(new ArrayBuffer(16 * length));
  const day = BigInt(MICROS_PER_DAY);
  for (let i = 0; i < length; i++) {
    if (nulls?.[i]) continue;
    const time = BigInt(micros.encoding === "int128" ? readInt128(micros.values, i) : micros.values[i]);
    out.setInt32(16 * i, months.values[i], true);
    out.setInt32(16 * i + 4, Number(time / day), true);
    out.setBigInt64(16 * i + 8, (time % day) * 1000n, true);
  }
  return out;
}

function encodeValues({ type, dictionary }: ArrowField, vector: Vector): ArrayBufferView[] {
  if (dictionary) return [(vector as DictionaryVector).codes];
  const { values } = vector as NumberVector;
  switch (type.kind) {
    case "bool":
      return [packBits(values as Uint8Array, 0)];
    case "int":
      if (type.width === 8) return [encodeExact(vector as ExactVector, 2)];
      return [type.width === 4 ? values : new (type.width === 2 ? Int16Array : Int8Array)(values)];
    case "float":
      return [type.width === 8 ? values : new Float32Array(values)];
    case "date":
      return [values];
    case "decimal":
    case "timestamp":
    case "instant":
      return [encodeExact(vector as ExactVector, type.width / 4)];
    case "interval":
      return [encodeIntervals(vector as StructVector)];
    case "utf8":
    case "binary": {
      const { offsets, bytes, length } = emptyUnderNulls(flattenText(vector as TextVector), allocateLocal);
      return [rebased(offsets, allocateLocal), bytes.subarray(offsets[0], offsets[length])];
    }
    case "list":
    case "map":
      return [rebased((vector as ListVector).offsets, allocateLocal)];
    default:
      return [];
  }
}

/** Just the items that its rows hold. */
export const itemsOf = ({ items, offsets, length }: ListVector): Vector => slice(items, offsets[0], offsets[length]);

function countNulls({ nulls }: Vector): number {
  let count = 0;
  if (nulls) for (let i = 0; i < nulls.length; i++) count += nulls[i];
  return count;
}

/** The length that it unpacks to comes first, and -1 there marks bytes that packing would not shorten. */
function packBuffer(bytes: Uint8Array, compression: "lz4" | "zstd"): Uint8Array {
  if (bytes.length === 0) return bytes;
  const packed = compress(compression === "lz4" ? "lz4-frame" : "zstd", bytes);
  const isShorter = packed.length < bytes.length;
  const prefix = BigInt64Array.of(BigInt(isShorter ? bytes.length : -1));
  return Buffer.concat([viewAs(Uint8Array, prefix), isShorter ? packed : bytes]);
}

/** A message in chunks, most of which are the vectors' own memory, so that joining them is the only copy. */
export interface EncodedBatch {
  readonly chunks: readonly Uint8Array[];
  readonly metadataLength: number;
  readonly bodyLength: number;
}

export interface BatchSettings {
  readonly compression?: BatchHeader["compression"];
  /** Makes it the batch that holds this dictionary's entries. */
  readonly dictionaryId?: number;
  checkCancelled?(): void;
}

export function encodeBatch(
  fields: readonly ArrowField[],
  rows: number,
  columns: readonly Vector[],
  { compression = null, dictionaryId, checkCancelled }: BatchSettings = {},
): EncodedBatch {
  const [nodes, buffers, body]: [BatchHeader["nodes"][number][], Span[], Uint8Array[]] = [[], [], []];
  let bodyLength = 0;
  const addBuffer = (array: ArrayBufferView): void => {
    const plain = viewAs(Uint8Array, array);
    const bytes = compression ? packBuffer(plain, compression) : plain;
    buffers.push({ offset: bodyLength, length: bytes.length });
    body.push(bytes, new Uint8Array(padded(bytes.length) - bytes.length));
    bodyLength += padded(bytes.length);
  };
  const add = (field: ArrowField, vector: Vector): void => {
    checkCancelled?.();
    const isVoid = field.type.kind === "null";
    const nullCount = isVoid ? vector.length : countNulls(vector);
    nodes.push({ length: vector.length, nullCount });
    if (isVoid) return;
    addBuffer(nullCount > 0 ? packBits(vector.nulls as Uint8Array, 1) : NOTHING);
    for (const buffer of encodeValues(field, vector)) addBuffer(buffer);
    for (const [i, child] of field.children.entries())
      add(child, vector.encoding === "list" ? itemsOf(vector) : (vector as StructVector).fields[i]);
  };
  for (const [i, field] of fields.entries()) add(field, columns[i]);
  const metadata = batchMetadata({ rows, nodes, buffers, compression }, bodyLength, dictionaryId);
  return { chunks: [metadata, ...body], metadataLength: metadata.length, bodyLength };
}

export function joinChunks(chunks: readonly Uint8Array[], allocator: Allocator = allocateLocal): Uint8Array {
  const bytes = allocator(
    Uint8Array,
    chunks.reduce((sum, { length }) => sum + length, 0),
  );
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}
