import { isUtf8 } from "node:buffer";
import { type ArrayKind, allocate, type TypedArray } from "../../columns/memory.ts";
import { asBuffer } from "../../columns/vector.ts";
import { ARRAY_KINDS, DEEPEST_NESTING, invalidContents, MOST_BIGINT_DIGITS, MOST_VALUES, Tag } from "./format.ts";

const BIGINT_TEXT = new RegExp(`^-?\\d{1,${MOST_BIGINT_DIGITS}}$`);

class DataReader {
  private readonly buffer: Buffer;
  private position = 0;
  private valuesLeft = MOST_VALUES - 1;

  constructor(bytes: Uint8Array) {
    this.buffer = asBuffer(bytes);
  }

  isAtEnd(): boolean {
    return this.position === this.buffer.length;
  }

  value(depth: number): unknown {
    if (depth > DEEPEST_NESTING) throw invalidContents(`it is nested more than ${DEEPEST_NESTING} deep`);
    const tag = this.buffer[this.take(1)];
    switch (tag) {
      case Tag.null:
        return null;
      case Tag.false:
      case Tag.true:
        return tag === Tag.true;
      case Tag.number:
        return this.buffer.readDoubleLE(this.take(8));
      case Tag.bigint:
        return this.bigint();
      case Tag.string:
        return this.text();
      case Tag.array:
        return this.array(depth);
      case Tag.object:
        return this.object(depth);
      case Tag.numbers:
        return this.numbers();
      default:
        throw invalidContents(`a value has the unknown tag ${tag}`);
    }
  }

  private array(depth: number): unknown[] {
    const items: unknown[] = [];
    for (let left = this.valueCount(); left > 0; left--) items.push(this.value(depth + 1));
    return items;
  }

  private object(depth: number): object {
    const members = new Map<string, unknown>();
    const count = this.valueCount();
    for (let left = count; left > 0; left--) members.set(this.text(), this.value(depth + 1));
    if (members.size < count) throw invalidContents("an object has two members of one name");
    // Unlike assignment, this makes even `__proto__` an ordinary member.
    return Object.fromEntries(members);
  }

  private numbers(): TypedArray {
    const kind = ARRAY_KINDS[this.buffer[this.take(1)]] as ArrayKind<TypedArray> | undefined;
    if (!kind) throw invalidContents("an array has an unknown type of element");
    const length = this.count();
    const start = this.take(length * kind.BYTES_PER_ELEMENT);
    const array = allocate(kind, length);
    new Uint8Array(array.buffer).set(this.buffer.subarray(start, this.position));
    return array;
  }

  private bigint(): bigint {
    const text = this.text();
    if (!BIGINT_TEXT.test(text)) throw invalidContents("a whole number is malformed");
    return BigInt(text);
  }

  private text(): string {
    const start = this.take(this.count());
    const bytes = this.buffer.subarray(start, this.position);
    if (!isUtf8(bytes)) throw invalidContents("some text is not UTF-8");
    return bytes.toString();
  }

  private valueCount(): number {
    const count = this.count();
    this.valuesLeft -= count;
    if (this.valuesLeft < 0) throw invalidContents(`it has more than ${MOST_VALUES} values`);
    return count;
  }

  private count(): number {
    return this.buffer.readUInt32LE(this.take(4));
  }

  /** Passes `size` bytes, and gives the offset of the first. No length is trusted until it has come through here. */
  private take(size: number): number {
    const start = this.position;
    if (size > this.buffer.length - start) throw invalidContents("a value runs past the end");
    this.position += size;
    return start;
  }
}

/** The data that `writeData` was given. It keeps no part of `bytes`, and its large arrays are in shared memory. */
export function readData(bytes: Uint8Array): unknown {
  const reader = new DataReader(bytes);
  const data = reader.value(0);
  if (!reader.isAtEnd()) throw invalidContents("bytes follow the model");
  return data;
}
