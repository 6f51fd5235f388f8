import type { RowGroup } from "../../columns/table.ts";
import type { Expr } from "../../planner/plan/expression.ts";
import type { Task } from "../../runtime/task.ts";
import { type DenseKeys, denseKeysOf, findDenseKeys } from "../hashing/dense-keys.ts";
import type { Push } from "../pipeline/stages.ts";
import { evaluateAll } from "./join-table.ts";

/** Drops the rows that a later join would drop, because its other side lacks their value in `column`. */
export interface KeyFilter {
  readonly kind: "keyFilter";
  readonly column: number;
  readonly keys: DenseKeys;
}

const MOST_BITS = 1 << 26;

/** For each key, the set of its values; or null if they make no dense set, or include a NULL that would match. */
export const keySetsTask: Task<
  { groups: readonly RowGroup[]; keys: readonly { expr: Expr; nullsMatch: boolean }[]; batchRows: number },
  (DenseKeys | null)[]
> = {
  name: "exec.keySets",
  run: ({ groups, keys, batchRows }, { checkCancelled }) =>
    keys.map(({ expr, nullsMatch }) => {
      const vectors = evaluateAll([expr], groups, { batchRows, checkCancelled }).flat();
      return nullsMatch && vectors.some(({ nulls }) => nulls?.includes(1)) ? null : denseKeysOf(vectors, MOST_BITS);
    }),
};

export function openKeyFilter({ column, keys }: KeyFilter, next: Push): Push {
  return (batch) => {
    const { rows } = findDenseKeys(keys, batch.column(column));
    return rows.length === 0 || next(rows.length < batch.length ? batch.select(rows) : batch);
  };
}
