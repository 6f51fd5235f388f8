import { quoteForMessage, SqlState } from "../../columns/errors.ts";
import { allocate } from "../../columns/memory.ts";
import { isDatetime, isNumeric, typeName } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import type { TaskContext } from "../../runtime/task.ts";
import type { DataFile } from "../data-file.ts";
import type { ReadContext } from "../format.ts";
import { Converter } from "./convert.ts";
import type { Layout } from "./detect.ts";
import { errorOf, type Fault, MODE_HINT } from "./faults.ts";
import type { CsvOptions } from "./options.ts";
import { type Reading, typeOfReading } from "./readings.ts";
import { scanChunk } from "./scan.ts";
import { findStray, type Stray } from "./strays.ts";
import { Workspace } from "./workspace.ts";

/** What all chunks of a file have in common. */
export interface ReadPlan {
  readonly file: DataFile;
  readonly layout: Layout;
  readonly options: CsvOptions;
  /** Each column's possible readings. One that is not wanted has none. */
  readonly readings: readonly (readonly Reading[])[];
  readonly isDeclared: boolean;
  readonly keepsRows: boolean;
}

/** Asks for the records that start from `start` on and before `limit`. */
export interface ChunkRequest {
  readonly plan: ReadPlan;
  readonly start: number;
  readonly limit: number;
  /** Whether a record begins at `start`: surely, probably, or only somewhere after it. */
  readonly border: "known" | "likely" | "unknown";
  /** For each column, the first of its readings to try, or null to leave it out. All from the first, if absent. */
  readonly firstReadings?: readonly (number | null)[];
}

export interface ChunkColumn {
  /** An index into the column's readings. */
  readonly reading: number;
  /** The kernels' `SAW_` bits. */
  readonly seen: number;
  readonly hasText: boolean;
  /** What made text of a column that is mostly numbers. */
  readonly stray?: Stray;
  /** Null unless the plan keeps rows. */
  readonly vector: Vector | null;
}

/** How often something occurred, and where first. */
export interface Tally {
  readonly count: number;
  readonly offset: number;
  readonly column?: string;
}

export interface Chunk {
  readonly start: number;
  readonly limit: number;
  /** Where the record after the last begins. */
  readonly end: number;
  readonly rows: number;
  readonly columns: (ChunkColumn | null)[];
  /** Records with too many or too few fields, or a stray quote. */
  readonly malformed: Tally;
  /** Values that are not of their declared type, or the records that were dropped for them. */
  readonly misfits: Tally;
  readonly empty: Tally;
}

const NONE: Tally = { count: 0, offset: 0 };

function misfitFault(workspace: Workspace, field: number, name: string | null, reading: Reading): Fault {
  const [text, type] = [workspace.textOf(field), typeOfReading(reading)];
  const offset = workspace.offsetOf(workspace.startOf(field));
  const isTooLarge = isNumeric(type) && (type.kind === "decimal" ? /^[-+]?\d+(\.\d*)?$/ : /^[-+]?\d+$/).test(text);
  const problem = isTooLarge ? "is out of range for" : "is not a valid";
  const message = `${quoteForMessage(text)} in column "${name}" ${problem} ${typeName(type)}`;
  if (isTooLarge) return { offset, message, code: SqlState.numericValueOutOfRange, hint: MODE_HINT };
  if (!isDatetime(type)) {
    const marks =
      isNumeric(type) && /\d[., ']\d/.test(text) ? "The options decimal and thousands name the marks. " : "";
    return { offset, message, code: SqlState.invalidTextRepresentation, hint: marks + MODE_HINT };
  }
  const option = type.kind === "date" ? "date_format" : "timestamp_format";
  const hint = `A column's values must all have one form, which the option ${option} can give. ${MODE_HINT}`;
  return { offset, message, code: SqlState.invalidDatetimeFormat, hint };
}

/** The rows that do not fit the reading that most do fit. */
function fewestMisfits(converter: Converter, column: number, readings: readonly Reading[]): number[] {
  let fewest: number[] | undefined;
  for (const reading of readings) {
    const misfits: number[] = [];
    const most = fewest?.length ?? Infinity;
    for (let row = -1; misfits.length < most; misfits.push(row)) {
      row = converter.parse(column, reading, row + 1);
      if (row === converter.rows) break;
    }
    if (misfits.length < most) fewest = misfits;
  }
  return fewest ?? [];
}

/** Makes NULL of values that are not of their declared type, or drops their rows, whichever columns are asked for. */
function removeMisfits(workspace: Workspace, converter: Converter, plan: ReadPlan, context: ReadContext): Tally {
  const isFaulty = new Uint8Array(converter.rows);
  let tally = NONE;
  for (const [column, readings] of plan.readings.entries()) {
    if (readings.every(({ kind }) => kind === "string")) continue;
    context.checkCancelled();
    converter.prepare(column);
    const misfits = fewestMisfits(converter, column, readings);
    if (misfits.length === 0) continue;
    const offset = workspace.offsetOf(workspace.startOf(converter.fieldAt(misfits[0], column)));
    const first =
      tally.count > 0 && tally.offset < offset ? tally : { offset, column: plan.layout.names[column] ?? "" };
    tally = { ...first, count: tally.count + misfits.length };
    for (const row of misfits) {
      isFaulty[row] = 1;
      workspace.setNull(converter.fieldAt(row, column));
    }
  }
  if (tally.count === 0 || plan.options.mode === "PERMISSIVE") return tally;
  converter.dropRows(isFaulty, plan.readings.length);
  return { ...tally, count: isFaulty.length - converter.rows };
}

export function readChunk(request: ChunkRequest, context: ReadContext): Chunk | Fault {
  const { plan, limit, firstReadings } = request;
  const workspace = Workspace.ofThread();
  workspace.setDialect(plan.layout.dialect);
  const scanned = scanChunk(workspace, request);
  if ("message" in scanned) return scanned;
  const converter = new Converter(workspace, scanned, plan, context.allocator);
  const isTolerant = plan.isDeclared && plan.options.mode !== "FAILFAST";
  const misfits = isTolerant ? removeMisfits(workspace, converter, plan, context) : NONE;
  const { rows } = converter;

  const columns: Chunk["columns"] = plan.readings.map(() => null);
  for (const [column, readings] of plan.readings.entries()) {
    const first = firstReadings ? firstReadings[column] : 0;
    if (first === null || readings.length === 0) continue;
    context.checkCancelled();
    converter.prepare(column);
    const hasText = workspace.kernels.holdsText() !== 0;
    let misfit = -1;
    for (let index = first; index < readings.length && !columns[column]; index++) {
      const reading = readings[index];
      // The value that ruled out one reading rules out most others, which spares a pass for each.
      if (misfit >= 0 && converter.parse(column, reading, misfit, misfit + 1) === misfit) continue;
      const fitting = converter.parse(column, reading);
      if (fitting < rows) misfit = Math.max(misfit, fitting);
      else {
        const vector = plan.keepsRows ? converter.collect(reading) : null;
        const isLastResort = reading.kind === "string" && misfit >= 0;
        const stray = isLastResort ? findStray(workspace, converter, column, misfit) : undefined;
        columns[column] = { reading: index, seen: converter.seen, hasText, stray, vector };
      }
    }
    if (columns[column]) continue;
    return misfitFault(workspace, converter.fieldAt(misfit, column), plan.layout.names[column], readings[0]);
  }
  const { start, end, malformed, empty } = scanned;
  return { start, limit, end, rows, columns, malformed, misfits, empty };
}

/** A fault after a border that is not known may come of a wrong guess, so it gives null instead of an error. */
export function tryChunk(request: ChunkRequest, { checkCancelled }: TaskContext): Chunk | null {
  const outcome = readChunk(request, { allocator: allocate, checkCancelled });
  if (!("message" in outcome)) return outcome;
  if (request.border === "known") throw errorOf(outcome, request.plan.file, { checkCancelled });
  return null;
}
