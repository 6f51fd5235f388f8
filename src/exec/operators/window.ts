import { Batch } from "../../columns/batch.ts";
import { concat } from "../../columns/concat.ts";
import { gather } from "../../columns/gather.ts";
import { scratch, withScratch } from "../../columns/memory.ts";
import { concatGroups, type RowGroup } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import type { RowRanges } from "../../functions/declaration.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { WindowCall } from "../../planner/plan/logical.ts";
import type { Task } from "../../runtime/task.ts";
import { compileExpression } from "../expressions/compile.ts";
import { sortRows } from "../sorting/sort-rows.ts";
import { type ColumnOrdering, sortColumns } from "./sort.ts";
import { aggregateOverFrames } from "./window-aggregate.ts";
import { framesOf, runsOf } from "./window-frames.ts";
import { leadingRows } from "./window-top.ts";

export interface WindowSetup {
  readonly types: readonly DataType[];
  /** The columns of the input. Any others only hold keys. */
  readonly width: number;
  readonly partitionBy: readonly number[];
  readonly orderBy: readonly ColumnOrdering[];
  readonly calls: readonly WindowCall[];
  /** Rows that rank beyond it may be left out. */
  readonly limit?: number;
  readonly batchRows: number;
}

/** `groups` hold whole partitions of the window. The result may be in scratch memory. */
export function computeWindows(groups: readonly RowGroup[], setup: WindowSetup, checkCancelled: () => void): RowGroup {
  const { types, width, partitionBy, orderBy, calls, batchRows } = setup;
  const all = concatGroups(types, groups, scratch);
  const leading = setup.limit ? leadingRows(all, types, partitionBy, orderBy[0], setup.limit) : null;
  const group = leading
    ? { length: leading.length, columns: all.columns.map((column) => gather(column, leading)) }
    : all;
  const { length } = group;
  const keys = [...partitionBy.map((column) => ({ column, descending: false, nullsFirst: true })), ...orderBy];
  const { rows, firstDifference } = sortRows(sortColumns(keys, group), length);
  const columns = group.columns.slice(0, width).map((column) => (keys.length > 0 ? gather(column, rows) : column));
  const batch = Batch.of(length, columns);
  let peers: RowRanges | undefined;
  const sorted = {
    batch,
    partitions: runsOf(firstDifference, partitionBy.length),
    get peers(): RowRanges {
      peers ??= runsOf(firstDifference, keys.length);
      return peers;
    },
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
      {
        length,
        partitions: sorted.partitions,
        get peers() {
          return sorted.peers;
        },
        frames: () => framesOf(call, sorted),
      },
      args,
    );
  };
  return { length, columns: [...columns, ...calls.map(compute)] };
}

export const windowTask: Task<{ setup: WindowSetup; groups: readonly RowGroup[] }, RowGroup> = {
  name: "exec.window",
  run: ({ setup, groups }, { checkCancelled }) =>
    withScratch(() => {
      const { length, columns } = computeWindows(groups, setup, checkCancelled);
      return { length, columns: columns.map((column) => concat([column])) };
    }),
};
