import type { Batch } from "../../columns/batch.ts";
import { concat } from "../../columns/concat.ts";
import { scratch, withScratch } from "../../columns/memory.ts";
import { countRows, type RowGroup } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { AggregateCall } from "../../planner/plan/logical.ts";
import type { AggregateSpec } from "../../planner/plan/physical.ts";
import { defineMapTask } from "../../runtime/map.ts";
import { compileExpression } from "../expressions/compile.ts";
import { type GroupSizes, GroupTable } from "../hashing/group-table.ts";
import { type Partitions, rowsOfPartition } from "../hashing/partition.ts";
import { type Emit, pushGroups, type Sink } from "../pipeline/stages.ts";
import { compileAggregateCall } from "./aggregate-call.ts";

/*
 * Aggregation has two steps. First each run of morsels is reduced to its groups' keys and states. Then those rows are
 * partitioned by key, and each partition is merged in the order of the input, so that a floating-point sum is the same on any
 * number of threads. If some aggregate cannot be merged, or keys seldom repeat, the first step is left out and the input
 * itself is partitioned.
 */

/** The groups met so far. Without keys there is one group, even before any row. */
class Groups {
  private readonly table: GroupTable | null;

  constructor(types: readonly DataType[], sizes: GroupSizes) {
    this.table = types.length > 0 ? new GroupTable(types, sizes) : null;
  }

  get count(): number {
    return this.table?.size ?? 1;
  }

  idsOf(keys: readonly Vector[], length: number): Int32Array {
    return this.table?.idsOf(keys) ?? scratch(Int32Array, length);
  }

  /** A row for each group: its keys, and then `results`. */
  finish(results: readonly Vector[]): RowGroup {
    return {
      length: this.count,
      columns: [...(this.table?.keys() ?? []), ...results.map((vector) => concat([vector]))],
    };
  }
}

export interface PartialAggregateSpec extends AggregateSpec {
  readonly kind: "aggregate";
}

/** With more groups than this, a piece of the input is cut short, to bound the memory of a thread. */
const MOST_PARTIAL_GROUPS = 1 << 19;

/** `sourceRows` is how many rows of the source go to each sink. */
export function compilePartialAggregate(
  { keys, calls }: PartialAggregateSpec,
  sourceRows: number,
): (emit: Emit) => Sink {
  const keyEvaluators = keys.map(compileExpression);
  const types = keys.map((key) => key.type);
  const starters = calls.map(compileAggregateCall);
  const begin = () => ({
    groups: new Groups(types, { slots: 4 * sourceRows, groups: 0 }),
    states: starters.map((start) => start()),
  });
  return (emit) => {
    let current: ReturnType<typeof begin> | null = null;
    const finish = (): void => {
      if (!current) return;
      const { groups, states } = current;
      emit(groups.finish(states.flatMap(({ accumulator }) => accumulator.partials?.(groups.count) ?? [])));
      current = null;
    };
    const push = (batch: Batch): boolean => {
      current ??= begin();
      const { groups, states } = current;
      const ids = groups.idsOf(
        keyEvaluators.map((evaluate) => evaluate(batch)),
        batch.length,
      );
      for (const state of states) state.add(batch, ids, groups.count);
      if (groups.count > MOST_PARTIAL_GROUPS) finish();
      return true;
    };
    return { push, finish };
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
): (partition: Iterable<RowGroup>, rows: number) => RowGroup | null {
  const starters = calls.map(compileAggregateCall);
  const widths = calls.map((call) => overloadOf("aggregate", call).partialTypes?.length ?? 0);
  // Partitions are much alike, so each expects as many groups as the one before it had.
  let expected = 0;
  return (partition, rows) => {
    const groups = new Groups(keyTypes, { slots: 2 * rows, groups: Math.min(expected, rows) });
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
    expected = groups.count + batchRows;
    return groups.count === 0
      ? null
      : withScratch(() => groups.finish(states.map((state) => state.finish(groups.count))));
  };
}

export const finalAggregateTask = defineMapTask(
  "exec.aggregate",
  ({ spec, partitions }: { spec: FinalAggregateSpec; partitions: Partitions }, { checkCancelled }) => {
    const aggregate = compileFinalAggregate(spec, checkCancelled);
    return (index) => {
      const groups = rowsOfPartition(partitions, index);
      return aggregate(groups, countRows(groups));
    };
  },
);
