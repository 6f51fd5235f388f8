// Reads a file in chunks, all at once. Each chunk guesses where its first record starts and which types its columns
// have; this file checks the guesses against each other, and has the few chunks that guessed wrong read again.
import { SqlError, SqlState } from "../../columns/errors.ts";
import type { Table } from "../../columns/table.ts";
import { type Field, STRING } from "../../columns/types.ts";
import type { Job } from "../../runtime/job.ts";
import { mapItems } from "../../runtime/map.ts";
import { changedError, type DataFile } from "../data-file.ts";
import { type Chunk, type ChunkColumn, type ChunkRequest, type ReadPlan, readChunksTask } from "./chunk.ts";
import { detectLayoutTask, type Layout } from "./detect.ts";
import type { CsvOptions } from "./options.ts";
import { allReadings, isAmbiguous, readingsOfType, staysText } from "./readings.ts";

const CHUNK_ROWS = 100_000;
const FEWEST_CHUNK_BYTES = 256 << 10;
const MOST_CHUNK_BYTES = 16 << 20;
/** A file up to this size takes less time to read than to hand to a worker. */
const MOST_INLINE_BYTES = 128 << 10;
const FEWEST_REPORTED_BYTES = 16 << 20;

function chunkBytesFor(file: DataFile, { dataStart, typicalRecordBytes }: Layout): number {
  const aim = Math.min(Math.max(CHUNK_ROWS * typicalRecordBytes, FEWEST_CHUNK_BYTES), MOST_CHUNK_BYTES);
  const dataBytes = Math.max(1, file.size - dataStart);
  return Math.ceil(dataBytes / Math.ceil(dataBytes / aim));
}

function readChunks(
  plan: ReadPlan,
  requests: readonly ChunkRequest[],
  job: Job,
  onItemDone?: (index: number) => void,
): Promise<(Chunk | null)[]> {
  const inline = plan.file.size <= MOST_INLINE_BYTES;
  return mapItems(job, readChunksTask, { plan, requests }, requests.length, { inline, onItemDone });
}

function progressReporter(file: DataFile, chunkBytes: number, job: Job): (() => void) | undefined {
  if (file.size < FEWEST_REPORTED_BYTES) return undefined;
  const total = Math.round(file.size / 1e6);
  let bytes = 0;
  return () => {
    bytes += chunkBytes;
    job.report({ activity: `reading ${file.name}`, done: Math.min(total, Math.round(bytes / 1e6)), total, unit: "MB" });
  };
}

/** Chunks that hold every record once: the first starts with the data, and each other where the one before it ends. */
async function readRecords(plan: ReadPlan, chunkBytes: number, job: Job): Promise<Chunk[]> {
  const { file, layout } = plan;
  const requests: ChunkRequest[] = [];
  for (let start = layout.dataStart; start < file.size; start += chunkBytes) {
    const border = start === layout.dataStart ? "known" : "unknown";
    requests.push({ start, limit: Math.min(start + chunkBytes, file.size), border });
  }
  const guesses = await readChunks(plan, requests, job, progressReporter(file, chunkBytes, job));

  // A chunk that starts wrong mostly falls into step and ends right, so all can be mended together.
  const retries = requests.flatMap(({ limit }, index) => {
    const start = guesses[index - 1]?.end ?? limit;
    return start < limit && start !== guesses[index]?.start ? [{ start, limit, border: "likely" as const, index }] : [];
  });
  const retried = await readChunks(plan, retries, job);
  const secondGuesses = new Map(retries.map(({ index }, retry) => [index, retried[retry]]));

  const chunks: Chunk[] = [];
  let start = layout.dataStart;
  for (const [index, { limit }] of requests.entries()) {
    if (start >= limit) continue;
    let chunk = [guesses[index], secondGuesses.get(index)].find((guess) => guess?.start === start);
    chunk ??= (await readChunks(plan, [{ start, limit, border: "known" }], job))[0] as Chunk;
    if (chunk.rows > 0) chunks.push(chunk);
    start = chunk.end;
  }
  return chunks;
}

const columnOf = (chunk: Chunk, column: number): ChunkColumn => chunk.columns[column] as ChunkColumn;

/** The first reading that may yet fit the whole column. It does fit once every chunk has it. */
function chooseReading(plan: ReadPlan, chunks: readonly Chunk[], column: number, job: Job): number {
  const parts = chunks.map((chunk) => columnOf(chunk, column));
  const widest = parts.reduce((reading, part) => Math.max(reading, part.reading), 0);
  if (parts.some((part) => part.reading !== widest)) return widest;
  const seen = parts.reduce((bits, part) => bits | part.seen, 0);
  const readings = plan.readings[column];
  const text = readings.length - 1;
  if (!isAmbiguous(readings[widest], seen)) return !plan.isDeclared && staysText(seen) ? text : widest;

  const subject = `the dates in column "${plan.layout.names[column]}" of file "${plan.file.name}"`;
  const problem = `${subject} could have the day or the month first`;
  const hint = "Set date_format to a pattern such as 'dd/MM/yyyy' or 'MM/dd/yyyy'.";
  if (plan.isDeclared) throw new SqlError(SqlState.invalidDatetimeFormat, problem, { hint });
  job.notify({ severity: "notice", message: `${problem}, so they stay text until date_format says which`, hint });
  return text;
}

/** Reads columns again until all chunks agree, and gives each column's reading. Readings only widen, so this ends. */
async function settleReadings(plan: ReadPlan, chunks: readonly Chunk[], job: Job): Promise<number[]> {
  for (;;) {
    const chosen = plan.readings.map((_, column) => chooseReading(plan, chunks, column, job));
    const stale = chunks.filter((chunk) => chosen.some((reading, column) => columnOf(chunk, column).reading < reading));
    if (stale.length === 0) return chosen;
    const requests = stale.map((chunk): ChunkRequest => {
      const firstReadings = chosen.map((reading, column) =>
        columnOf(chunk, column).reading < reading ? reading : null,
      );
      return { start: chunk.start, limit: chunk.limit, border: "known", firstReadings };
    });
    for (const [index, again] of (await readChunks(plan, requests, job)).entries()) {
      const { rows, columns } = stale[index];
      if (again?.rows !== rows) throw changedError(plan.file.name);
      for (const [column, part] of again.columns.entries()) if (part) columns[column] = part;
    }
  }
}

function announceGuesses({ file, layout, isDeclared }: ReadPlan, fields: readonly Field[], job: Job): void {
  if (layout.hasTitle) {
    job.notify({ severity: "notice", message: `skipped the title above the header of file "${file.name}"` });
  }
  for (const { name, type } of layout.doubtfulPoints.map((column) => fields[column])) {
    if (isDeclared || type.kind !== "double") continue;
    const message = `the points in column "${name}" of file "${file.name}" were read as decimal points`;
    job.notify({ severity: "notice", message, hint: "If they group thousands, declare the column as STRING." });
  }
}

/** `chunkBytes` overrides the size that suits the file's records. */
export async function readCsv(
  file: DataFile,
  options: CsvOptions,
  declared: readonly Field[] | undefined,
  job: Job,
  chunkBytes?: number,
): Promise<Table> {
  const threads = file.size <= MOST_INLINE_BYTES ? 0 : 1;
  const [layout] = await job.run(detectLayoutTask, { file, options, declared }, { threads });
  const all = allReadings(options);
  const inferred = options.infer_schema ? all : readingsOfType(STRING, all);
  const readings = declared?.map((field) => readingsOfType(field.type, all)) ?? layout.names.map(() => inferred);
  const plan = { file, layout, readings, isDeclared: declared !== undefined, nullValue: options.null_value };
  const chunks = await readRecords(plan, chunkBytes ?? chunkBytesFor(file, layout), job);
  const chosen = await settleReadings(plan, chunks, job);
  const fields = layout.names.map((name, column) => ({ name, type: { kind: readings[column][chosen[column]].kind } }));
  announceGuesses(plan, fields, job);
  return {
    fields,
    groups: chunks.map((chunk) => ({
      length: chunk.rows,
      columns: chosen.map((_, column) => columnOf(chunk, column).vector),
    })),
  };
}
