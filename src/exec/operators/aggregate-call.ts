import { Batch } from "../../columns/batch.ts";
import { gatherInt32, rowsWhere, unionNulls } from "../../columns/gather.ts";
import { INT } from "../../columns/types.ts";
import { type Int32Vector, int32Vector, type Vector } from "../../columns/vector.ts";
import type { Accumulator, AggregateOverload } from "../../functions/declaration.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { AggregateCall } from "../../planner/plan/logical.ts";
import { compileCondition, compileExpression } from "../expressions/compile.ts";
import { firstAppearances, KeyTable } from "../hashing/key-table.ts";
import { sortRows } from "../sorting/sort-rows.ts";
import { RowBuffer } from "./collect.ts";

/** Whether parts of the input can be aggregated apart, and their states merged. */
export function isMergeable(call: AggregateCall): boolean {
  return !call.distinct && call.orderBy.length === 0 && overloadOf("aggregate", call).partialTypes !== undefined;
}

/** An accumulator with what SQL puts in front of it: FILTER, the skipping of NULLs, DISTINCT and ORDER BY. */
export interface CallState {
  readonly accumulator: Accumulator;
  add(batch: Batch, groups: Int32Array, groupCount: number): void;
  finish(groupCount: number): Vector;
}

/** Compiles the call once, and gives a function that starts a new state. */
export function compileAggregateCall(call: AggregateCall): () => CallState {
  const overload: AggregateOverload = overloadOf("aggregate", call);
  const select = call.filter && compileCondition(call.filter);
  const evaluators = [...call.args, ...call.orderBy.map((key) => key.expr)].map(compileExpression);
  const argCount = call.args.length;

  /** The group, the arguments and the sort keys of the rows that count; null if none does. */
  const inputsOf = (batch: Batch, groups: Int32Array): Batch | null => {
    const passing = select ? select(batch) : null;
    if (passing?.length === 0) return null;
    const rows = passing ? batch.select(passing) : batch;
    const vectors = evaluators.map((evaluate) => evaluate(rows));
    const inputs = Batch.of(rows.length, [int32Vector(passing ? gatherInt32(groups, passing) : groups), ...vectors]);
    const nulls = overload.handlesNulls
      ? null
      : vectors
          .slice(0, argCount)
          .map((vector) => vector.nulls)
          .reduce(unionNulls, null);
    return nulls?.includes(1) ? inputs.select(rowsWhere(nulls, 0)) : inputs;
  };

  return () => {
    const accumulator = overload.create();
    const seen = call.distinct ? new KeyTable([INT, ...call.args.map((arg) => arg.type)]) : null;
    const waiting = new RowBuffer();
    const accumulate = (inputs: Batch, groupCount: number): void => {
      const [groups, ...args] = inputs.vectors();
      accumulator.add((groups as Int32Vector).values, args.slice(0, argCount), groupCount);
    };
    return {
      accumulator,
      add(batch, groups, groupCount) {
        let inputs = inputsOf(batch, groups);
        if (inputs?.length && seen) {
          const before = seen.size;
          inputs = inputs.select(
            firstAppearances(seen.idsOf(inputs.vectors().slice(0, 1 + argCount)), before, seen.size),
          );
        }
        if (!inputs?.length) return;
        if (call.orderBy.length > 0) waiting.add(inputs.length, inputs.vectors());
        else accumulate(inputs, groupCount);
      },
      finish(groupCount) {
        if (waiting.length > 0) {
          const { length, columns } = waiting.take();
          const { rows } = sortRows(
            call.orderBy.map((key, i) => ({ ...key, vector: columns[1 + argCount + i] })),
            length,
          );
          accumulate(Batch.of(length, columns).select(rows), groupCount);
        }
        return accumulator.finish(groupCount);
      },
    };
  };
}
