// The column that the conversion kernels work on, and what they share.
import {
  FIELD_BYTES,
  LENGTH_MASK,
  QUOTED,
  SAW_EMPTY_STRING,
  SAW_NULL,
  SAW_UNQUOTED_VALUE,
  SAW_VALUE,
} from "./protocol";

let firstField: usize = 0;
export let rows: i32 = 0;
/** A byte per row, which every conversion fills. */
export let nulls: usize = 0;
/** The `SAW_` bits since the column was selected. */
export let seen: i32 = 0;

export function selectColumn(field: usize, rowCount: i32, nullBytes: usize): void {
  firstField = field;
  rows = rowCount;
  nulls = nullBytes;
  seen = 0;
}

export function fieldAt(row: i32): usize {
  return firstField + row * FIELD_BYTES;
}

export function startOf(field: usize): usize {
  return load<u32>(field);
}

export function lengthOf(field: usize): u32 {
  return load<u32>(field, 4) & LENGTH_MASK;
}

export function isNull(field: usize): bool {
  return load<u32>(field, 4) === 0;
}

export function note(bits: i32): void {
  seen |= bits;
}

export function noteValue(row: i32, field: usize): void {
  store<u8>(nulls + row, 0);
  seen |= select(SAW_VALUE, SAW_VALUE | SAW_UNQUOTED_VALUE, load<u32>(field, 4) & QUOTED);
}

export function noteNull(row: i32, field: usize): void {
  store<u8>(nulls + row, 1);
  seen |= select(SAW_NULL | SAW_EMPTY_STRING, SAW_NULL, load<u32>(field, 4) === QUOTED);
}

/** Above 9 for a byte that is no digit. */
export function digitAt(at: usize): u32 {
  return u32(load<u8>(at)) - 0x30;
}

/** Whether the text spells `word`, which is in lower case, in any letter case. */
export function spells(start: usize, length: u32, word: string): bool {
  if (length !== u32(word.length)) return false;
  for (let i: u32 = 0; i < length; i++) {
    const byte = i32(load<u8>(start + i));
    if ((u32(byte - 0x41) < 26 ? byte | 0x20 : byte) !== word.charCodeAt(i)) return false;
  }
  return true;
}

/** Whether the field is empty, or one of the usual ways to write a missing number or date. */
export function isMissing(field: usize): bool {
  const start = startOf(field);
  const length = lengthOf(field);
  if (length === 0) return true;
  if (length === 1) return spells(start, length, "?");
  if (length === 2) return spells(start, length, "na") || spells(start, length, "\\n");
  return spells(start, length, "n/a") || spells(start, length, "null");
}

export function blankMissing(): void {
  for (let row = 0; row < rows; row++) if (isMissing(fieldAt(row))) store<u32>(fieldAt(row), 0, 4);
}
