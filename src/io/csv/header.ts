import { type Field, isDatetime, isNumeric } from "../../columns/types.ts";

type Cells = readonly string[];

const MISSING = /^(|na|n\/a|null|\\n|\?|nan)$/i;
const NUMBER = /^[-+]?(\d[\d.,]*|\.\d+)(e[-+]?\d+)?$/i;
const DATE = /^(\d{1,4}[-/. ](\d\d?|[a-z]{3,9})[-/. ]\d{1,4}|[a-z]{3,9} \d\d?, \d{4})($|[ T]\d)/i;

const isValue = (cell: string): boolean => NUMBER.test(cell) || DATE.test(cell) || /^(true|false)$/i.test(cell);
const isWord = (cell: string): boolean => !MISSING.test(cell) && !isValue(cell);
const countFilled = (cells: Cells): number => cells.filter((cell) => cell !== "").length;

function holdsOnlyValues(rows: readonly Cells[], column: number): boolean {
  const cells = rows.map((row) => row[column] ?? "");
  return cells.some(isValue) && !cells.some(isWord);
}

/** Such as `country,2022,2023`, above numbers that are not years too. */
function namesYears(first: Cells, rest: readonly Cells[]): boolean {
  const areYears = (cells: Cells): boolean => {
    const values = cells.filter(isValue);
    return values.length > 1 && values.every((cell) => /^(19|20)\d\d$/.test(cell));
  };
  return rest.length > 0 && areYears(first) && !rest.some(areYears);
}

/** Whether the first record names the columns, judging by the records after it and any declared columns. */
export function isHeader(first: Cells, rest: readonly Cells[], declared?: readonly Field[]): boolean {
  const wantsValues = (column: number): boolean => {
    const type = declared?.[column]?.type;
    return (type !== undefined && (isNumeric(type) || isDatetime(type))) || holdsOnlyValues(rest, column);
  };
  if (declared && !findDeclared(first, declared).includes(-1)) return true;
  const hasValue = first.some(isValue);
  // With declared columns no names are needed, so a record is given up only if nothing in it looks like data.
  if (declared && hasValue) return false;
  if (first.some((cell, column) => isWord(cell) && wantsValues(column))) return true;
  return !declared && (!hasValue || namesYears(first, rest));
}

/** Whether words stand out from the values below them, so that the record can hardly be data. */
export const standsOut = (cells: Cells, body: readonly Cells[]): boolean =>
  cells.some((cell, column) => isWord(cell) && holdsOnlyValues(body, column));

/**
 * How many records come before the header: a title, details of the export, or names for groups of columns. Any of them
 * could be a record or a header itself, so the less it looks like a title, the more must speak for what follows it.
 */
export function countTitleRecords(records: readonly Cells[], width: number): number {
  const fullest = records.reduce((most, cells) => Math.max(most, countFilled(cells)), 0);
  const isTitle = (cells: Cells): boolean =>
    countFilled(cells) <= 1 && !cells.some(isValue) && (cells.length === 1 || width > 2);
  const isSparse = (cells: Cells): boolean =>
    isTitle(cells) || cells.length < width - 1 || countFilled(cells) <= Math.max(Math.min(2, fullest - 1), fullest / 2);
  const isComment = (cells: Cells): boolean => cells[0].startsWith("#") && cells.length !== width;
  const namesAt = (index: number): Cells | undefined => {
    const cells = index > 0 && records[index].length === width ? records[index] : [];
    const names = cells.slice(cells[0] === "" ? 1 : 0, cells.findLastIndex((cell) => cell !== "") + 1);
    const areNames = names.every(isWord) || namesYears(cells, records.slice(index + 1));
    return names.length >= Math.max(1, fullest - 1) && areNames ? cells : undefined;
  };
  for (const isAbove of [isTitle, isSparse]) {
    const count = records.findIndex((cells) => !isAbove(cells) && !isComment(cells));
    const [names, body] = [namesAt(count), records.slice(count + 1)];
    if (!names) continue;
    const valued = [...names.keys()].filter((column) => holdsOnlyValues(body, column));
    if (isAbove === isSparse) {
      // One stray word in a column of numbers does not make a header of the first row.
      const isSetApart = records.slice(0, count).some((cells) => cells.length < width || countFilled(cells) === 0);
      if (valued.length > (isSetApart ? 0 : 1)) return count;
    } else if (valued.length > 0 && names.every(isWord)) return count;
    else if (records[0][0] !== "" && (valued.length > 0 || (fullest > 2 && body.length > 0) || isComment(records[0])))
      return count;
  }
  return 0;
}

/** Whether the record below a header holds units or more names, rather than data. */
export function continuesHeader(cells: Cells, body: readonly Cells[]): boolean {
  const valued = [...cells.keys()].filter((column) => holdsOnlyValues(body, column));
  const worded = valued.filter((column) => isWord(cells[column]));
  return worded.length > 0 && !valued.some((column) => isValue(cells[column])) && body.length > 1;
}

/** A name for each column. A cell that spans several columns is written in the first of them alone. */
export function joinHeaderRows(rows: readonly Cells[]): string[] {
  const spans = rows.map(() => "");
  return Array.from({ length: Math.max(...rows.map((cells) => cells.length)) }, (_, column) => {
    const first = rows.findIndex((cells) => cells[column]);
    if (first < 0) return "";
    for (let row = first; row < rows.length; row++) spans[row] = rows[row][column] ?? "";
    return spans.filter((cell) => cell !== "").join(" ");
  });
}

const TOTAL = /^((grand|sub)[ -]?)?(total(e?s|e|t| g[eé]n[eé]ral)?|totaal|sum(m[ae])?|gesamt\w*|итого|合计|合計):?$/iu;

/** Whether a record has a label such as `Total`, and otherwise numbers alone. */
export function isTotalRow(cells: Cells): boolean {
  const [label = "", ...others] = cells.filter((cell) => cell !== "");
  return TOTAL.test(label) && others.length > 0 && others.every((cell) => /\d/.test(cell) || !/\p{L}/u.test(cell));
}

/** For each declared column, the header's cell of that name, or -1. */
export function findDeclared(cells: Cells, declared: readonly Field[]): number[] {
  const columnsBy = (key: (name: string) => string) => new Map(cells.map((cell, column) => [key(cell), column]));
  const [exact, loose] = [columnsBy((name) => name.toLowerCase()), columnsBy(normalizeName)];
  return declared.map(({ name }, column) => {
    const key = normalizeName(name);
    const isInPlace = column < cells.length && normalizeName(cells[column]) === key;
    return exact.get(name.toLowerCase()) ?? (isInPlace ? column : (loose.get(key) ?? -1));
  });
}

function normalizeName(name: string): string {
  return name
    .normalize("NFKD")
    .replace(/(?<=[a-z])\p{M}+/giu, "")
    .normalize("NFC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "_")
    .replace(/^_|_$/g, "")
    .replace(/^\d/, "_$&");
}

/** Gives every column a name of its own: `_c2` for an empty one, `price_1` for the second `price`. */
export function nameColumns(cells: Cells, normalizes: boolean): string[] {
  const wanted = cells.map((cell, column) => (normalizes ? normalizeName(cell) : cell.trim()) || `_c${column}`);
  const taken = new Set(wanted.map((name) => name.toLowerCase()));
  const lastSuffixes = new Map<string, number>();
  return wanted.map((name) => {
    const key = name.toLowerCase();
    let suffix = (lastSuffixes.get(key) ?? -1) + 1;
    while (suffix > 0 && taken.has(`${key}_${suffix}`)) suffix++;
    lastSuffixes.set(key, suffix);
    if (suffix === 0) return name;
    taken.add(`${key}_${suffix}`);
    return `${name}_${suffix}`;
  });
}
