// From tokens to vectors, a column at a time. A column is first the token of each of its rows.
import { utf8VectorOf, vectorOf } from "../../columns/build.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { type Allocator, copyOf } from "../../columns/memory.ts";
import { type DataType, type Field, isInteger, jsonFormOf } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import {
  boolVector,
  bytesVector,
  float64Vector,
  int32Vector,
  listVector,
  structVector,
  type Vector,
} from "../../columns/vector.ts";
import { codedIfRepetitive } from "../dictionary-coding.ts";
import { readerOf, storedTypeOf } from "./declared.ts";
import { parseFraction } from "./numbers.ts";
import type { JsonOptions } from "./options.ts";
import { ABSENT, Kind, NO_KEY, PADDING, type Tape } from "./tape.ts";

export interface Columns {
  readonly fields: readonly Field[];
  readonly isDeclared: boolean;
  readonly options: JsonOptions;
}

/** A value that its declared type cannot hold. It has been read as NULL. */
export interface Misfit {
  readonly token: number;
  readonly type: DataType;
}

/** Every object takes room for all the fields of its struct, so a small file could ask for any amount. */
const MOST_CELLS = 1 << 28;
const INTEGER_LIMITS: Partial<Record<DataType["kind"], number>> = { tinyint: 2 ** 7, smallint: 2 ** 15, int: 2 ** 31 };

export class Builder {
  readonly misfits: Misfit[] = [];
  private readonly tape: Tape;
  private readonly isDeclared: boolean;
  private readonly options: JsonOptions;
  private readonly allocator: Allocator;
  private cells = 0;

  constructor(tape: Tape, { isDeclared, options }: Columns, allocator: Allocator) {
    this.tape = tape;
    this.isDeclared = isDeclared;
    this.options = options;
    this.allocator = allocator;
  }

  /** The tokens of each field. A declared name matches in any letter case, where no key matches it exactly. */
  membersOf(objects: Int32Array, fields: readonly Field[]): Int32Array[] {
    const { tape } = this;
    this.cells += objects.length * fields.length;
    if (this.cells > MOST_CELLS) {
      throw new SqlError(
        SqlState.programLimitExceeded,
        "the JSON has too many objects that lack most of their fields",
        {
          hint: "Declare the columns, or lower map_inference_threshold.",
        },
      );
    }
    const columns = fields.map(() => new Int32Array(objects.length));
    const exact = new Map(fields.map(({ name }, i) => [name, columns[i]]));
    const loose = new Map(this.isDeclared ? fields.map(({ name }, i) => [name.toLowerCase(), columns[i]]) : []);
    const targets: ({ column: Int32Array; isExact: boolean } | null)[] = [];
    targets[NO_KEY] = null;
    const targetOf = (name: string): (typeof targets)[number] => {
      const column = exact.get(name) ?? loose.get(name.toLowerCase());
      return column ? { column, isExact: exact.has(name) } : null;
    };
    for (let row = 0; row < objects.length; row++) {
      const object = objects[row];
      if (tape.kind(object) !== Kind.object) continue;
      for (let token = object + 1, end = tape.after(object); token < end; token = tape.after(token)) {
        const key = tape.key(token);
        if (targets[key] === undefined) targets[key] = targetOf(tape.keys[key].name);
        const target = targets[key];
        if (target !== null && (target.isExact || target.column[row] === ABSENT)) target.column[row] = token;
      }
    }
    return columns;
  }

  /** Its vector is of `storedTypeOf(type)`. */
  build(type: DataType, tokens: Int32Array): Vector {
    switch (type.kind) {
      case "string":
      case "interval":
        return jsonFormOf(type) ? this.json(tokens) : this.text(tokens);
      case "array":
      case "map":
        return this.list(type, type.kind === "map" ? type.value : type.element, tokens);
      case "struct": {
        const nulls = this.nullsOf(tokens, type, Kind.object);
        const fields = this.membersOf(tokens, type.fields).map((column, i) => this.build(type.fields[i].type, column));
        return structVector(tokens.length, fields, nulls);
      }
      case "boolean":
        return this.booleans(tokens) ?? this.converted(type, tokens);
      case "double":
        return this.doubles(tokens) ?? this.converted(type, tokens);
      default:
        return (isInteger(type) && this.integers(type, tokens)) || this.converted(type, tokens);
    }
  }

  /** If only one kind of token suits `type`, the others are misfits. */
  private nullsOf(tokens: Int32Array, type?: DataType, only?: number): Uint8Array | null {
    const { tape } = this;
    let nulls: Uint8Array | null = null;
    for (let row = 0; row < tokens.length; row++) {
      const kind = tape.kind(tokens[row]);
      if (kind !== Kind.null) {
        if (type === undefined || kind === only) continue;
        this.misfits.push({ token: tokens[row], type });
      }
      nulls ??= this.allocator(Uint8Array, tokens.length);
      nulls[row] = 1;
    }
    return nulls;
  }

  // These three give null if a value is not of the plain kind, and leave the column to `converted`.

  private booleans(tokens: Int32Array): Vector | null {
    const values = this.allocator(Uint8Array, tokens.length);
    for (let row = 0; row < tokens.length; row++) {
      const kind = this.tape.kind(tokens[row]);
      if (kind > Kind.true) return null;
      values[row] = kind === Kind.true ? 1 : 0;
    }
    return boolVector(values, this.nullsOf(tokens));
  }

  private integers(type: DataType, tokens: Int32Array): Vector | null {
    const { tape } = this;
    const limit = INTEGER_LIMITS[type.kind] ?? Infinity;
    const values = this.allocator(Float64Array, tokens.length);
    for (let row = 0; row < tokens.length; row++) {
      const kind = tape.kind(tokens[row]);
      const value = tape.numbers[tokens[row]];
      if (kind === Kind.null) continue;
      if (kind !== Kind.integer || value < -limit || value >= limit) return null;
      values[row] = value;
    }
    if (type.kind === "bigint") return float64Vector(values, this.nullsOf(tokens));
    const narrow = this.allocator(Int32Array, tokens.length);
    narrow.set(values);
    return int32Vector(narrow, this.nullsOf(tokens));
  }

  private doubles(tokens: Int32Array): Vector | null {
    const { tape } = this;
    const values = this.allocator(Float64Array, tokens.length);
    for (let row = 0; row < tokens.length; row++) {
      const token = tokens[row];
      const kind = tape.kind(token);
      const value = tape.numbers[token];
      if (kind === Kind.fraction && Number.isNaN(value))
        values[row] = parseFraction(tape.bytes, tape.start(token), tape.end(token));
      else if (kind === Kind.fraction || kind === Kind.integer || kind === Kind.nonFinite) values[row] = value;
      else if (kind !== Kind.null) return null;
    }
    return float64Vector(values, this.nullsOf(tokens));
  }

  /** Reads each value from its text. An empty string is NULL, as it is in Spark. */
  private converted(type: DataType, tokens: Int32Array): Vector {
    const { tape } = this;
    const read = readerOf(type, this.options);
    const convert = (token: number): Value => {
      const kind = tape.kind(token);
      if (kind === Kind.null) return null;
      if (type.kind === "bigint" && kind === Kind.long) return BigInt(tape.source(token));
      const text = tape.text(token);
      const isString = kind === Kind.string || kind === Kind.escapedString;
      const value = isString || type.kind !== "binary" ? read(text) : undefined;
      if (value === undefined && text !== "") this.misfits.push({ token, type });
      return value ?? null;
    };
    return vectorOf(storedTypeOf(type), Array.from(tokens, convert), this.allocator);
  }

  private text(tokens: Int32Array): Vector {
    const { tape, allocator } = this;
    const bytes = new Uint8Array(tape.sizeOf(tokens) + PADDING);
    const offsets = tape.copyTexts(tokens, bytes);
    const flat = bytesVector("utf8", offsets, bytes.subarray(0, offsets[tokens.length]), this.nullsOf(tokens));
    return (
      codedIfRepetitive(flat, allocator) ?? {
        ...flat,
        offsets: copyOf(offsets, allocator),
        bytes: copyOf(flat.bytes, allocator),
      }
    );
  }

  /** As it is written, but for quotes round what JSON does not have. */
  private json(tokens: Int32Array): Vector {
    const { tape } = this;
    const jsonOf = (value: number): string | null => {
      if (tape.kind(value) === Kind.null) return null;
      let [text, at] = ["", tape.start(value)];
      for (let token = value; token < tape.after(value); token++) {
        if (tape.kind(token) !== Kind.nonFinite && tape.kind(token) !== Kind.raw) continue;
        text += tape.bytes.toString("utf8", at, tape.start(token)) + JSON.stringify(tape.source(token));
        at = tape.end(token);
      }
      return text + tape.bytes.toString("utf8", at, tape.end(value));
    };
    return utf8VectorOf(Array.from(tokens, jsonOf), this.allocator);
  }

  private list(type: DataType, itemType: DataType, tokens: Int32Array): Vector {
    const { tape, allocator } = this;
    const isMap = type.kind === "map";
    const nulls = this.nullsOf(tokens, type, isMap ? Kind.object : Kind.array);
    const offsets = allocator(Int32Array, tokens.length + 1);
    const found: number[] = [];
    for (let row = 0; row < tokens.length; row++) {
      const end = nulls?.[row] ? 0 : tape.after(tokens[row]);
      for (let token = tokens[row] + 1; token < end; token = tape.after(token))
        if (!isMap || tape.key(token) !== NO_KEY) found.push(token);
      offsets[row + 1] = found.length;
    }
    const items = this.build(itemType, new Int32Array(found));
    if (!isMap) return listVector(offsets, items, nulls);
    const keys = utf8VectorOf(
      found.map((token) => tape.keys[tape.key(token)].name),
      allocator,
    );
    return listVector(offsets, structVector(found.length, [keys, items]), nulls);
  }
}
