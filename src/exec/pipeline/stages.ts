import { Batch } from "../../columns/batch.ts";
import { withScratch } from "../../columns/memory.ts";
import { type RowGroup, sliceGroup } from "../../columns/table.ts";

/** Takes the next batch, which is never empty, and gives false once it wants no more. */
export type Push = (batch: Batch) => boolean;

/** What the operators of one thread's pipeline share. */
export interface PipelineState {
  readonly batchRows: number;
  readonly thread: number;
  checkCancelled(): void;
  /** The place in its source of the current batch's first row. */
  sourceRow: number;
}

/** The end of a pipeline. Each morsel has a sink of its own, so that no result shows which thread had which. */
export interface Sink {
  push: Push;
  /** It emits at most one more group. */
  finish(): void;
}

/** Passes a finished row group on to the main thread. */
export type Emit = (group: RowGroup) => void;

/** Rows that lie in one row group. */
export interface Stretch {
  /** The place of its first row in the source. */
  readonly start: number;
  readonly length: number;
  /** Its rows `from` to `to`. */
  batch(from: number, to: number): Batch;
}

export function stretchOf(group: RowGroup, offset: number, length: number, start: number): Stretch {
  return {
    start,
    length,
    batch: (from, to) => Batch.of(to - from, sliceGroup(group, offset + from, offset + to).columns),
  };
}

/** Gives false once no more rows are wanted. */
export function pushStretch({ start, length, batch }: Stretch, push: Push, state: PipelineState): boolean {
  const { batchRows } = state;
  for (let from = 0; from < length; from += batchRows) {
    state.checkCancelled();
    state.sourceRow = start + from;
    if (!withScratch(() => push(batch(from, Math.min(from + batchRows, length))))) return false;
  }
  return true;
}

/** Feeds row groups to `push` a batch at a time, each in scratch memory of its own. */
export function pushGroups(
  groups: Iterable<RowGroup>,
  state: Pick<PipelineState, "batchRows" | "checkCancelled">,
  push: (batch: Batch) => void,
): void {
  for (const group of groups) {
    for (let start = 0; start < group.length; start += state.batchRows) {
      state.checkCancelled();
      const { length, columns } = sliceGroup(group, start, Math.min(start + state.batchRows, group.length));
      withScratch(() => push(Batch.of(length, columns)));
    }
  }
}
