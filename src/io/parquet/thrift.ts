// Thrift's compact protocol. A structure is declared once, and that gives its reader, its writer and its type.
import type { ByteReader, ByteWriter } from "./bytes.ts";
import { Damage } from "./faults.ts";

/** What a field's header says of its value. A boolean field is all header, so it has a tag for each value. */
const Tag = { stop: 0, true: 1, false: 2, i8: 3, i16: 4, i32: 5, i64: 6, double: 7, binary: 8 } as const;
const NestedTag = { list: 9, set: 10, map: 11, struct: 12, uuid: 13 } as const;

export interface Shape<T> {
  readonly tag: number;
  read(input: ByteReader, tag: number): T;
  write(output: ByteWriter, value: T): void;
}

export type ValueOf<S> = S extends Shape<infer T> ? T : never;

const MOST_SKIPPED_DEPTH = 32;
const LONG_LIST = 15;

export const bool: Shape<boolean> = { tag: Tag.true, read: (_, tag) => tag === Tag.true, write() {} };
export const i8: Shape<number> = { tag: Tag.i8, read: (input) => input.byte(), write: (output, n) => output.byte(n) };
export const i32: Shape<number> = {
  tag: Tag.i32,
  read: (input) => input.zigzag(),
  write: (output, value) => output.zigzag(value),
};
export const i64: Shape<number> = { ...i32, tag: Tag.i64 };

function upTo(most: number, shape: Shape<number>): Shape<number> {
  const read = (input: ByteReader): number => {
    const value = input.zigzag();
    if (value < 0 || value > most) throw new Damage("a size or count is out of range");
    return value;
  };
  return { ...shape, read };
}

/** Sizes, counts and offsets, which are never negative. */
export const size32 = upTo(2 ** 31 - 1, i32);
export const size64 = upTo(Number.MAX_SAFE_INTEGER, i64);

export const binary: Shape<Uint8Array> = {
  tag: Tag.binary,
  read: (input) => input.take(input.varint()),
  write(output, value) {
    output.varint(value.length);
    output.write(value);
  },
};

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export const text: Shape<string> = {
  tag: Tag.binary,
  read: (input, tag) => utf8.decode(binary.read(input, tag)),
  write: (output, value) => binary.write(output, Buffer.from(value)),
};

function readListHeader(input: ByteReader): { count: number; tag: number } {
  const header = input.byte();
  const count = header >> 4 === LONG_LIST ? input.varint() : header >> 4;
  if (count > input.left) throw new Damage("a list in the metadata is longer than the metadata");
  return { count, tag: header & 15 };
}

export function list<T>(item: Shape<T>): Shape<readonly T[]> {
  return {
    tag: NestedTag.list,
    read(input) {
      const { count, tag } = readListHeader(input);
      const items: T[] = [];
      while (items.length < count) items.push(item.read(input, tag));
      return items;
    },
    write(output, items) {
      output.byte((Math.min(items.length, LONG_LIST) << 4) | item.tag);
      if (items.length >= LONG_LIST) output.varint(items.length);
      for (const each of items) item.write(output, each);
    },
  };
}

function skipItem(input: ByteReader, tag: number, depth: number): void {
  if (tag === Tag.true || tag === Tag.false) input.skip(1);
  else skipValue(input, tag, depth);
}

/** Passes over a field that is not declared, as later versions of the format add them. */
function skipValue(input: ByteReader, tag: number, depth: number): void {
  if (depth > MOST_SKIPPED_DEPTH) throw new Damage("the metadata is nested too deeply");
  if (tag === Tag.i8) input.skip(1);
  else if (tag === Tag.i16 || tag === Tag.i32 || tag === Tag.i64) input.varint();
  else if (tag === Tag.double) input.skip(8);
  else if (tag === NestedTag.uuid) input.skip(16);
  else if (tag === Tag.binary) input.skip(input.varint());
  else if (tag === NestedTag.list || tag === NestedTag.set) {
    const items = readListHeader(input);
    for (let i = 0; i < items.count; i++) skipItem(input, items.tag, depth + 1);
  } else if (tag === NestedTag.map) {
    const count = input.varint();
    const tags = count > 0 ? input.byte() : 0;
    for (let i = 0; i < 2 * count; i++) skipItem(input, i % 2 === 0 ? tags >> 4 : tags & 15, depth + 1);
  } else if (tag === NestedTag.struct) {
    for (let header = input.byte(); header !== Tag.stop; header = input.byte()) {
      if (header >> 4 === 0) input.varint();
      skipValue(input, header & 15, depth + 1);
    }
  } else if (tag !== Tag.true && tag !== Tag.false) throw new Damage("the metadata is garbled");
}

type Fields = Record<string, readonly [id: number, shape: Shape<unknown>]>;
type Values<F extends Fields> = { readonly [Name in keyof F]: ValueOf<F[Name][1]> };

export function struct<Required extends Fields, Optional extends Fields = Record<never, never>>(
  required: Required,
  optional?: Optional,
): Shape<Values<Required> & Partial<Values<Optional>>> {
  const fields = Object.entries<Fields[string]>({ ...required, ...optional })
    .map(([name, [id, shape]]) => ({ name, id, shape }))
    .sort((a, b) => a.id - b.id);
  const byId = new Map(fields.map((field) => [field.id, field]));
  const requiredNames = Object.keys(required);
  return {
    tag: NestedTag.struct,
    read(input) {
      const values: Record<string, unknown> = {};
      for (let id = 0, header = input.byte(); header !== Tag.stop; header = input.byte()) {
        id = header >> 4 === 0 ? input.zigzag() : id + (header >> 4);
        const [field, tag] = [byId.get(id), header & 15];
        if (field?.shape.tag === (tag === Tag.false ? Tag.true : tag))
          values[field.name] = field.shape.read(input, tag);
        else skipValue(input, tag, 0);
      }
      for (const name of requiredNames) if (!(name in values)) throw new Damage(`the metadata lacks the field ${name}`);
      return values as never;
    },
    write(output, values) {
      let lastId = 0;
      for (const { name, id, shape } of fields) {
        const value: unknown = values[name];
        if (value === undefined) continue;
        const tag = value === false ? Tag.false : shape.tag;
        const isNear = id - lastId <= 15;
        output.byte(isNear ? ((id - lastId) << 4) | tag : tag);
        if (!isNear) output.zigzag(id);
        shape.write(output, value);
        lastId = id;
      }
      output.byte(Tag.stop);
    },
  };
}
