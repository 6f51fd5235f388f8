// Rows on disk, for as long as a statement runs. Nothing here outlasts the process, so V8's own serializer will do.
import { appendFileSync, closeSync, openSync, readSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { concat } from "../../columns/concat.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { allocateLocal } from "../../columns/memory.ts";
import { type RowGroup, sliceGroup } from "../../columns/table.ts";
import { fileError } from "../../io/data-file.ts";

/** A row group on disk, cut into a slice for each bucket. Both lists have one more entry than there are slices. */
export interface Piece {
  readonly path: string;
  readonly offsets: readonly number[];
  readonly starts: readonly number[];
  /** The keys of some of its rows, evenly spaced, and the numbers of those rows. */
  readonly sample?: { readonly keys: RowGroup; readonly rows: readonly number[] };
}

/** The slices at one index of many pieces. */
export interface Bucket {
  readonly pieces: readonly Piece[];
  readonly index: number;
  readonly rows: number;
  readonly bytes: number;
}

export function bucketOf(pieces: readonly Piece[], index: number): Bucket {
  const total = (list: (piece: Piece) => readonly number[]): number =>
    pieces.reduce((sum, piece) => sum + list(piece)[index + 1] - list(piece)[index], 0);
  return { pieces, index, rows: total(({ starts }) => starts), bytes: total(({ offsets }) => offsets) };
}

const SUBJECT = "of rows that do not fit in memory";

function joined(groups: readonly RowGroup[]): RowGroup {
  const length = groups.reduce((sum, group) => sum + group.length, 0);
  const column = (_: unknown, i: number) =>
    concat(
      groups.map(({ columns }) => columns[i]),
      allocateLocal,
    );
  return { length, columns: groups[0].columns.map(column) };
}

/** Gives the function that appends a group to the file at `path`, cut at the rows `starts`. */
export function pieceWriter(path: string): (group: RowGroup, starts: readonly number[]) => Piece {
  let size = 0;
  return (group, starts) => {
    const offsets = [size];
    const slices = starts.slice(1).map((end, i) => {
      // A slice of text is a view of all the group's bytes, until it is copied.
      const bytes = end > starts[i] ? serialize(joined([sliceGroup(group, starts[i], end)])) : Buffer.alloc(0);
      size += bytes.length;
      offsets.push(size);
      return bytes;
    });
    try {
      appendFileSync(path, slices.length === 1 ? slices[0] : Buffer.concat(slices));
    } catch (error) {
      throw fileError(SUBJECT, error, "write");
    }
    return { path, offsets, starts };
  };
}

/** The bucket's rows in the order in which they came, in groups of at least `fewestRows` but for the last. */
export function* readBucket({ pieces, index }: Bucket, fewestRows: number): Generator<RowGroup> {
  const descriptors = new Map<string, number>();
  const readSlice = ({ path, offsets }: Piece): RowGroup => {
    const bytes = Buffer.allocUnsafeSlow(offsets[index + 1] - offsets[index]);
    try {
      const descriptor = descriptors.get(path) ?? openSync(path, "r");
      descriptors.set(path, descriptor);
      if (readSync(descriptor, bytes, 0, bytes.length, offsets[index]) === bytes.length) return deserialize(bytes);
    } catch (error) {
      throw fileError(SUBJECT, error);
    }
    throw new SqlError(SqlState.ioError, `the file ${SUBJECT} has been cut short`);
  };
  try {
    let [waiting, rows]: [RowGroup[], number] = [[], 0];
    for (const piece of pieces.filter(({ starts }) => starts[index + 1] > starts[index])) {
      rows += waiting[waiting.push(readSlice(piece)) - 1].length;
      if (rows < fewestRows) continue;
      yield waiting.length === 1 ? waiting[0] : joined(waiting);
      [waiting, rows] = [[], 0];
    }
    if (rows > 0) yield joined(waiting);
  } finally {
    for (const descriptor of descriptors.values()) closeSync(descriptor);
  }
}
