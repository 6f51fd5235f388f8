// Each chunk finds the narrowest readings for its own values. Here they are widened until all chunks agree.
import { SqlError, SqlState } from "../../columns/errors.ts";
import { isInteger } from "../../columns/types.ts";
import * as Saw from "../../kernels/assembly/csv/protocol.ts";
import type { Job } from "../../runtime/job.ts";
import { changedError, type DataFile } from "../data-file.ts";
import type { Chunk, ChunkColumn, ChunkRequest, ReadPlan } from "./chunk.ts";
import { type ChunkedFile, readChunks } from "./chunking.ts";
import { type Notation, PLAIN, type Reading, typeOfReading } from "./readings.ts";

/** The columns of one name, in all the files. */
export interface SharedColumn {
  readonly name: string;
  /** That of the first file that has it. */
  readonly plan: ReadPlan;
  readonly readings: readonly Reading[];
  readonly places: { readonly file: DataFile; readonly chunk: Chunk; readonly index: number }[];
  chosen: number;
}

/** By name, in lower case. */
export type SharedColumns = ReadonlyMap<string, SharedColumn>;

export const partsOf = ({ places }: SharedColumn): ChunkColumn[] =>
  places.map(({ chunk, index }) => chunk.columns[index] as ChunkColumn);

const seenIn = (column: SharedColumn): number => partsOf(column).reduce((bits, { seen }) => bits | seen, 0);

const notationOf = (reading: Reading): Notation => ("notation" in reading && reading.notation) || PLAIN;

export function shareColumns(files: readonly ChunkedFile[]): SharedColumns {
  const columns = new Map<string, SharedColumn>();
  for (const { plan, chunks } of files) {
    for (const [index, name] of plan.layout.names.entries()) {
      if (name === null) continue;
      const column = columns.get(name.toLowerCase()) ?? {
        name,
        plan,
        readings: plan.readings[index],
        places: [],
        chosen: 0,
      };
      columns.set(name.toLowerCase(), column);
      for (const chunk of chunks) if (chunk.rows > 0) column.places.push({ file: plan.file, chunk, index });
    }
  }
  return columns;
}

/**
 * Whether a column that fits a narrower reading is text all the same: it has no value to go by, or it has empty
 * strings. Where every value is quoted, though, `""` is merely how the writer puts a missing one.
 */
const staysText = (seen: number): boolean =>
  (seen & Saw.SAW_VALUE) === 0 || ((seen & Saw.SAW_EMPTY_STRING) !== 0 && (seen & Saw.SAW_UNQUOTED_VALUE) !== 0);

/** Moves on to the first reading that may yet fit the whole column. It does fit once every chunk has it. */
function widen(column: SharedColumn): void {
  const parts = partsOf(column);
  column.chosen = parts.reduce((widest, { reading }) => Math.max(widest, reading), column.chosen);
  const isAgreed = parts.every(({ reading }) => reading === column.chosen);
  if (isAgreed && !column.plan.isDeclared && staysText(seenIn(column))) column.chosen = column.readings.length - 1;
}

/** Reads columns again until all chunks agree. Readings only widen, so this ends. */
async function agree(files: readonly ChunkedFile[], columns: SharedColumns, job: Job): Promise<void> {
  for (;;) {
    for (const column of columns.values()) widen(column);
    const stale: [Chunk, ChunkRequest][] = [];
    for (const { plan, chunks } of files) {
      const shared = plan.layout.names.map((name) => (name === null ? undefined : columns.get(name.toLowerCase())));
      for (const chunk of chunks.filter(({ rows }) => rows > 0)) {
        const firstReadings = shared.map((column, index) => {
          if (!column || chunk.columns[index]?.reading === column.chosen) return null;
          // Text always fits, so it is read only for its values.
          return plan.keepsRows || column.readings[column.chosen].kind !== "string" ? column.chosen : null;
        });
        if (firstReadings.some((reading) => reading !== null))
          stale.push([chunk, { plan, start: chunk.start, limit: chunk.limit, border: "known", firstReadings }]);
      }
    }
    if (stale.length === 0) return;
    const requests = stale.map(([, request]) => request);
    for (const [index, again] of (await readChunks(requests, job)).entries()) {
      const [{ rows, columns: parts }, { plan }] = stale[index];
      if (again?.rows !== rows) throw changedError(plan.file.name);
      for (const [column, part] of again.columns.entries()) if (part) parts[column] = part;
    }
  }
}

const subjectOf = ({ name, plan }: SharedColumn): string => `column "${name}" of file "${plan.file.name}"`;

/** Leaves the column as text with a notice, or fails if its type is declared. */
function giveUp(column: SharedColumn, problem: string, option: string, hint: string, job: Job): void {
  const code = option === "date_format" ? SqlState.invalidDatetimeFormat : SqlState.invalidTextRepresentation;
  if (column.plan.isDeclared) throw new SqlError(code, problem, { hint });
  job.notify({ severity: "notice", message: `${problem}, so they stay text until ${option} says which`, hint });
  column.chosen = column.readings.length - 1;
}

function resolveDates(column: SharedColumn, job: Job): void {
  const reading = column.readings[column.chosen];
  const seen = seenIn(column);
  if (!("guess" in reading) || !reading.guess || !(seen & Saw.SAW_VALUE)) return;
  const { guess } = reading;
  const subject = `the dates in ${subjectOf(column)}`;
  const isSettled = (seen & Saw.SAW_DAY_ABOVE_12) !== 0;
  if (guess === "monthFirst") {
    if (isSettled || !(seen & Saw.SAW_DAY_UNLIKE_MONTH)) return;
    const hint = "Set date_format to a pattern such as 'dd/MM/yyyy' or 'MM/dd/yyyy'.";
    giveUp(column, `${subject} could have the day or the month first`, "date_format", hint, job);
  } else if (guess === "yearLast" || (guess === "monthFirstAndCentury" && !isSettled)) {
    const hint = "Set date_format to a pattern such as 'dd/MM/yy' or 'yy/MM/dd'.";
    giveUp(column, `${subject} could have the day, the month and the year in several orders`, "date_format", hint, job);
  } else {
    const message = `${subject} were read as ${reading.pattern.text}, with years from 1969 to 2068`;
    job.notify({ severity: "notice", message, hint: "The option date_format sets another pattern." });
  }
}

/** The decimal mark that the columns without a doubt have, if they all have the same. */
function commonDecimalMark(columns: SharedColumns): string | undefined {
  const marks = new Set<string>();
  for (const column of columns.values()) {
    const reading = column.readings[column.chosen];
    const { decimal, thousands } = notationOf(reading);
    const isFraction = reading.kind === "double" || reading.kind === "decimal";
    if (thousands === "," || thousands === "." || (isFraction && seenIn(column) & Saw.SAW_SURE_DECIMAL))
      marks.add(decimal);
  }
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** A column of values such as `1.234` or `1,234` alone cannot tell what its mark means, but its neighbours may. */
function resolveNumbers(column: SharedColumn, commonMark: string | undefined, job: Job): void {
  const { options, layout, isDeclared } = column.plan;
  const reading = column.readings[column.chosen];
  const { decimal: mark, thousands } = notationOf(reading);
  const seen = seenIn(column);
  if (options.thousands !== null || reading.kind === "string") return;
  const subject = `the ${mark === "," ? "commas" : "points"} in ${subjectOf(column)}`;
  const hint = "Set the option decimal or thousands to ',' or '.'.";
  if (thousands !== "") {
    if (isDeclared || !isInteger(typeOfReading(reading)) || seen & Saw.SAW_AMOUNT) return;
    const problem = `the values in ${subjectOf(column)} could be codes or numbers with grouped digits`;
    giveUp(column, problem, "thousands", `If they are numbers, set the option thousands to "${thousands}".`, job);
    return;
  }
  if (options.decimal !== null || seen & Saw.SAW_SURE_DECIMAL || !(seen & Saw.SAW_DOUBTFUL_DECIMAL)) return;
  // Where commas separate fields, points are decimal.
  if (mark === "." && (commonMark === "." || layout.dialect.separator === ",")) return;
  const tell = (meaning: string): void =>
    job.notify({ severity: "notice", message: `${subject} were read as ${meaning}`, hint });
  const grouped = column.readings.findIndex((each) => notationOf(each).thousands === mark);
  if (commonMark === mark) tell("decimal commas, like those of other columns");
  else if (commonMark !== undefined && grouped >= 0) {
    column.chosen = grouped;
    tell(`thousands separators, since other columns have "${commonMark}" for the decimal mark`);
  } else if (mark === ",")
    giveUp(column, `${subject} could mark decimals or thousands`, "decimal or thousands", hint, job);
  else if (!isDeclared || commonMark) tell("decimal points, but could mark thousands");
}

export async function settleReadings(files: readonly ChunkedFile[], columns: SharedColumns, job: Job): Promise<void> {
  await agree(files, columns, job);
  const commonMark = commonDecimalMark(columns);
  for (const column of columns.values()) {
    resolveDates(column, job);
    resolveNumbers(column, commonMark, job);
  }
  await agree(files, columns, job);
}
