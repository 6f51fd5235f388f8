import { checkOffsetRange, gather } from "./gather.ts";
import { Interner } from "./interner.ts";
import { type Allocator, allocate, isScratch, kindOf, share, type TypedArray } from "./memory.ts";
import {
  type BytesVector,
  bytesVector,
  type DictionaryVector,
  dictionaryVector,
  type Float64Vector,
  type Int128Vector,
  int128Vector,
  type ListVector,
  listVector,
  mapArrays,
  type NumberVector,
  numberVector,
  type StructVector,
  slice,
  structVector,
  type TextVector,
  type Vector,
  withNulls,
  writeInt128,
} from "./vector.ts";

/** The vector, moved out of scratch memory if it is there, so that it outlives the current batch. */
export function retain(vector: Vector): Vector {
  return mapArrays(vector, (array) => (isScratch(array) ? (array.slice() as typeof array) : array));
}

function totalLength(parts: readonly { length: number }[]): number {
  let length = 0;
  for (const part of parts) length += part.length;
  return length;
}

/** Whether the arrays are consecutive pieces that make up most of one shared buffer, which then needs no copy. */
function isOneSharedRun(arrays: readonly TypedArray[]): boolean {
  const { buffer, byteOffset } = arrays[0];
  if (!(buffer instanceof SharedArrayBuffer)) return false;
  let end = byteOffset;
  for (const array of arrays) {
    if (array.buffer !== buffer || array.byteOffset !== end) return false;
    end += array.byteLength;
  }
  return 2 * (end - byteOffset) >= buffer.byteLength;
}

function concatArrays<T extends TypedArray>(arrays: readonly T[], allocator: Allocator): T {
  const kind = kindOf(arrays[0]);
  const length = totalLength(arrays);
  if (length > 16 && isOneSharedRun(arrays)) return new kind(arrays[0].buffer, arrays[0].byteOffset, length);
  const out = allocator(kind, length) as unknown as T;
  let at = 0;
  for (const array of arrays) {
    out.set(array as never, at);
    at += array.length;
  }
  return out;
}

function concatNulls(parts: readonly Vector[], allocator: Allocator): Uint8Array | null {
  if (!parts.some((part) => part.nulls?.includes(1))) return null;
  const nulls = allocator(Uint8Array, totalLength(parts));
  let at = 0;
  for (const part of parts) {
    if (part.nulls) nulls.set(part.nulls, at);
    at += part.length;
  }
  return nulls;
}

function concatOffsets(parts: readonly (BytesVector | ListVector)[], allocator: Allocator): Int32Array {
  const out = allocator(Int32Array, totalLength(parts) + 1);
  let row = 0;
  for (const { offsets, length } of parts) {
    const shift = out[row] - offsets[0];
    checkOffsetRange(offsets[length] + shift);
    for (let i = 1; i <= length; i++) out[row + i] = offsets[i] + shift;
    row += length;
  }
  return out;
}

function wordsOf(vector: Float64Vector | Int128Vector): BigInt64Array {
  if (vector.encoding === "int128") return vector.values;
  const words = new BigInt64Array(2 * vector.length);
  for (let i = 0; i < vector.length; i++) if (!vector.nulls?.[i]) writeInt128(words, i, vector.values[i]);
  return words;
}

/** Text with each row's own bytes. */
export function flattenText(vector: TextVector): BytesVector {
  if (vector.encoding !== "dictionary") return vector;
  return withNulls(gather(vector.dictionary, vector.codes) as BytesVector, vector.nulls);
}

function concatBytes(parts: readonly BytesVector[], nulls: Uint8Array | null, allocator: Allocator): BytesVector {
  const offsets = concatOffsets(parts, allocator);
  const runs = parts.map((part) => part.bytes.subarray(part.offsets[0], part.offsets[part.length]));
  return bytesVector(parts[0].encoding, offsets, concatArrays(runs, allocator), nulls);
}

/** One vector whose dictionary has each entry that the parts use, once. */
export function mergeDictionaries(
  parts: readonly DictionaryVector[],
  nulls: Uint8Array | null,
  allocator: Allocator,
): Vector {
  const merged = new Interner();
  const translations = new Map<BytesVector, Int32Array>();
  const out = allocator(Int32Array, totalLength(parts));
  let row = 0;
  for (const { codes, dictionary } of parts) {
    const { bytes, offsets } = dictionary;
    const translation = translations.get(dictionary) ?? new Int32Array(dictionary.length).fill(-1);
    translations.set(dictionary, translation);
    for (let i = 0; i < codes.length; i++) {
      const code = codes[i];
      if (translation[code] < 0) translation[code] = merged.intern(bytes, offsets[code], offsets[code + 1]);
      out[row++] = translation[code];
    }
  }
  return dictionaryVector(out, merged.toVector(), nulls);
}

/** Text stays dictionary-coded where it was, unless the dictionaries have more entries than there are rows. */
function concatText(parts: readonly TextVector[], nulls: Uint8Array | null, allocator: Allocator): Vector {
  if (parts.every((part) => part.encoding === "dictionary")) {
    const dictionaries = [...new Set(parts.map((part) => part.dictionary))];
    if (totalLength(dictionaries) <= totalLength(parts)) {
      if (dictionaries.length > 1) return mergeDictionaries(parts, nulls, allocator);
      const dictionary = allocator === allocate ? (mapArrays(dictionaries[0], share) as BytesVector) : dictionaries[0];
      return dictionaryVector(
        concatArrays(
          parts.map((part) => part.codes),
          allocator,
        ),
        dictionary,
        nulls,
      );
    }
  }
  return concatBytes(parts.map(flattenText), nulls, allocator);
}

/** Joins one or more vectors of one type. With the default allocator the result is fit to keep and to cross threads. */
export function concat(parts: readonly Vector[], allocator: Allocator = allocate): Vector {
  const nulls = concatNulls(parts, allocator);
  if (parts.some((part) => part.encoding === "int128")) {
    return int128Vector(concatArrays((parts as (Float64Vector | Int128Vector)[]).map(wordsOf), allocator), nulls);
  }
  switch (parts[0].encoding) {
    case "utf8":
    case "binary":
    case "dictionary":
      return concatText(parts as TextVector[], nulls, allocator);
    case "list": {
      const lists = parts as ListVector[];
      const items = lists.map((list) => slice(list.items, list.offsets[0], list.offsets[list.length]));
      return listVector(concatOffsets(lists, allocator), concat(items, allocator), nulls);
    }
    case "struct": {
      const structs = parts as StructVector[];
      const fields = structs[0].fields.map((_, field) =>
        concat(
          structs.map((part) => part.fields[field]),
          allocator,
        ),
      );
      return structVector(totalLength(parts), fields, nulls);
    }
    default:
      return numberVector(
        concatArrays(
          (parts as NumberVector[]).map((part) => part.values),
          allocator,
        ),
        nulls,
      );
  }
}
