import type { RowGroup } from "../../../columns/table.ts";
import type { Vector } from "../../../columns/vector.ts";
import type { DataFile } from "../../data-file.ts";
import type { ReadContext } from "../../format.ts";
import { Damage, naming, Unreadable } from "../faults.ts";
import { assemble } from "./assemble.ts";
import { type ChunkBytes, type Extent, openChunks } from "./chunk-bytes.ts";
import { ChunkReader, checkEntries, type Entries } from "./chunk-reader.ts";
import { type Column, leavesOf } from "./schema.ts";
import { type ChunkContext, Workspace } from "./workspace.ts";

export interface Chunk extends Extent {
  readonly codec: number;
  readonly entries: number;
  readonly expandedBytes: number;
}

/** Why a chunk cannot be read. It completes "it uses ...". */
export type Obstacle = string;

export interface RowGroupSpec {
  readonly file: DataFile;
  /** All the file's. Its row groups share them. */
  readonly columns: readonly Column[];
  readonly rows: number;
  /** By leaf. */
  readonly chunks: readonly (Chunk | Obstacle)[];
}

/** So few that a group's vectors are still in the processor's cache when the query reads them. */
const MOST_GROUP_ROWS = 1 << 13;
const USUAL_GROUP_BYTES = 32 << 20;

/** Fewer if they are large, as with images or embeddings. */
function rowsPerGroup(rows: number, chunks: readonly Chunk[]): number {
  const bytes = chunks.reduce((sum, { entries, expandedBytes }) => sum + Math.max(8 * entries, expandedBytes), 0);
  return Math.min(MOST_GROUP_ROWS, Math.ceil((rows * USUAL_GROUP_BYTES) / bytes));
}

function readable(chunk: Chunk | Obstacle, rows: number): Chunk {
  if (typeof chunk === "string") throw new Unreadable(chunk);
  checkEntries(chunk.entries / rows);
  return chunk;
}

function* readGroups(spec: RowGroupSpec, indexes: readonly number[], context: ChunkContext): Generator<RowGroup> {
  const { file, rows } = spec;
  const wanted = indexes.map((index) => {
    const { name, node } = spec.columns[index];
    const leaves = leavesOf(node);
    const chunks = naming(file, name, () => leaves.map((leaf) => readable(spec.chunks[leaf.index], rows)));
    return { name, node, leaves, chunks };
  });
  const allChunks = wanted.flatMap(({ chunks }) => chunks);
  const bytes = openChunks(file, allChunks, context.workspace);

  const columnReaders = wanted.map(({ name, node, leaves, chunks }) => {
    const readers = chunks.map(
      (chunk, i) => new ChunkReader(leaves[i], bytes.get(chunk) as ChunkBytes, chunk, context),
    );
    return (length: number, isLast: boolean): Vector =>
      naming(file, name, () => {
        const entries = readers.map((reader) => reader.read(length));
        if (isLast && !readers.every(({ isAtEnd }) => isAtEnd))
          throw new Damage("a chunk has more rows than its row group");
        return assemble(node, ({ index }): Entries => entries[index - leaves[0].index], context.transient);
      });
  });

  const step = rowsPerGroup(rows, allChunks);
  for (let left = rows; left > 0; left -= step) {
    context.checkCancelled();
    const length = Math.min(left, step);
    yield { length, columns: columnReaders.map((read) => read(length, length === left)) };
  }
}

export function* readRowGroup(
  spec: RowGroupSpec,
  indexes: readonly number[],
  context: ReadContext,
): Generator<RowGroup> {
  const { allocator, transient = allocator, checkCancelled } = context;
  const workspace = new Workspace();
  try {
    yield* readGroups(spec, indexes, { allocator, transient, checkCancelled, workspace });
  } finally {
    workspace.close();
  }
}
