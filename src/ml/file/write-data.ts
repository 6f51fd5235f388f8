import { SqlError, SqlState } from "../../columns/errors.ts";
import { ARRAY_KINDS, DEEPEST_NESTING, MOST_VALUES, Tag } from "./format.ts";

class DataWriter {
  private buffer = Buffer.alloc(1 << 12);
  private length = 0;
  private values = 0;

  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  value(value: unknown, depth: number): void {
    if (++this.values > MOST_VALUES || depth > DEEPEST_NESTING) {
      throw new SqlError(SqlState.programLimitExceeded, "the model is too complex for a model file", {
        detail: `A file holds at most ${MOST_VALUES} values, nested at most ${DEEPEST_NESTING} deep.`,
      });
    }
    if (value === null || typeof value === "boolean") {
      this.byte(Tag[`${value}`]);
    } else if (typeof value === "number") {
      this.byte(Tag.number);
      const at = this.reserve(8);
      this.buffer.writeDoubleLE(value, at);
    } else if (typeof value === "string" || typeof value === "bigint") {
      this.byte(typeof value === "string" ? Tag.string : Tag.bigint);
      this.text(String(value));
    } else if (Array.isArray(value)) {
      this.byte(Tag.array);
      this.count(value.length);
      for (const item of value) this.value(item, depth + 1);
    } else if (typeof value === "object" && [Object.prototype, null].includes(Object.getPrototypeOf(value))) {
      this.object(value, depth);
    } else {
      this.numbers(value);
    }
  }

  private object(object: object, depth: number): void {
    const members = Object.entries(object).filter(([, value]) => value !== undefined);
    this.byte(Tag.object);
    this.count(members.length);
    for (const [name, value] of members) {
      this.text(name);
      this.value(value, depth + 1);
    }
  }

  private numbers(value: unknown): void {
    const code = ARRAY_KINDS.findIndex((kind) => value instanceof kind);
    if (code < 0) throw new Error(`a model holds ${Object.prototype.toString.call(value)}, which is not plain data`);
    const { buffer, byteOffset, byteLength, length } = value as Uint8Array;
    this.byte(Tag.numbers);
    this.byte(code);
    this.count(length);
    const at = this.reserve(byteLength);
    this.buffer.set(new Uint8Array(buffer, byteOffset, byteLength), at);
  }

  private text(text: string): void {
    const size = Buffer.byteLength(text);
    this.count(size);
    const at = this.reserve(size);
    this.buffer.write(text, at, size);
  }

  private count(count: number): void {
    const at = this.reserve(4);
    this.buffer.writeUInt32LE(count, at);
  }

  private byte(byte: number): void {
    const at = this.reserve(1);
    this.buffer[at] = byte;
  }

  /** Gives the offset of `size` new bytes, in a buffer that may have been replaced. */
  private reserve(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length > this.buffer.length) this.buffer = Buffer.concat([this.buffer], Math.ceil(1.5 * this.length));
    return at;
  }
}

/** Plain data as bytes. Members of objects that are undefined are left out. */
export function writeData(data: unknown): Uint8Array {
  const writer = new DataWriter();
  writer.value(data, 0);
  return writer.bytes();
}
