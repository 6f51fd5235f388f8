import { fieldAt, isMissing, lengthOf, noteNull, noteValue, rows, spells, startOf } from "./fields";

/** 1, 0, or -1 for other text. */
function parseBoolean(at: usize, length: u32, isDeclared: bool): i32 {
  if (spells(at, length, "true")) return 1;
  if (spells(at, length, "false")) return 0;
  if (!isDeclared) return -1;
  if (spells(at, length, "t") || spells(at, length, "yes") || spells(at, length, "y") || spells(at, length, "1")) {
    return 1;
  }
  if (spells(at, length, "f") || spells(at, length, "no") || spells(at, length, "n") || spells(at, length, "0")) {
    return 0;
  }
  return -1;
}

/** Writes a byte per row. Like every `read` kernel, it gives the number of rows before the first that does not fit. */
export function readBooleans(values: usize, isDeclared: bool): i32 {
  for (let row = 0; row < rows; row++) {
    const field = fieldAt(row);
    const value = parseBoolean(startOf(field), lengthOf(field), isDeclared);
    if (value >= 0) noteValue(row, field);
    else if (isDeclared ? isMissing(field) : lengthOf(field) === 0) noteNull(row, field);
    else return row;
    store<u8>(values + row, value > 0);
  }
  return rows;
}
