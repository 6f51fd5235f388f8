import { ByteSink } from "./byte-sink.ts";
import { StreamKind } from "./messages.ts";
import type { Summary } from "./statistics.ts";
import { writeByteRuns, writeIntegerRuns } from "./write-runs.ts";

/** Where each stretch of a column's values starts, and where the last one ends. */
export type Cuts = readonly number[];

/** Before compression. */
export interface OutputStream {
  readonly kind: number;
  readonly bytes: Uint8Array;
  /** By stretch: its first byte, and then the values and bits to skip. A dictionary's streams have none. */
  readonly marks?: readonly (readonly number[])[];
}

export interface EncodedValues {
  /** In the order in which the index lists their positions. */
  readonly streams: readonly OutputStream[];
  readonly encoding: { readonly kind: number; readonly dictionarySize?: number };
  /** By stretch. */
  readonly summaries?: readonly Partial<Summary>[];
}

type WriteStretch = (sink: ByteSink, start: number, end: number) => void;

export function eachStretch<T>(cuts: Cuts, action: (start: number, end: number, index: number) => T): T[] {
  return cuts.slice(1).map((end, index) => action(cuts[index], end, index));
}

export function plainStream(kind: number, cuts: Cuts, write: WriteStretch): Required<OutputStream> {
  const sink = new ByteSink();
  const marks = eachStretch(cuts, (start, end) => {
    const mark = [sink.length];
    write(sink, start, end);
    return mark;
  });
  return { kind, bytes: sink.finish(), marks };
}

export function runStream(kind: number, cuts: Cuts, write: WriteStretch): Required<OutputStream> {
  const stream = plainStream(kind, cuts, write);
  return { ...stream, marks: stream.marks.map(([offset]) => [offset, 0]) };
}

export function integerStream(
  kind: number,
  values: Float64Array | BigInt64Array,
  cuts: Cuts,
  sign: "signed" | "unsigned",
): OutputStream {
  const stride = values instanceof Float64Array ? 1 : 2;
  return runStream(kind, cuts, (sink, start, end) =>
    writeIntegerRuns(sink, values.subarray(stride * start, stride * end), sign === "signed"),
  );
}

export function lengthStream(offsets: Int32Array, cuts: Cuts): OutputStream {
  const lengths = new Float64Array(offsets.length - 1);
  for (let i = 0; i < lengths.length; i++) lengths[i] = offsets[i + 1] - offsets[i];
  return integerStream(StreamKind.length, lengths, cuts, "unsigned");
}

/** A bit for each flag, which is set where the flag is `wanted`. A stretch may start within a byte. */
export function bitStream(kind: number, flags: Uint8Array, wanted: 0 | 1, cuts: Cuts): OutputStream {
  const packed = new Uint8Array(Math.ceil(flags.length / 8));
  const flip = 1 - wanted;
  for (let i = 0; i < flags.length; i++) packed[i >> 3] |= (flags[i] ^ flip) << (7 - (i & 7));
  const byteCuts = [...eachStretch(cuts, (start) => start >> 3), packed.length];
  const stream = runStream(kind, byteCuts, (sink, start, end) => writeByteRuns(sink, packed.subarray(start, end)));
  return { ...stream, marks: stream.marks.map((mark, i) => [...mark, cuts[i] & 7]) };
}
