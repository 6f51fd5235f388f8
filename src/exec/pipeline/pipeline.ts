import type { RowGroup } from "../../columns/table.ts";
import { loadCodec } from "../../io/formats.ts";
import type { JoinSpec, StreamingOperator } from "../../planner/plan/physical.ts";
import { defineStreamTask } from "../../runtime/stream.ts";
import { compileCondition, compileExpression } from "../expressions/compile.ts";
import { compilePartialAggregate, type PartialAggregateSpec } from "../operators/aggregate.ts";
import { type CollectSpec, openCollect } from "../operators/collect.ts";
import { openGenerate } from "../operators/generate.ts";
import { openProbe } from "../operators/join-probe.ts";
import type { JoinTable } from "../operators/join-table.ts";
import { openPredict } from "../operators/models.ts";
import { openTopRows, type TopRowsSpec } from "../operators/sort.ts";
import type { Piece } from "../spill/pieces.ts";
import { openScatter, type SpillSpec } from "../spill/scatter.ts";
import { type MeterSpec, openMeter, restartClock } from "./profile.ts";
import { morselsOf, rowNumbers, type Source } from "./sources.ts";
import type { Emit, PipelineState, Push, Sink } from "./stages.ts";

// The worker's side of execution: a pipeline arrives as plain data, and is opened into a chain of functions.

export type Operator =
  | StreamingOperator
  | { readonly kind: "probe"; readonly spec: JoinSpec; readonly table: JoinTable }
  /** Adds each row's place in the source to `first`, so no operator before it may drop or add rows. */
  | { readonly kind: "number"; readonly first: number }
  | MeterSpec;

export type SinkSpec = CollectSpec | PartialAggregateSpec | TopRowsSpec;

/** One source and the operators that its rows pass through. A union has one for each of its inputs. */
export interface Branch {
  readonly source: Source;
  readonly operators: readonly Operator[];
}

export interface Pipeline {
  readonly branches: readonly Branch[];
  readonly sink: SinkSpec;
  /** Sends what the sink gives to disk. */
  readonly spill?: SpillSpec;
  readonly batchRows: number;
  readonly morselRows: number;
}

function openOperator(operator: Operator, next: Push, state: PipelineState): Push {
  switch (operator.kind) {
    case "filter": {
      const select = compileCondition(operator.condition);
      return (batch) => {
        const rows = select(batch);
        return rows?.length === 0 || next(rows ? batch.select(rows) : batch);
      };
    }
    case "project": {
      const columns = operator.exprs.map((expr) => (expr.kind === "column" ? expr.id : compileExpression(expr)));
      return (batch) =>
        next(batch.project(columns.map((column) => (typeof column === "number" ? column : column(batch)))));
    }
    case "number":
      return (batch) => next(batch.append([rowNumbers(operator.first + state.sourceRow, batch.length)]));
    case "generate":
      return openGenerate(operator, next, state);
    case "predict":
      return openPredict(operator, next);
    case "probe":
      return openProbe(operator.spec, operator.table, next, state);
    case "meter":
      return openMeter(operator, next, state);
  }
}

function compileSink(spec: SinkSpec): (emit: Emit) => Sink {
  if (spec.kind === "aggregate") return compilePartialAggregate(spec);
  return (emit) => (spec.kind === "collect" ? openCollect(spec, emit) : openTopRows(spec, emit));
}

/** Its items are the morsels of all branches, in order. */
export const pipelineTask = defineStreamTask<Pipeline, RowGroup | Piece>(
  "exec.pipeline",
  (pipeline, { thread, checkCancelled }) => {
    const { branches, batchRows, morselRows } = pipeline;
    const state: PipelineState = { batchRows, thread, checkCancelled, sourceRow: 0 };
    const openSink = compileSink(pipeline.sink);
    const scatter = pipeline.spill && openScatter(pipeline.spill);
    let sink: Sink;
    // A thread's items only ever increase, so it opens each branch at most once.
    let current = { branch: -1, firstItem: 0, morsels: morselsOf({ kind: "groups", groups: [] }, morselRows) };
    let push: Push | undefined;
    return (item, emit) => {
      while (item >= current.firstItem + current.morsels.count) {
        const branch = current.branch + 1;
        current = {
          branch,
          firstItem: current.firstItem + current.morsels.count,
          morsels: morselsOf(branches[branch].source, morselRows),
        };
        push = undefined;
      }
      push ??= branches[current.branch].operators.reduceRight<Push>(
        (next, operator) => openOperator(operator, next, state),
        (batch) => sink.push(batch),
      );
      sink = openSink(scatter ? (group) => emit(scatter(group)) : emit);
      restartClock();
      current.morsels.push(item - current.firstItem, push, state);
      sink.finish();
    };
  },
  ({ branches }) => {
    const formats = branches.flatMap(({ source }) => (source.kind === "parts" ? [source.parts.format] : []));
    return formats.length > 0 ? Promise.all(formats.map(loadCodec)) : undefined;
  },
);
