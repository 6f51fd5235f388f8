import type { Allocator, ArrayKind, TypedArray } from "../../columns/memory.ts";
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
import { DecimalReader } from "./decimals.ts";
import type { CsvOptions } from "./options.ts";
import type { Reading } from "./readings.ts";
import { byteOf, POWERS_ADDRESS, type Workspace } from "./workspace.ts";

/** The fields of a chunk's records, column by column, in a workspace. */
export interface ScannedRows {
  readonly fields: number;
  /** The bytes from one column to the next. */
  readonly stride: number;
  readonly rows: number;
  readonly textBytes: number;
}

const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };
const WIDEST_VALUE_BYTES = 16;
/** Text gets a dictionary if its values occur this many times on average. */
const FEWEST_REPEATS = 4;
const SLOT_BYTES = 8;

/** Turns scanned fields into vectors, a column at a time. */
export class Converter {
  /** Fewer than were scanned, once some have been dropped. */
  rows: number;
  /** The kernels' `SAW_` bits for the latest `parse`. */
  seen = 0;
  private readonly workspace: Workspace;
  private readonly scanned: ScannedRows;
  private readonly options: CsvOptions;
  private readonly isDeclared: boolean;
  private readonly allocator: Allocator;
  private readonly mostEntries: number;
  private readonly slotCount: number;
  private decimals: DecimalReader | undefined;
  /** Addresses of scratch areas, which every column reuses. */
  private readonly at: Record<
    "pattern" | "nulls" | "values" | "entries" | "slots" | "text" | "respelled" | "nullWord" | "emptyWord" | "words",
    number
  >;

  constructor(
    workspace: Workspace,
    scanned: ScannedRows,
    plan: { options: CsvOptions; isDeclared: boolean },
    allocator: Allocator,
  ) {
    const { options } = plan;
    this.rows = scanned.rows;
    this.workspace = workspace;
    this.scanned = scanned;
    this.options = options;
    this.isDeclared = plan.isDeclared;
    this.allocator = allocator;
    this.mostEntries = Math.floor(scanned.rows / FEWEST_REPEATS);
    this.slotCount = 2 ** Math.ceil(Math.log2(2 * this.mostEntries + 1));
    this.at = {
      pattern: workspace.reserve(LONGEST_PATTERN_BYTES),
      nullWord: workspace.reserveFields([options.null_value ?? ""]),
      emptyWord: workspace.reserveFields([options.empty_value]),
      words: workspace.reserveFields([options.nan_value, options.positive_inf, options.negative_inf]),
      nulls: workspace.reserve(scanned.rows),
      values: workspace.reserve(scanned.rows * WIDEST_VALUE_BYTES),
      entries: workspace.reserve(this.mostEntries * FIELD_BYTES),
      slots: workspace.reserve(this.slotCount * SLOT_BYTES),
      respelled: workspace.reserve(scanned.rows * FIELD_BYTES),
      text: workspace.reserve(scanned.textBytes + scanned.rows * Buffer.byteLength(options.empty_value)),
    };
  }

  fieldAt(row: number, column: number): number {
    return this.scanned.fields + column * this.scanned.stride + row * FIELD_BYTES;
  }

  /** Gives a column's fields their final text, and selects it. It comes before `parse`. */
  prepare(column: number): void {
    const { kernels } = this.workspace;
    kernels.selectColumn(this.fieldAt(0, column), this.rows, 0);
    kernels.unescapeFields();
    if (this.options.null_value !== null) kernels.blankEqual(this.at.nullWord);
  }

  /** Leaves out the rows that have a 1. */
  dropRows(isDropped: Uint8Array, width: number): void {
    let kept = 0;
    for (let column = 0; column < width; column++) {
      const fields = new BigInt64Array(this.workspace.bytes.buffer, this.fieldAt(0, column), this.rows);
      kept = 0;
      for (let row = 0; row < this.rows; row++) if (!isDropped[row]) fields[kept++] = fields[row];
    }
    this.rows = kept;
  }

  /** Fills the areas for values and NULLs, and gives the first row from `start` on that does not fit, or `end`. */
  parse(column: number, reading: Reading, start = 0, end = this.rows): number {
    const { kernels } = this.workspace;
    let [fields, rows] = [this.fieldAt(start, column), end - start];
    kernels.selectColumn(fields, rows, this.at.nulls);
    this.seen = 0;
    if ("notation" in reading && reading.notation) {
      const { decimal, thousands } = reading.notation;
      fields = this.at.respelled;
      rows = kernels.respellNumbers(fields, this.at.text, byteOf(decimal), byteOf(thousands));
      this.seen = kernels.seen.value;
      kernels.selectColumn(fields, rows, this.at.nulls);
    }
    const fitting = this.parseSelected(fields, rows, reading);
    this.seen |= kernels.seen.value;
    if (fitting === this.rows && (reading.kind === "double" || reading.kind === "decimal"))
      this.seen |= kernels.surveyDecimals();
    return start + fitting;
  }

  private parseSelected(fields: number, rows: number, reading: Reading): number {
    const { kernels, bytes } = this.workspace;
    const { values, pattern, words } = this.at;
    switch (reading.kind) {
      case "boolean":
        return kernels.readBooleans(values, this.isDeclared);
      case "tinyint":
      case "smallint":
      case "int":
      case "bigint":
        return kernels.readIntegers(values, INTEGER_BITS[reading.kind], this.isDeclared);
      case "double": {
        const fitting = kernels.readDoubles(values, POWERS_ADDRESS, words, this.isDeclared);
        return kernels.seen.value & SAW_UNROUNDED ? this.roundHardCases(fields, fitting) : fitting;
      }
      case "decimal":
        this.decimals ??= new DecimalReader(this.workspace, this.scanned.rows);
        return this.decimals.parse(fields, rows, reading);
      case "date":
      case "timestamp":
      case "timestamptz":
        bytes.set(reading.pattern.steps, pattern);
        return kernels.readTimestamps(values, pattern, reading.kind !== "date", this.isDeclared);
      case "string":
        if (reading.blanksMissing) kernels.blankMissing();
        else if (this.options.empty_value !== "") kernels.replaceEmpty(this.at.emptyWord);
        kernels.markNulls();
        return rows;
    }
  }

  /** Parses the rare numbers that the kernel left. One that is too large or too small for a double does not fit. */
  private roundHardCases(fields: number, rows: number): number {
    const { bytes } = this.workspace;
    const nulls = bytes.subarray(this.at.nulls, this.at.nulls + rows);
    for (let row = nulls.indexOf(UNROUNDED); row >= 0; row = nulls.indexOf(UNROUNDED, row)) {
      const value = Number(this.workspace.textOf(fields + row * FIELD_BYTES));
      if (value === 0 || !Number.isFinite(value)) return row;
      bytes.writeDoubleLE(value, this.at.values + 8 * row);
      nulls[row] = 0;
    }
    return rows;
  }

  /** The column that has just been parsed, all of which fitted. */
  collect(reading: Reading): Vector {
    if (this.decimals && reading.kind === "decimal") return this.decimals.collect(this.rows, this.allocator);
    const nulls = this.seen & SAW_NULL ? this.copyOut(Uint8Array, this.at.nulls, this.rows) : null;
    return withNulls(this.collectValues(reading), nulls);
  }

  private collectValues({ kind }: Reading): Vector {
    const { kernels } = this.workspace;
    const { rows } = this;
    const { values } = this.at;
    if (kind === "string") return this.collectText();
    if (kind === "boolean") return boolVector(this.copyOut(Uint8Array, values, rows));
    if (kind === "date") kernels.microsToDays(values);
    if (kind === "date" || kind === "int" || kind === "smallint" || kind === "tinyint")
      return int32Vector(this.copyOut(Int32Array, values, rows));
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
    if (entryCount <= 0) return this.copySelectedText(this.rows);
    const codes = this.copyOut(Int32Array, values, this.rows);
    kernels.selectColumn(entries, entryCount, 0);
    return dictionaryVector(codes, this.copySelectedText(entryCount));
  }

  private copySelectedText(count: number): BytesVector {
    const { values, text } = this.at;
    const size = this.workspace.kernels.copyText(values, text);
    return bytesVector("utf8", this.copyOut(Int32Array, values, count + 1), this.copyOut(Uint8Array, text, size));
  }

  private copyOut<T extends TypedArray>(kind: ArrayKind<T>, address: number, length: number) {
    const copy = this.allocator(kind, length);
    copy.set(new kind(this.workspace.bytes.buffer, address, length) as never);
    return copy;
  }
}
