import { share } from "../columns/memory.ts";
import type { OptionDeclarations, OptionValues } from "../columns/options.ts";
import { concatGroups, ROW_GROUP_ROWS, type RowGroup } from "../columns/table.ts";
import type { Vector } from "../columns/vector.ts";
import type { Job } from "../runtime/job.ts";
import type { Task } from "../runtime/task.ts";
import type { Append } from "./drafts.ts";
import type { Output, Piece, PlacedPiece } from "./format.ts";
import { codecOf, loadCodec } from "./formats.ts";

export interface FileOutput extends Output<OptionValues<OptionDeclarations>> {
  readonly format: string;
}

/** A piece ends early once its text and lists reach this size. */
const LARGEST_PIECE_BYTES = 64 << 20;

export const encodePieceTask: Task<
  { output: FileOutput; groups: readonly RowGroup[]; index: number },
  Piece<unknown>
> = {
  name: "io.encode",
  load: ({ output }) => loadCodec(output.format),
  run({ output, groups, index }, { checkCancelled }) {
    const group = concatGroups(
      output.fields.map(({ type }) => type),
      groups,
    );
    const { bytes, summary } = codecOf(output.format).writer.encode(output, group, index, checkCancelled);
    return { bytes: share(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)), summary };
  },
};

export const encodeFooterTask: Task<
  { output: FileOutput; pieces: readonly PlacedPiece<unknown>[]; offset: number },
  Uint8Array
> = {
  name: "io.footer",
  load: ({ output }) => loadCodec(output.format),
  run: ({ output, pieces, offset }) =>
    codecOf(output.format).writer.footer(output, pieces as PlacedPiece<never>[], offset),
};

function variableBytes(vector: Vector): number {
  if (vector.encoding === "dictionary")
    return (vector.length * variableBytes(vector.dictionary)) / Math.max(1, vector.dictionary.length);
  return "offsets" in vector ? vector.offsets[vector.length] - vector.offsets[0] : 0;
}

/** Gathers small groups, so that the file's own groups are large enough to be read well. */
async function* inPieces(groups: AsyncIterable<RowGroup>): AsyncGenerator<{ groups: RowGroup[]; rows: number }> {
  let [piece, bytes] = [{ groups: [] as RowGroup[], rows: 0 }, 0];
  for await (const group of groups) {
    if (piece.rows > 0 && (piece.rows + group.length > ROW_GROUP_ROWS || bytes > LARGEST_PIECE_BYTES)) {
      yield piece;
      [piece, bytes] = [{ groups: [], rows: 0 }, 0];
    }
    piece.groups.push(group);
    piece.rows += group.length;
    for (const column of group.columns) bytes += variableBytes(column);
  }
  if (piece.rows > 0) yield piece;
}

/** Encodes a piece on each thread at a time, and appends them in order. Gives the number of rows. */
export async function encodeFile(
  output: FileOutput,
  rows: AsyncIterable<RowGroup>,
  append: Append,
  job: Job,
): Promise<number> {
  const header = (await loadCodec(output.format)).writer.header(output);
  await append(header);
  const pending: { rows: number; encoding: Promise<Piece<unknown>[]> }[] = [];
  const pieces: PlacedPiece<unknown>[] = [];
  let [offset, count] = [header.length, 0];
  const appendOldest = async (): Promise<void> => {
    const oldest = pending.shift() as (typeof pending)[number];
    const [{ bytes, summary }] = await oldest.encoding;
    await append(bytes);
    pieces.push({ offset, length: bytes.length, rows: oldest.rows, summary });
    offset += bytes.length;
    count += oldest.rows;
    job.report({ activity: "writing", done: count, total: 0, unit: "rows" });
  };
  for await (const piece of inPieces(rows)) {
    if (pending.length >= job.threads) await appendOldest();
    const encoding = job.run(encodePieceTask, { output, groups: piece.groups, index: pieces.length + pending.length });
    // Its failure is raised in its turn, unless an earlier one comes first.
    encoding.catch(() => {});
    pending.push({ rows: piece.rows, encoding });
  }
  while (pending.length > 0) await appendOldest();
  const [footer] = await job.run(encodeFooterTask, { output, pieces, offset });
  await append(footer);
  return count;
}
