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
  finish(): void;
}

/** Passes a finished row group on to the main thread. */
export type Emit = (group: RowGroup) => void;

/** Feeds row groups to `push` a batch at a time, each in scratch memory of its own. */
export function pushGroups(
  groups: readonly RowGroup[],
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
