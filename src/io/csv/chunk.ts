import { quoteForMessage, SqlState } from "../../columns/errors.ts";
import { typeName } from "../../columns/types.ts";
import { FIELD_BYTES, RAGGED } from "../../kernels/assembly/csv/protocol.ts";
import { defineMapTask } from "../../runtime/map.ts";
import type { TaskContext } from "../../runtime/task.ts";
import type { DataFile } from "../data-file.ts";
import { type Converted, Converter, type ScannedRows } from "./convert.ts";
import type { Layout } from "./detect.ts";
import {
  encodingFault,
  errorOf,
  type Fault,
  LONGEST_RECORD_BYTES,
  needsMoreInput,
  raggedFault,
  scanFault,
} from "./faults.ts";
import type { Reading } from "./readings.ts";
import { Workspace } from "./workspace.ts";

/** What all chunks of a file have in common. */
export interface ReadPlan {
  readonly file: DataFile;
  readonly layout: Layout;
  /** Each column's possible readings. */
  readonly readings: readonly (readonly Reading[])[];
  readonly isDeclared: boolean;
  readonly nullValue: string | null;
}

/** Asks for the records that start from `start` on and before `limit`. */
export interface ChunkRequest {
  readonly start: number;
  readonly limit: number;
  /** Whether a record begins at `start`: surely, probably, or only somewhere after it. */
  readonly border: "known" | "likely" | "unknown";
  /** For each column, the first of its readings to try, or null to leave it out. All from the first, if absent. */
  readonly firstReadings?: readonly (number | null)[];
}

export interface ChunkColumn extends Converted {
  /** An index into the column's readings. */
  readonly reading: number;
}

export interface Chunk {
  readonly start: number;
  readonly limit: number;
  /** Where the record after the last begins. */
  readonly end: number;
  readonly rows: number;
  readonly columns: (ChunkColumn | null)[];
}

/** How far past its limit a chunk is read at first, for the end of its last record. */
const OVERHANG_BYTES = 64 << 10;
/** After a wrong guess a quote may seem never to close, so a guess is not followed further than this. */
const LONGEST_GUESSED_OVERHANG_BYTES = 4 << 20;
const MOST_LINES_TRIED = 1000;
const RECORDS_PROBED = 4;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;

function nextLine({ bytes, inputEnd }: Workspace, at: number): number {
  while (at < inputEnd && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
  return Math.min(inputEnd, at + (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1));
}

/** Whether a few well-formed records follow, and whether the first looks like the tail of a quoted field. */
function probe(workspace: Workspace, at: number, fields: number, layout: Layout): "good" | "doubtful" | "bad" {
  const { kernels } = workspace;
  const width = layout.names.length;
  let isDoubtful = false;
  for (let record = 0; record < RECORDS_PROBED && at < workspace.inputEnd; record++, at = kernels.position.value) {
    const rows = kernels.scanRecords(at, at + 1, fields, FIELD_BYTES, width, false);
    if (needsMoreInput(rows, workspace)) break;
    if (rows < 0) return "bad";
    if (record === 0) isDoubtful = workspace.countStrayQuotes(fields, rows * width, layout.dialect.quote) > 0;
  }
  return isDoubtful ? "doubtful" : "good";
}

/** The likeliest start of a record after the address `after`. A line may just as well begin inside quotes. */
function guessBorder(workspace: Workspace, after: number, limit: number, fields: number, layout: Layout): number {
  const first = nextLine(workspace, after);
  let doubtful: number | undefined;
  for (let at = first, tried = 0; at < limit && tried < MOST_LINES_TRIED; at = nextLine(workspace, at), tried++) {
    const verdict = probe(workspace, at, fields, layout);
    if (verdict === "good") return at;
    if (verdict === "doubtful") doubtful ??= at;
  }
  return doubtful ?? first;
}

type Scanned = ScannedRows & Pick<Chunk, "start" | "end">;

function scanChunk(workspace: Workspace, plan: ReadPlan, request: ChunkRequest, overhang: number): Scanned | Fault {
  const { layout } = plan;
  const { kernels } = workspace;
  const width = layout.names.length;
  const from = request.border === "unknown" ? request.start - 1 : request.start;
  workspace.load(plan.file, from, request.limit + overhang);
  // Every field takes a byte at least, and only the last record reaches past the limit.
  const stride = (Math.ceil((request.limit - from) / width) + 1) * FIELD_BYTES;
  const fields = workspace.reserve(width * stride);
  const limit = workspace.addressOf(request.limit);
  let start = workspace.addressOf(from);
  if (request.border === "unknown") start = guessBorder(workspace, start, limit, fields, layout);

  const rows = kernels.scanRecords(start, limit, fields, stride, width, layout.hasTitle);
  const end = kernels.position.value;
  const longest = request.border === "known" ? LONGEST_RECORD_BYTES : LONGEST_GUESSED_OVERHANG_BYTES;
  if (needsMoreInput(rows, workspace) && overhang < longest) {
    return scanChunk(workspace, plan, request, Math.min(8 * overhang, longest));
  }
  if (rows === RAGGED) {
    return raggedFault(workspace.offsetOf(end), kernels.scanRecord(end, 0, 0, 0), width, layout.dialect.separator);
  }
  if (rows < 0) return scanFault(rows, workspace);
  const span = { start: workspace.offsetOf(start), end: workspace.offsetOf(end) };
  return encodingFault(workspace, start, end) ?? { ...span, fields, stride, rows, textBytes: end - start };
}

function misfitFault(workspace: Workspace, field: number, name: string, { kind }: Reading): Fault {
  const text = workspace.textOf(field);
  const offset = workspace.offsetOf(workspace.startOf(field));
  const isDate = kind === "date" || kind === "timestamp";
  const isTooLarge = !isDate && kind !== "boolean" && /^[-+]?\d+$/.test(text);
  const problem = isTooLarge ? "is out of range for" : "is not a valid";
  const message = `${quoteForMessage(text)} in column "${name}" ${problem} ${typeName({ kind })}`;
  if (isTooLarge) return { offset, message, code: SqlState.numericValueOutOfRange };
  if (!isDate) return { offset, message, code: SqlState.invalidTextRepresentation };
  const hint = `A column's values must all have one form, which the option ${kind}_format can give.`;
  return { offset, message, code: SqlState.invalidDatetimeFormat, hint };
}

function readChunk(plan: ReadPlan, request: ChunkRequest, context: TaskContext): Chunk | Fault {
  const workspace = Workspace.ofThread();
  workspace.setDialect(plan.layout.dialect);
  const scanned = scanChunk(workspace, plan, request, OVERHANG_BYTES);
  if ("message" in scanned) return scanned;
  const converter = new Converter(workspace, scanned, plan.nullValue);

  const columns: Chunk["columns"] = plan.readings.map(() => null);
  for (const [column, readings] of plan.readings.entries()) {
    const first = request.firstReadings ? request.firstReadings[column] : 0;
    if (first === null) continue;
    context.checkCancelled();
    converter.prepare(column);
    let misfitRow = 0;
    for (let reading = first; reading < readings.length && !columns[column]; reading++) {
      const converted = converter.convert(column, readings[reading], plan.isDeclared);
      if (typeof converted === "number") misfitRow = Math.max(misfitRow, converted);
      else columns[column] = { ...converted, reading };
    }
    if (columns[column]) continue;
    return misfitFault(workspace, converter.fieldAt(misfitRow, column), plan.layout.names[column], readings[0]);
  }
  return { start: scanned.start, limit: request.limit, end: scanned.end, rows: scanned.rows, columns };
}

/** A fault after a border that is not known may come of a wrong guess, so it gives null instead of an error. */
export const readChunksTask = defineMapTask(
  "csv.readChunks",
  ({ plan, requests }: { plan: ReadPlan; requests: readonly ChunkRequest[] }, context) =>
    (index): Chunk | null => {
      const outcome = readChunk(plan, requests[index], context);
      if (!("message" in outcome)) return outcome;
      if (requests[index].border === "known") throw errorOf(outcome, plan.file, context);
      return null;
    },
);
