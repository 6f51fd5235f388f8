import type { Batch } from "../../columns/batch.ts";
import { concat } from "../../columns/concat.ts";
import { gather } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import type { RowGroup } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { AggregateCall } from "../../planner/plan/logical.ts";
import type { AggregateSpec } from "../../planner/plan/physical.ts";
import { defineMapTask } from "../../runtime/map.ts";
import { compileExpression } from "../expressions/compile.ts";
import { FEWEST_ROWS_FOR_A_LOOP } from "../expressions/fused.ts";
import { firstAppearances, KeyTable } from "../hashing/key-table.ts";
import { SmallKeyCache } from "../hashing/small-keys.ts";
import { type Emit, pushGroups, type Sink } from "../pipeline/stages.ts";
import { compileAggregateCall } from "./aggregate-call.ts";
import { RowBuffer } from "./collect.ts";

/*
 * Aggregation has two steps. First each morsel is reduced to its groups' keys and states. Then those rows are
 * partitioned by key, and each partition is merged in morsel order, so that a floating-point sum is the same on any
 * number of threads. If some aggregate cannot be merged, or keys seldom repeat, the first step is left out and the input
 * itself is partitioned.
 */

/** The groups met so far, and their keys. Without keys there is one group, even before any row. */
class Groups {
  private readonly table: KeyTable | null;
  private readonly keys = new RowBuffer();
  private readonly cache = new SmallKeyCache();

  constructor(types: readonly DataType[]) {
    this.table = types.length > 0 ? new KeyTable(types) : null;
  }

  get count(): number {
    return this.table?.size ?? 1;
  }

  idsOf(keys: readonly Vector[], length: number): Int32Array {
    const { table } = this;
    if (!table) return scratch(Int32Array, length);
    return length < FEWEST_ROWS_FOR_A_LOOP
      ? this.insert(table, keys)
      : this.cache.idsOf(keys, () => this.insert(table, keys));
  }

  private insert(table: KeyTable, keys: readonly Vector[]): Int32Array {
    const before = this.count;
    const ids = table.idsOf(keys);
    if (this.count > before) {
      const rows = firstAppearances(ids, before, this.count);
      this.keys.add(
        rows.length,
        keys.map((key) => gather(key, rows)),
      );
    }
    return ids;
  }

  /** A row for each group: its keys, and then `results`. */
  finish(results: readonly Vector[]): RowGroup {
    return {
      length: this.count,
      columns: [...(this.table ? this.keys.take().columns : []), ...results.map((vector) => concat([vector]))],
    };
  }
}

export interface PartialAggregateSpec extends AggregateSpec {
  readonly kind: "aggregate";
}

export function compilePartialAggregate({ keys, calls }: PartialAggregateSpec): (emit: Emit) => Sink {
  const keyEvaluators = keys.map(compileExpression);
  const starters = calls.map(compileAggregateCall);
  return (emit) => {
    const groups = new Groups(keys.map((key) => key.type));
    const states = starters.map((start) => start());
    let hasRows = false;
    return {
      push(batch) {
        const ids = groups.idsOf(
          keyEvaluators.map((evaluate) => evaluate(batch)),
          batch.length,
        );
        for (const state of states) state.add(batch, ids, groups.count);
        hasRows = true;
        return true;
      },
      finish() {
        if (hasRows)
          emit(groups.finish(states.flatMap(({ accumulator }) => accumulator.partials?.(groups.count) ?? [])));
      },
    };
  };
}

export interface FinalAggregateSpec {
  /** The columns that hold the keys, and their types. */
  readonly keys: readonly number[];
  readonly keyTypes: readonly DataType[];
  readonly calls: readonly AggregateCall[];
  /** Whether the rows are keys and states from the first step, or else the aggregate's own input. */
  readonly arePartials: boolean;
  readonly batchRows: number;
}

/** Gives the function that aggregates one partition, and gives null if that has no groups. */
export function compileFinalAggregate(
  { keys, keyTypes, calls, arePartials, batchRows }: FinalAggregateSpec,
  checkCancelled: () => void,
): (partition: Iterable<RowGroup>) => RowGroup | null {
  const starters = calls.map(compileAggregateCall);
  const widths = calls.map((call) => overloadOf("aggregate", call).partialTypes?.length ?? 0);
  return (partition) => {
    const groups = new Groups(keyTypes);
    const states = starters.map((start) => start());
    const merge = (batch: Batch, ids: Int32Array): void => {
      const partials = batch.vectors().slice(keys.length);
      for (const [i, { accumulator }] of states.entries())
        accumulator.merge?.(ids, partials.splice(0, widths[i]), groups.count);
    };
    pushGroups(partition, { batchRows, checkCancelled }, (batch) => {
      const ids = groups.idsOf(
        keys.map((key) => batch.column(key)),
        batch.length,
      );
      if (arePartials) merge(batch, ids);
      else for (const state of states) state.add(batch, ids, groups.count);
    });
    return groups.count === 0 ? null : groups.finish(states.map((state) => state.finish(groups.count)));
  };
}

export const finalAggregateTask = defineMapTask(
  "exec.aggregate",
  (
    { spec, partitions }: { spec: FinalAggregateSpec; partitions: readonly (readonly RowGroup[])[] },
    { checkCancelled },
  ) => {
    const aggregate = compileFinalAggregate(spec, checkCancelled);
    return (index) => aggregate(partitions[index]);
  },
);
