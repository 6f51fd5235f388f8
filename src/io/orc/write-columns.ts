// A stripe is indexed in stretches of rows. Every run ends where a stretch does, so a reader can start at any of them.
import { dayOf, MICROS_PER_SECOND, timeOfDay } from "../../columns/calendar.ts";
import { gather, rowsWhere } from "../../columns/gather.ts";
import type { DecimalType } from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import {
  type BoolVector,
  bytesVector,
  type Int128Vector,
  type ListVector,
  type NumberVector,
  readInt128,
  type StructVector,
  slice,
  type TextVector,
  type Vector,
} from "../../columns/vector.ts";
import { Encoding, StreamKind } from "./messages.ts";
import {
  bitStream,
  type Cuts,
  type EncodedValues,
  eachStretch,
  integerStream,
  lengthStream,
  type OutputStream,
  plainStream,
  runStream,
} from "./output-stream.ts";
import { EPOCH_SECOND, isStoredLate } from "./read-times.ts";
import type { Column } from "./schema.ts";
import type { Summary } from "./statistics.ts";
import { quartersOf } from "./wide.ts";
import { writeByteRuns } from "./write-runs.ts";
import { encodeText } from "./write-text.ts";

export interface EncodedColumn extends Omit<EncodedValues, "summaries"> {
  readonly column: Column;
  /** By stretch. */
  readonly summaries: readonly Summary[];
}

type ExactVector = NumberVector | Int128Vector;

const exactAt = (vector: ExactVector, row: number): Exact =>
  vector.encoding === "int128" ? readInt128(vector.values, row) : vector.values[row];

const doublesOf = ({ values }: NumberVector): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

/** NaN is in the sum alone, which is where readers look for it. */
function summarizeNumbers(values: Float64Array): Partial<Summary> {
  let min = Infinity;
  let max = -Infinity;
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
    sum += values[i];
  }
  if (min <= max) return { min, max, sum };
  return values.length > 0 ? { min: NaN, max: NaN, sum } : { sum };
}

function summarizeWide(words: BigInt64Array): Partial<Summary> {
  const quarters = quartersOf(words);
  const isBelow = (a: number, b: number): boolean => {
    let i = 3;
    while (i > 0 && quarters[4 * a + i] === quarters[4 * b + i]) i--;
    return i === 3 ? quarters[4 * a + 3] < quarters[4 * b + 3] : quarters[4 * a + i] >>> 0 < quarters[4 * b + i] >>> 0;
  };
  let least = 0;
  let greatest = 0;
  for (let row = 1; row < words.length / 2; row++) {
    if (isBelow(row, least)) least = row;
    else if (isBelow(greatest, row)) greatest = row;
  }
  return words.length > 0 ? { min: readInt128(words, least), max: readInt128(words, greatest) } : {};
}

function summarize(vector: ExactVector, cuts: Cuts): Partial<Summary>[] {
  return eachStretch(cuts, (start, end) => {
    const stretch = slice(vector, start, end) as ExactVector;
    return stretch.encoding === "int128" ? summarizeWide(stretch.values) : summarizeNumbers(doublesOf(stretch));
  });
}

/** The digits, and in the lowest three bits one less than the number of zeros that were taken off their end. */
function packNanos(micros: number): number {
  if (micros === 0) return 0;
  let digits = micros;
  let zeros = 3;
  for (; digits % 10 === 0; zeros++) digits /= 10;
  return 8 * digits + zeros - 1;
}

function timestampStreams(vector: ExactVector, cuts: Cuts): OutputStream[] {
  const [seconds, fractions] = [new Float64Array(vector.length), new Float64Array(vector.length)];
  for (let row = 0; row < vector.length; row++) {
    const value = exactAt(vector, row);
    const time = timeOfDay(value);
    let micros = time % MICROS_PER_SECOND;
    let second = dayOf(value) * 86_400 + (time - micros) / MICROS_PER_SECOND;
    if (isStoredLate(second, 1000 * micros)) {
      second++;
      // Readers would not take that second off again at 0, so the fraction counts back from it, as Arrow's does.
      if (second === 0) micros -= MICROS_PER_SECOND;
    }
    seconds[row] = second - EPOCH_SECOND;
    fractions[row] = packNanos(micros);
  }
  return [
    integerStream(StreamKind.data, seconds, cuts, "signed"),
    integerStream(StreamKind.secondary, fractions, cuts, "unsigned"),
  ];
}

function numberStreams({ kind, type }: Column, vector: ExactVector, cuts: Cuts): OutputStream[] {
  if (kind === "timestamp" || kind === "instant") return timestampStreams(vector, cuts);
  if (kind === "decimal") {
    const digits = plainStream(StreamKind.data, cuts, (sink, start, end) => {
      if (vector.encoding === "int128") {
        const quarters = quartersOf(vector.values);
        for (let row = start; row < end; row++) sink.wideVarint(quarters, row);
      } else for (let row = start; row < end; row++) sink.signedVarint(vector.values[row]);
    });
    const scales = new Float64Array(vector.length).fill((type as DecimalType).scale);
    return [digits, integerStream(StreamKind.secondary, scales, cuts, "signed")];
  }
  if (vector.encoding === "int128") return [integerStream(StreamKind.data, vector.values, cuts, "signed")];
  if (kind === "boolean") return [bitStream(StreamKind.data, (vector as BoolVector).values, 1, cuts)];
  if (kind === "byte") {
    const bytes = new Uint8Array(vector.values);
    return [runStream(StreamKind.data, cuts, (sink, start, end) => writeByteRuns(sink, bytes.subarray(start, end)))];
  }
  if (kind !== "float" && kind !== "double") return [integerStream(StreamKind.data, doublesOf(vector), cuts, "signed")];
  const floats = kind === "float" ? new Float32Array(vector.values) : vector.values;
  const bytes = new Uint8Array(floats.buffer, floats.byteOffset, floats.byteLength);
  const marks = eachStretch(cuts, (start) => [start * floats.BYTES_PER_ELEMENT]);
  return [{ kind: StreamKind.data, bytes, marks }];
}

/** The same cuts among the rows that are not NULL. */
function withoutNulls(cuts: Cuts, nulls: Uint8Array): Cuts {
  let count = 0;
  const ends = eachStretch(cuts, (start, end) => {
    for (let row = start; row < end; row++) count += 1 - nulls[row];
    return count;
  });
  return [0, ...ends];
}

/** Stands for the values of a column of bare NULLs, which is written as text. */
const NO_TEXT = bytesVector("utf8", new Int32Array(1), new Uint8Array(0));

const WITHOUT_INTEGER_RUNS = new Set<Column["kind"]>(["boolean", "byte", "float", "double"]);

/** Encodes the column and those below it, and gives each to `emit` in pre-order. */
export function encodeColumn(column: Column, vector: Vector, rows: Cuts, emit: (done: EncodedColumn) => void): void {
  const nulls = vector.nulls?.includes(1) ? vector.nulls : null;
  const values = nulls ? gather(vector, rowsWhere(nulls, 0)) : vector;
  const cuts = nulls ? withoutNulls(rows, nulls) : rows;
  const emitOwn = ({ streams, encoding, summaries = [] }: EncodedValues): void =>
    emit({
      column,
      encoding,
      streams: nulls ? [bitStream(StreamKind.present, nulls, 0, rows), ...streams] : streams,
      summaries: eachStretch(cuts, (start, end, i) => ({
        ...summaries[i],
        count: end - start,
        hasNull: end - start < rows[i + 1] - rows[i],
      })),
    });
  const encodeChildren = (vectors: readonly Vector[], at: Cuts): void => {
    for (const [i, child] of column.children.entries()) encodeColumn(child, vectors[i], at, emit);
  };

  if (column.kind === "struct") {
    emitOwn({ streams: [], encoding: { kind: Encoding.direct } });
    encodeChildren((values as StructVector).fields, cuts);
  } else if (column.kind === "list" || column.kind === "map") {
    const { offsets, items, length } = values as ListVector;
    emitOwn({ streams: [lengthStream(offsets, cuts)], encoding: { kind: Encoding.directV2 } });
    const used = slice(items, offsets[0], offsets[length]);
    const itemCuts = cuts.map((row) => offsets[row] - offsets[0]);
    encodeChildren(column.kind === "map" ? (used as StructVector).fields : [used], itemCuts);
  } else if (column.kind === "string" || column.kind === "binary") {
    emitOwn(encodeText(values.length > 0 ? (values as TextVector) : NO_TEXT, cuts));
  } else {
    emitOwn({
      streams: numberStreams(column, values as ExactVector, cuts),
      encoding: { kind: WITHOUT_INTEGER_RUNS.has(column.kind) ? Encoding.direct : Encoding.directV2 },
      summaries: summarize(values as ExactVector, cuts),
    });
  }
}
