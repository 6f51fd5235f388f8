import { type Allocator, copyOf } from "../../columns/memory.ts";
import type { DecimalType } from "../../columns/types.ts";
import { type Exact, toExact } from "../../columns/value.ts";
import { float64Vector, int128Vector, type Vector, writeInt128 } from "../../columns/vector.ts";
import { FIELD_BYTES } from "../../kernels/assembly/csv/protocol.ts";
import type { Workspace } from "./workspace.ts";

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const MISSING = /^(|na|n\/a|null|\\n|\?)$/i;
const LARGEST_SHIFT = 1000;
const POWERS = Array.from({ length: 39 }, (_, power) => Number(`1e${power}`));

/** The unscaled value of a number such as `-12.5`, or NaN if it takes more than arithmetic on doubles. */
function parseShort(bytes: Uint8Array, start: number, end: number, scale: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let [value, point] = [0, -1];
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) value = 10 * value + digit;
    else if (bytes[at] === POINT && point < 0) point = at;
    else return Number.NaN;
  }
  const shift = point < 0 ? scale : scale - (end - point - 1);
  if (end - first <= (point < 0 ? 0 : 1) || shift < 0) return Number.NaN;
  value *= POWERS[shift];
  return value > Number.MAX_SAFE_INTEGER ? Number.NaN : first > start ? 0 - value : value;
}

/** Rounds half away from zero, as a cast does. */
function parseAny(text: string, scale: number): bigint | undefined {
  const match = text.length < LARGEST_SHIFT ? /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(text) : null;
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const shift = Math.max(-LARGEST_SHIFT, Math.min(LARGEST_SHIFT, scale + Number(exponent) - fraction.length));
  const [digits, unit] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  const size = shift >= 0 ? digits * unit : (digits + unit / 2n) / unit;
  return sign === "-" ? -size : size;
}

/** Reads declared DECIMAL columns, one after the other. */
export class DecimalReader {
  private readonly workspace: Workspace;
  private readonly values: Float64Array;
  private readonly nulls: Uint8Array;
  /** By row, the values that are no safe integers. */
  private readonly wide = new Map<number, Exact>();

  constructor(workspace: Workspace, mostRows: number) {
    this.workspace = workspace;
    this.values = new Float64Array(mostRows);
    this.nulls = new Uint8Array(mostRows);
  }

  /** Gives the number of rows before the first that does not fit. */
  parse(fields: number, rows: number, { precision, scale }: DecimalType): number {
    const { workspace, values, nulls, wide } = this;
    wide.clear();
    for (let row = 0, field = fields; row < rows; row++, field += FIELD_BYTES) {
      const start = workspace.startOf(field);
      values[row] = parseShort(workspace.bytes, start, start + workspace.lengthOf(field), scale);
      nulls[row] = 0;
      if (Math.abs(values[row]) < POWERS[precision]) continue;
      const text = workspace.textOf(field);
      nulls[row] = MISSING.test(text) ? 1 : 0;
      const value = nulls[row] ? 0n : parseAny(text, scale);
      if (value === undefined || String(value < 0n ? -value : value).length > precision) return row;
      values[row] = Number(value);
      if (!Number.isSafeInteger(values[row])) wide.set(row, toExact(value));
    }
    return rows;
  }

  collect(rows: number, allocator: Allocator): Vector {
    const marks = this.nulls.subarray(0, rows);
    const nulls = marks.includes(1) ? copyOf(marks, allocator) : null;
    if (this.wide.size === 0) return float64Vector(copyOf(this.values.subarray(0, rows), allocator), nulls);
    const words = allocator(BigInt64Array, 2 * rows);
    for (let row = 0; row < rows; row++) writeInt128(words, row, this.wide.get(row) ?? this.values[row]);
    return int128Vector(words, nulls);
  }
}
