import { type ArrayKind, allocate, type TypedArray } from "../../columns/memory.ts";
import {
  type BytesVector,
  boolVector,
  bytesVector,
  dictionaryVector,
  float64Vector,
  int32Vector,
  int128Vector,
  type Vector,
  withNulls,
} from "../../columns/vector.ts";
import { FIELD_BYTES, SAW_NULL, SAW_UNROUNDED, UNROUNDED } from "../../kernels/assembly/csv/protocol.ts";
import { LONGEST_PATTERN_BYTES } from "./date-pattern.ts";
import type { Reading } from "./readings.ts";
import { POWERS_ADDRESS, type Workspace } from "./workspace.ts";

/** The fields of a chunk's records, column by column, in a workspace. */
export interface ScannedRows {
  readonly fields: number;
  /** The bytes from one column to the next. */
  readonly stride: number;
  readonly rows: number;
  readonly textBytes: number;
}

export interface Converted {
  readonly vector: Vector;
  /** The kernels' `SAW_` bits. */
  readonly seen: number;
}

const WIDEST_VALUE_BYTES = 16;
/** Text gets a dictionary if its values occur this many times on average. */
const FEWEST_REPEATS = 4;
const SLOT_BYTES = 8;

/** Turns scanned fields into vectors, a column at a time. */
export class Converter {
  private readonly workspace: Workspace;
  private readonly scanned: ScannedRows;
  private readonly mostEntries: number;
  private readonly slotCount: number;
  private readonly nullLength: number | null;
  /** Addresses of scratch areas, which every column reuses. */
  private readonly at: Record<"pattern" | "nullText" | "nulls" | "values" | "entries" | "slots" | "text", number>;

  constructor(workspace: Workspace, scanned: ScannedRows, nullValue: string | null) {
    this.workspace = workspace;
    this.scanned = scanned;
    this.mostEntries = Math.floor(scanned.rows / FEWEST_REPEATS);
    this.slotCount = 2 ** Math.ceil(Math.log2(2 * this.mostEntries + 1));
    this.at = {
      pattern: workspace.reserve(LONGEST_PATTERN_BYTES),
      nullText: workspace.reserve(Buffer.byteLength(nullValue ?? "")),
      nulls: workspace.reserve(scanned.rows),
      values: workspace.reserve(scanned.rows * WIDEST_VALUE_BYTES),
      entries: workspace.reserve(this.mostEntries * FIELD_BYTES),
      slots: workspace.reserve(this.slotCount * SLOT_BYTES),
      text: workspace.reserve(scanned.textBytes),
    };
    this.nullLength = nullValue === null ? null : workspace.bytes.write(nullValue, this.at.nullText);
  }

  fieldAt(row: number, column: number): number {
    return this.scanned.fields + column * this.scanned.stride + row * FIELD_BYTES;
  }

  /** Gives a column's fields their final text. It comes once, before `convert`. */
  prepare(column: number): void {
    const { kernels } = this.workspace;
    kernels.selectColumn(this.fieldAt(0, column), this.scanned.rows, 0);
    kernels.unescapeFields();
    if (this.nullLength !== null) kernels.blankEqual(this.at.nullText, this.nullLength);
  }

  /** The column under this reading, or else the first row that does not fit it. */
  convert(column: number, reading: Reading, isDeclared: boolean): Converted | number {
    const { kernels } = this.workspace;
    const { rows } = this.scanned;
    kernels.selectColumn(this.fieldAt(0, column), rows, this.at.nulls);
    const fitting = this.parse(column, reading, isDeclared);
    if (fitting < rows) return fitting;
    const seen = kernels.seen.value;
    const nulls = seen & SAW_NULL ? this.copyOut(Uint8Array, this.at.nulls, rows) : null;
    return { vector: withNulls(this.collect(reading), nulls), seen };
  }

  /** Fills the scratch areas for values and NULLs, and gives the number of rows that fit. */
  private parse(column: number, reading: Reading, isDeclared: boolean): number {
    const { kernels, bytes } = this.workspace;
    const { values, pattern } = this.at;
    switch (reading.kind) {
      case "boolean":
        return kernels.readBooleans(values, isDeclared);
      case "int":
        return kernels.readIntegers(values, 4, isDeclared);
      case "bigint":
        return kernels.readIntegers(values, 8, isDeclared);
      case "double": {
        const fitting = kernels.readDoubles(values, POWERS_ADDRESS, isDeclared);
        return kernels.seen.value & SAW_UNROUNDED ? this.roundHardCases(column, fitting) : fitting;
      }
      case "date":
      case "timestamp":
        bytes.set(reading.pattern.steps, pattern);
        return kernels.readTimestamps(values, pattern, reading.kind === "timestamp", isDeclared);
      case "string":
        if (reading.blanksMissing) kernels.blankMissing();
        kernels.markNulls();
        return this.scanned.rows;
    }
  }

  /** Parses the rare numbers that the kernel left. One that is too large or too small for a double does not fit. */
  private roundHardCases(column: number, rows: number): number {
    const { bytes } = this.workspace;
    const nulls = bytes.subarray(this.at.nulls, this.at.nulls + rows);
    for (let row = nulls.indexOf(UNROUNDED); row >= 0; row = nulls.indexOf(UNROUNDED, row)) {
      const value = Number(this.workspace.textOf(this.fieldAt(row, column)));
      if (value === 0 || !Number.isFinite(value)) return row;
      bytes.writeDoubleLE(value, this.at.values + 8 * row);
      nulls[row] = 0;
    }
    return rows;
  }

  private collect({ kind }: Reading): Vector {
    const { kernels } = this.workspace;
    const { rows } = this.scanned;
    const { values } = this.at;
    if (kind === "string") return this.collectText();
    if (kind === "boolean") return boolVector(this.copyOut(Uint8Array, values, rows));
    if (kind === "date") kernels.microsToDays(values);
    if (kind === "date" || kind === "int") return int32Vector(this.copyOut(Int32Array, values, rows));
    if (kind === "double" || kernels.narrowToDoubles(values)) {
      return float64Vector(this.copyOut(Float64Array, values, rows));
    }
    kernels.widenToInt128(values);
    return int128Vector(this.copyOut(BigInt64Array, values, 2 * rows));
  }

  private collectText(): Vector {
    const { kernels } = this.workspace;
    const { values, entries, slots } = this.at;
    const entryCount = kernels.encodeText(values, entries, this.mostEntries, slots, this.slotCount);
    if (entryCount <= 0) return this.copySelectedText(this.scanned.rows);
    const codes = this.copyOut(Int32Array, values, this.scanned.rows);
    kernels.selectColumn(entries, entryCount, 0);
    return dictionaryVector(codes, this.copySelectedText(entryCount));
  }

  private copySelectedText(count: number): BytesVector {
    const { values, text } = this.at;
    const size = this.workspace.kernels.copyText(values, text);
    return bytesVector("utf8", this.copyOut(Int32Array, values, count + 1), this.copyOut(Uint8Array, text, size));
  }

  private copyOut<T extends TypedArray>(kind: ArrayKind<T>, address: number, length: number) {
    const copy = allocate(kind, length);
    copy.set(new kind(this.workspace.bytes.buffer, address, length) as never);
    return copy;
  }
}
