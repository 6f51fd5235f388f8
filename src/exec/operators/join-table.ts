import { allocate, allocateShared } from "../../columns/memory.ts";
import { concatGroups, countRows, groupOfRows, type RowGroup } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import type { JoinSpec } from "../../planner/plan/physical.ts";
import type { Task } from "../../runtime/task.ts";
import { compileExpression } from "../expressions/compile.ts";
import { type Buckets, bucketRows } from "../hashing/buckets.ts";
import { KeyTable, type KeyTableState } from "../hashing/key-table.ts";
import { pushGroups } from "../pipeline/stages.ts";

/** The right side of a join, ready for every thread to probe. */
export interface JoinTable {
  readonly length: number;
  /** The rows, and after them a row of NULLs if the join is an outer one. */
  readonly group: RowGroup;
  readonly keys: KeyTableState | null;
  /** The rows of each key. Without keys, all are in bucket 0. */
  readonly buckets: Buckets;
  readonly largestBucket: number;
  /** For a full join, a flag per row that the probing threads set. */
  readonly matched: Uint8Array | null;
}

export interface JoinTableInput {
  readonly spec: JoinSpec;
  readonly groups: readonly RowGroup[];
  readonly types: readonly DataType[];
  readonly batchRows: number;
}

export function isOuter({ type }: JoinSpec): boolean {
  return type === "left" || type === "full" || type === "single";
}

export function buildJoinTable(
  { spec, groups, types, batchRows }: JoinTableInput,
  checkCancelled: () => void,
): JoinTable {
  const length = countRows(groups);
  const ids = new Int32Array(length);
  const table = spec.keys.length > 0 ? new KeyTable(spec.keys.map((key) => key.right.type)) : null;
  if (table) {
    const evaluators = spec.keys.map((key) => compileExpression(key.right));
    let row = 0;
    pushGroups(groups, { batchRows, checkCancelled }, (batch) => {
      ids.set(table.idsOf(evaluators.map((evaluate) => evaluate(batch))), row);
      row += batch.length;
    });
  }
  const buckets = bucketRows(ids, table?.size ?? 1, allocate);
  let largestBucket = 0;
  for (let id = 1; id < buckets.starts.length; id++)
    largestBucket = Math.max(largestBucket, buckets.starts[id] - buckets.starts[id - 1]);
  const readsRows = spec.type === "inner" || isOuter(spec) || spec.residual !== null;
  const padding = isOuter(spec) ? [groupOfRows(types, [types.map(() => null)])] : [];
  return {
    length,
    group: concatGroups(types, readsRows ? [...groups, ...padding] : []),
    keys: table?.toState() ?? null,
    buckets,
    largestBucket,
    matched: spec.type === "full" ? allocateShared(Uint8Array, length) : null,
  };
}

export const joinTableTask: Task<JoinTableInput, JoinTable> = {
  name: "exec.joinTable",
  run: (input, { checkCancelled }) => buildJoinTable(input, checkCancelled),
};
