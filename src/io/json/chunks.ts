// The work on one chunk of a file, which threads do side by side.
import { type Allocator, allocate, allocateLocal } from "../../columns/memory.ts";
import { countRows, type RowGroup } from "../../columns/table.ts";
import { type Field, NULL } from "../../columns/types.ts";
import { changedError } from "../data-file.ts";
import type { Columns } from "./build.ts";
import { guessStart, type Layout } from "./framing.ts";
import type { JsonOptions } from "./options.ts";
import { type Fault, type Records, readRecords, type Stretch } from "./records.ts";
import { buildRows, countLeaves, describeMisfit, widenedColumns } from "./rows.ts";
import { fieldsOf, type Shape, Shaper } from "./shape.ts";

export { layoutOf, placeOf } from "./framing.ts";

export interface Chunk extends Stretch, Layout {
  /** Whether `start` is only where to look for a record. */
  readonly isGuess: boolean;
}

export interface Survey {
  readonly options: JsonOptions;
  readonly declared?: readonly Field[];
  readonly keepsRows: boolean;
}

/** Rows in the types that suit their own chunk. */
export interface Kept {
  readonly fields: readonly Field[];
  readonly groups: readonly RowGroup[];
}

export interface Findings extends Omit<Records, "tape" | "tokens"> {
  /** Where its first record was taken to start. */
  readonly start: number;
  readonly rows: number;
  /** How many records have a value that does not fit its declared type, and the first such value. */
  readonly unfit: { count: number; first?: Fault };
  readonly shape?: Shape;
  /** The indexes of the declared columns that some record has. */
  readonly present: readonly number[];
  readonly kept?: Kept;
}

/** Rows whose columns are mostly absent would take far more room than their text, so they stay in the file. */
const MOST_KEPT_CELLS_PER_BYTE = 8;

type Found = Pick<Findings, "rows" | "unfit" | "shape" | "present" | "kept">;

function inferRows(records: Records, { options, keepsRows }: Survey, checkCancelled: () => void): Found {
  const { tape, tokens } = records;
  const shaper = new Shaper(options);
  shaper.addRecords(tape, tokens);
  const found = { rows: tokens.length, unfit: { count: 0 }, shape: shaper.root, present: [] };
  if (!keepsRows) return found;
  const fields = fieldsOf(shaper.root, options, NULL);
  if (tokens.length * countLeaves(fields.map(({ type }) => type)) > MOST_KEPT_CELLS_PER_BYTE * tape.bytes.length)
    return found;
  const rows = buildRows(records, { fields, isDeclared: false, options }, allocate, checkCancelled);
  return { ...found, kept: { fields, groups: Array.from(rows, ({ group }) => group) } };
}

function checkRows(
  records: Records,
  start: number,
  fields: readonly Field[],
  { options, keepsRows }: Survey,
  checkCancelled: () => void,
): Found {
  const unfit: Findings["unfit"] = { count: 0 };
  const present = new Set<number>();
  const groups: RowGroup[] = [];
  for (const rows of buildRows(
    records,
    { fields, isDeclared: true, options },
    keepsRows ? allocate : allocateLocal,
    checkCancelled,
  )) {
    groups.push(keepsRows ? rows.group : { ...rows.group, columns: [] });
    for (const [index, isPresent] of rows.present.entries()) if (isPresent) present.add(index);
    unfit.count += rows.unfit;
    if (!rows.misfit) continue;
    const offset = start + records.tape.start(rows.misfit.token);
    unfit.first ??= { ...describeMisfit(records.tape, rows.misfit), offset, isPassable: true };
  }
  return { rows: countRows(groups), unfit, present: [...present], kept: keepsRows ? { fields, groups } : undefined };
}

/** Null if no record seems to start in the chunk. A fault is given back, since it may come from a wrong guess. */
export function surveyChunk(chunk: Chunk, survey: Survey, checkCancelled: () => void): Findings | null {
  const start = chunk.isGuess ? guessStart(chunk.file, chunk, chunk.start, chunk.end) : chunk.start;
  if (start === undefined) return null;
  const records = readRecords({ ...chunk, start }, survey.options, checkCancelled);
  const { tape, tokens: _, ...outcome } = records;
  const { declared } = survey;
  const found = declared
    ? checkRows(records, start, declared, survey, checkCancelled)
    : inferRows(records, survey, checkCancelled);
  tape.release();
  return { ...outcome, ...found, start };
}

/** A stretch that has been surveyed. */
export interface Spec {
  readonly stretch: Stretch;
  readonly columns: Columns;
  /** Whether no record is malformed or has a misfit. Otherwise its rows depend on all the columns. */
  readonly isSound: boolean;
}

export function* readStretch(
  { stretch, columns, isSound }: Spec,
  wanted: readonly number[],
  allocator: Allocator,
  checkCancelled: () => void,
): Generator<RowGroup> {
  const fields = isSound ? wanted.map((index) => columns.fields[index]) : columns.fields;
  const needed = isSound && !stretch.holdsValues ? new Set(fields.map(({ name }) => name.toLowerCase())) : undefined;
  const records = readRecords({ ...stretch, columns: needed }, columns.options, checkCancelled);
  if (records.failure) throw changedError(stretch.file.name);
  for (const { group } of buildRows(records, { ...columns, fields }, allocator, checkCancelled))
    yield isSound ? group : { ...group, columns: wanted.map((index) => group.columns[index]) };
  records.tape.release();
}

/** The rows of a chunk in the types of the whole table. */
export function settleChunk({ spec, kept }: { spec: Spec; kept: Kept }, checkCancelled: () => void): RowGroup[] {
  const { fields } = spec.columns;
  const groups: RowGroup[] = [];
  for (const group of kept.groups) {
    const columns = widenedColumns(group, kept.fields, fields);
    if (!columns) return [...readStretch(spec, [...fields.keys()], allocate, checkCancelled)];
    groups.push({ length: group.length, columns });
  }
  return groups;
}
