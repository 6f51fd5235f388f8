import { SqlError, SqlState } from "../../columns/errors.ts";
import type { Field } from "../../columns/types.ts";
import type { TaskContext } from "../../runtime/task.ts";
import type { DataFile } from "../data-file.ts";
import { errorOf, lineAt, raggedFault } from "./faults.ts";
import {
  continuesHeader,
  findDeclared,
  isHeader,
  isTotalRow,
  joinHeaderRows,
  nameColumns,
  standsOut,
} from "./header.ts";
import { Margins } from "./margins.ts";
import type { CsvOptions } from "./options.ts";
import { chooseSample, countTitle, findSeparatorLine, type SampleRecord, takeSample } from "./sample.ts";
import type { Dialect } from "./workspace.ts";

interface Columns {
  /** One for each field of a record. A field that no declared column wants has null. */
  readonly names: readonly (string | null)[];
  /** Columns from here on have no name, and may come of separators at the ends of lines. */
  readonly fewestFields: number;
  readonly allowsEmptySurplus: boolean;
}

interface Ending {
  readonly dataEnd: number;
  readonly endsInEmptyRows: boolean;
  readonly endsInTotal: boolean;
}

/** What the start and the end of a file tell about all of it. */
export interface Layout extends Columns, Ending {
  readonly dialect: Dialect;
  /** "presumed" if the first record is words, like those below it. */
  readonly header: "none" | "presumed" | "sure";
  /** The offset of the first record of data. */
  readonly dataStart: number;
  /** The lines above the header. */
  readonly skippedLines: number;
  readonly hasTitle: boolean;
  readonly skipsEmptyRows: boolean;
  /** Whether the first record of data looks like more of the header. */
  readonly hasSecondHeader: boolean;
  readonly typicalRecordBytes: number;
}

export interface DetectInput {
  readonly file: DataFile;
  readonly start: number;
  readonly options: CsvOptions;
  readonly declared: readonly Field[] | undefined;
}

const LONGEST_TOTAL_BYTES = 16 << 10;

const filledWidth = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;

/** The declared names in the places of the fields that they stand for. */
function placeDeclared({ file, options }: DetectInput, declared: readonly Field[], header: string[] | null) {
  const found = header && options.enforce_schema !== true ? findDeclared(header, declared) : [];
  if (header && new Set([...found, -1]).size === declared.length + 1) {
    const byColumn = new Map(found.map((column, index) => [column, declared[index].name]));
    return header.map((_, column) => byColumn.get(column) ?? null);
  }
  if (header && options.enforce_schema === false) {
    const { name } = declared[Math.max(0, found.indexOf(-1))];
    throw new SqlError(SqlState.undefinedColumn, `the header of file "${file.name}" has no column "${name}"`);
  }
  return declared.map(({ name }) => name);
}

function findColumns(input: DetectInput, header: string[] | null, body: readonly SampleRecord[]): Columns {
  const { declared, options } = input;
  const cells = header ?? body[0].cells.map(() => "");
  const names = declared ? placeDeclared(input, declared, header) : nameColumns(cells, options.normalize_names);
  const named = declared ? names.findLastIndex((name) => name !== null) + 1 : 0;
  const fewestFields = (header && Math.max(named, Math.min(filledWidth(header), names.length))) || names.length;
  // On a few lines only, an empty field too many is more likely the sign of a separator inside another.
  const hasSurplus = ({ cells }: SampleRecord): boolean =>
    cells.length > names.length && filledWidth(cells) <= names.length;
  return { names, fewestFields, allowsEmptySurplus: body.length > 0 && body.every(hasSurplus) };
}

function findEnding({ file, options }: DetectInput, margins: Margins, start: number, dialect: Dialect): Ending {
  const { separator } = dialect;
  let end = margins.end();
  for (let left = options.skip_footer ?? 0; left > 0 && end > start; left--)
    end = Math.max(start, margins.lastFilledLine(start, end, separator));
  const last = margins.lastFilledLine(start, end, separator);
  if (last < 0) return { dataEnd: end, endsInEmptyRows: false, endsInTotal: false };
  const afterLast = margins.skipLines(last, 1);
  // Spreadsheets, which end lines in CRLF, save rows that were once in use. Databases write such rows for NULLs.
  const endsInEmptyRows =
    options.skip_empty_rows === null && margins.endsInCrLf(afterLast) && margins.holds(afterLast, end, separator);
  const mayBeTotal = options.skip_footer === null && last > start && afterLast - last < LONGEST_TOTAL_BYTES;
  const endsInTotal = mayBeTotal && isTotalRow(takeSample(file, last, dialect).records[0]?.cells ?? []);
  return { dataEnd: endsInEmptyRows ? afterLast : end, endsInEmptyRows, endsInTotal };
}

/** Null for a file without a record. */
export function detectLayout(input: DetectInput, context: TaskContext): Layout | null {
  const { file, options, declared } = input;
  const margins = new Margins(file, context.checkCancelled);
  const separatorLine = findSeparatorLine(file, input.start);
  const start = Math.max(separatorLine?.end ?? 0, margins.skipLines(input.start, options.skip ?? 0));
  const sample = chooseSample(file, start, options.sep ?? separatorLine?.separator, options);
  const { dialect } = sample;
  const isPlaced = options.header === false || options.skip !== null || options.header_rows !== null;
  const titleRecords = isPlaced ? 0 : countTitle(sample);
  const records = sample.records.slice(titleRecords);
  if (records.length === 0) {
    if (sample.fault) throw errorOf(sample.fault, file, context);
    return null;
  }

  const rows = records.map(({ cells }) => cells.map((cell) => (cell === options.null_value ? "" : cell)));
  const isStated = options.header !== null || options.header_rows !== null || titleRecords > 0;
  const hasHeader = options.header ?? (isStated || isHeader(rows[0], rows.slice(1), declared));
  const headerRows = hasHeader ? Math.min(options.header_rows ?? 1, records.length) : 0;
  const [above, body] = [records.slice(0, headerRows), records.slice(headerRows)];
  const columns = findColumns(input, hasHeader ? joinHeaderRows(above.map(({ cells }) => cells)) : null, body);
  const [first] = records;
  const width = columns.names.length;
  const isOtherWidth = first.cells.length < width || filledWidth(first.cells) > width;
  if (declared && hasHeader && isOtherWidth && options.mode === "FAILFAST") {
    throw errorOf(raggedFault(first.start, first.cells.length, columns.names, dialect.separator), file, context);
  }

  const dataStart = above.at(-1)?.end ?? start;
  const mayContinue = hasHeader && options.header_rows === null && body.length > 0;
  const hasTitle = titleRecords > 0;
  return {
    ...columns,
    ...findEnding(input, margins, dataStart, dialect),
    dialect,
    header: !hasHeader ? "none" : isStated || declared || standsOut(rows[0], rows.slice(1)) ? "sure" : "presumed",
    dataStart,
    skippedLines: lineAt(file, hasTitle ? first.start : start, context) - 1,
    hasTitle,
    skipsEmptyRows: options.skip_empty_rows ?? (hasTitle || (separatorLine !== undefined && width > 1)),
    hasSecondHeader: mayContinue && continuesHeader(rows[1], rows.slice(2)),
    typicalRecordBytes: (records[records.length - 1].end - (body[0] ?? first).start) / Math.max(1, body.length),
  };
}
