import { SqlError, SqlState } from "../../columns/errors.ts";
import type { Field } from "../../columns/types.ts";
import { FIELD_BYTES } from "../../kernels/assembly/csv/protocol.ts";
import type { Task, TaskContext } from "../../runtime/task.ts";
import type { DataFile } from "../data-file.ts";
import {
  encodingFault,
  errorOf,
  type Fault,
  LONGEST_RECORD_BYTES,
  needsMoreInput,
  raggedFault,
  scanFault,
} from "./faults.ts";
import { countTitleRecords, isHeader, nameColumns } from "./header.ts";
import type { CsvOptions } from "./options.ts";
import { findTextStart } from "./signature.ts";
import { type Dialect, Workspace } from "./workspace.ts";

/** What the start of a file tells about all of it. */
export interface Layout {
  readonly dialect: Dialect;
  readonly names: readonly string[];
  /** The offset of the first record of data. */
  readonly dataStart: number;
  readonly hasTitle: boolean;
  /** Columns such as `3.750`, in a file whose semicolons suggest that the point may group thousands. */
  readonly doubtfulPoints: readonly number[];
  readonly typicalRecordBytes: number;
}

interface DetectInput {
  file: DataFile;
  options: CsvOptions;
  declared: readonly Field[] | undefined;
}

interface SampleRecord {
  cells: string[];
  start: number;
  end: number;
}

/** The first records, blank lines apart, as one dialect reads them. */
interface Sample {
  dialect: Dialect;
  records: SampleRecord[];
  /** The most common number of fields. */
  width: number;
  strayQuotes: number;
  /** What ended the sample early. */
  fault?: Fault;
}

const MOST_COLUMNS = 100_000;
const SAMPLE_BYTES = 64 << 10;
const SAMPLE_RECORDS = 100;
/** A sample grows past its usual size until it holds this many records. */
const FEWEST_RECORDS = 3;
/** Between equals the earlier wins, since commas are the likeliest to occur inside fields. */
const SEPARATORS = ["\t", ";", ",", "|"];

function commonestWidth(records: readonly SampleRecord[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

function takeSample(file: DataFile, start: number, dialect: Dialect, size = SAMPLE_BYTES): Sample {
  const workspace = Workspace.ofThread();
  const { kernels } = workspace;
  workspace.setDialect(dialect);
  workspace.load(file, start, start + size);
  const fields = workspace.reserve(MOST_COLUMNS * FIELD_BYTES);
  const records: SampleRecord[] = [];
  let strayQuotes = 0;
  let fault: Fault | undefined;
  for (let at = workspace.addressOf(start); at < workspace.inputEnd; at = kernels.position.value) {
    const count = kernels.scanRecord(at, fields, FIELD_BYTES, MOST_COLUMNS);
    if (needsMoreInput(count, workspace)) {
      if (records.length >= FEWEST_RECORDS) break;
      if (size < LONGEST_RECORD_BYTES)
        return takeSample(file, start, dialect, Math.min(8 * size, LONGEST_RECORD_BYTES));
    }
    const [offset, end] = [workspace.offsetOf(at), workspace.offsetOf(kernels.position.value)];
    if (count === 1 && workspace.isNull(fields)) continue;
    if (count > MOST_COLUMNS) {
      fault = { offset, code: SqlState.tooManyColumns, message: `the record has more than ${MOST_COLUMNS} fields` };
    }
    fault ??= count < 0 ? scanFault(count, workspace) : encodingFault(workspace, at, kernels.position.value);
    if (fault) break;
    strayQuotes += workspace.countStrayQuotes(fields, count, dialect.quote);
    kernels.selectColumn(fields, count, 0);
    kernels.unescapeFields();
    const cells = Array.from({ length: count }, (_, column) => workspace.textOf(fields + column * FIELD_BYTES));
    records.push({ cells, start: offset, end });
    if (records.length >= (end - start > SAMPLE_BYTES ? FEWEST_RECORDS : SAMPLE_RECORDS)) break;
  }
  return { dialect, records, width: commonestWidth(records), strayQuotes, fault };
}

const countTitle = ({ records, width }: Sample): number =>
  countTitleRecords(
    records.map((record) => record.cells),
    width,
  );

/** How well a separator explains the sample: 0 if it does not even split the first record, and at most 1. */
function scoreOf(sample: Sample): number {
  const records = sample.records.slice(countTitle(sample));
  const width = records[0]?.cells.length ?? 0;
  if (width < 2) return 0;
  const regular = records.filter((record) => record.cells.length === width).length;
  return (regular / (records.length + (sample.fault ? 1 : 0))) * (sample.strayQuotes > 0 ? 0.99 : 1);
}

/** Excel's way to name the separator: a first line such as `sep=;`. */
function findSeparatorLine(file: DataFile, start: number): { separator: string; end: number } | undefined {
  const workspace = Workspace.ofThread();
  workspace.load(file, start, start + "sep=;\r\n".length);
  const line = /^sep=([\t -~])(\r\n?|\n)/.exec(
    workspace.bytes.toString("latin1", workspace.addressOf(start), workspace.inputEnd),
  );
  return line ? { separator: line[1], end: start + line[0].length } : undefined;
}

function chooseSample(file: DataFile, start: number, separator: string | undefined, options: CsvOptions): Sample {
  const { quote, ignore_leading_white_space: trimsStart, ignore_trailing_white_space: trimsEnd } = options;
  if (quote !== "" && separator?.includes(quote)) {
    throw new SqlError(SqlState.invalidParameterValue, "the separator must not hold the quote character");
  }
  const sampleWith = (candidate: string): Sample =>
    takeSample(file, start, { separator: candidate, quote, escape: options.escape ?? "", trimsStart, trimsEnd });
  if (separator !== undefined) return sampleWith(separator);
  const samples = SEPARATORS.filter((candidate) => candidate !== quote).map(sampleWith);
  const scores = samples.map(scoreOf);
  const best = Math.max(...scores);
  if (best > 0) return samples[scores.indexOf(best)];
  // A separator that splits all records alike, the first apart, at least leads to an error that names the line.
  const splitsTheRest = ({ records, width }: Sample): boolean =>
    width > 1 && records.slice(1).every((record) => record.cells.length === width);
  return samples.find(splitsTheRest) ?? sampleWith(",");
}

function mayGroupThousands(records: readonly SampleRecord[], column: number): boolean {
  const pointed = records.map(({ cells }) => cells[column] ?? "").filter((cell) => cell.includes("."));
  return pointed.length > 0 && pointed.every((cell) => /^-?[1-9]\d{0,2}\.\d{3}$/.test(cell));
}

function detectLayout({ file, options, declared }: DetectInput, context: TaskContext): Layout {
  const textStart = findTextStart(file);
  const separatorLine = findSeparatorLine(file, textStart);
  const start = separatorLine?.end ?? textStart;
  const sample = chooseSample(file, start, options.sep ?? separatorLine?.separator, options);
  const { dialect } = sample;
  const titleRecords = options.header === false ? 0 : countTitle(sample);
  const [first, ...rest] = sample.records.slice(titleRecords);
  const declaredNames = declared?.map((field) => field.name);
  if (!first) {
    if (sample.fault) throw errorOf(sample.fault, file, context);
    if (!declaredNames)
      throw new SqlError(SqlState.badFileFormat, `file "${file.name}" is empty, so it has no columns`);
    return {
      dialect,
      names: declaredNames,
      dataStart: file.size,
      hasTitle: false,
      doubtfulPoints: [],
      typicalRecordBytes: 1,
    };
  }
  if (declared && declared.length !== first.cells.length) {
    throw errorOf(raggedFault(first.start, first.cells.length, declared.length, dialect.separator), file, context);
  }
  const cellsOf = ({ cells }: SampleRecord): string[] => cells.map((cell) => (cell === options.null_value ? "" : cell));
  const hasHeader = options.header ?? (titleRecords > 0 || isHeader(cellsOf(first), rest.map(cellsOf), declared));
  const names =
    declaredNames ?? nameColumns(hasHeader ? first.cells : first.cells.map(() => ""), options.normalize_names);
  const typicalRecordBytes = rest.length > 0 ? (rest[rest.length - 1].end - first.end) / rest.length : first.end;
  const doubtfulPoints = dialect.separator === ";" ? [...names.keys()].filter((i) => mayGroupThousands(rest, i)) : [];
  return {
    dialect,
    names,
    doubtfulPoints,
    dataStart: hasHeader ? first.end : start,
    hasTitle: titleRecords > 0,
    typicalRecordBytes,
  };
}

export const detectLayoutTask: Task<DetectInput, Layout> = { name: "csv.detectLayout", run: detectLayout };
