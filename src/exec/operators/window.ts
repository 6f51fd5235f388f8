import { Batch } from "../../columns/batch.ts";
import { concat } from "../../columns/concat.ts";
import { gather } from "../../columns/gather.ts";
import { allocate } from "../../columns/memory.ts";
import { concatGroups, type RowGroup } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { WindowCall } from "../../planner/plan/logical.ts";
import { defineMapTask } from "../../runtime/map.ts";
import { compileExpression } from "../expressions/compile.ts";
import { sortRows } from "../sorting/sort-rows.ts";
import { type ColumnOrdering, sortColumns } from "./sort.ts";
import { aggregateOverFrames } from "./window-aggregate.ts";
import { framesOf, runsOf } from "./window-frames.ts";

export interface WindowSetup {
  readonly types: readonly DataType[];
  /** The columns of the input. Any others only hold keys. */
  readonly width: number;
  readonly partitionBy: readonly number[];
  readonly orderBy: readonly ColumnOrdering[];
  readonly calls: readonly WindowCall[];
  readonly batchRows: number;
}

/** `groups` hold whole partitions of the window. */
export function computeWindows(groups: readonly RowGroup[], setup: WindowSetup, checkCancelled: () => void): RowGroup {
  const { types, width, partitionBy, orderBy, calls, batchRows } = setup;
  const group = concatGroups(types, groups);
  const { length } = group;
  const keys = [...partitionBy.map((column) => ({ column, descending: false, nullsFirst: true })), ...orderBy];
  const { rows, firstDifference } = sortRows(sortColumns(keys, group), length);
  const columns = group.columns
    .slice(0, width)
    .map((column) => (keys.length > 0 ? gather(column, rows, allocate) : column));
  const batch = Batch.of(length, columns);
  const sorted = {
    batch,
    partitions: runsOf(firstDifference, partitionBy.length),
    peers: runsOf(firstDifference, keys.length),
    ordering: orderBy[0],
  };
  const compute = (call: WindowCall): Vector => {
    if (call.isAggregate)
      return aggregateOverFrames({ ...call, orderBy: [] }, batch, framesOf(call, sorted), {
        batchRows,
        checkCancelled,
      });
    const args = call.args.map((arg) => compileExpression(arg)(batch));
    return overloadOf("window", call).compute(
      { length, partitions: sorted.partitions, peers: sorted.peers, frames: () => framesOf(call, sorted) },
      args,
    );
  };
  return { length, columns: [...columns, ...calls.map((call) => concat([compute(call)]))] };
}

export const windowTask = defineMapTask(
  "exec.window",
  ({ setup, parts }: { setup: WindowSetup; parts: readonly (readonly RowGroup[])[] }, { checkCancelled }) =>
    (index) =>
      computeWindows(parts[index], setup, checkCancelled),
);
