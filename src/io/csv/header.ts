import { type Field, isDatetime, isNumeric, sameName } from "../../columns/types.ts";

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
  if (declared?.every((field, column) => sameName(normalizeName(field.name), normalizeName(first[column] ?? "")))) {
    return true;
  }
  const hasValue = first.some(isValue);
  // With declared columns no names are needed, so a record is given up only if nothing in it looks like data.
  if (declared && hasValue) return false;
  if (first.some((cell, column) => isWord(cell) && wantsValues(column))) return true;
  return !declared && (!hasValue || namesYears(first, rest));
}

/** How many records make up a title above the header: lines of one cell at most, before a full line of words. */
export function countTitleRecords(records: readonly Cells[], width: number): number {
  const isTitle = (cells: Cells): boolean =>
    countFilled(cells) <= 1 && !cells.some(isValue) && (cells.length === 1 || width > 2);
  const count = records.findIndex((cells) => !isTitle(cells));
  if (count <= 0 || records[count].length !== width || !records[count].every(isWord)) return 0;
  const body = records.slice(count + 1);
  // A title could be a record or a header itself, unless the words after it stand out from the values below them.
  return records[count].some((_, column) => holdsOnlyValues(body, column)) ? count : 0;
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
