import { vectorOf } from "../../columns/build.ts";
import { scratch, withScratch } from "../../columns/memory.ts";
import { BIGINT } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { valuesOf } from "../../columns/vector.ts";
import { overloadOf } from "../../functions/registry.ts";
import type { StreamingOperator } from "../../planner/plan/physical.ts";
import { compileExpression } from "../expressions/compile.ts";
import type { PipelineState, Push } from "../pipeline/stages.ts";

export function openGenerate(
  { call, outer, withOrdinal }: StreamingOperator & { kind: "generate" },
  next: Push,
  state: PipelineState,
): Push {
  const { fields, apply } = overloadOf("generator", call);
  const evaluators = call.args.map(compileExpression);
  return (batch) => {
    const args = evaluators.map((evaluate) => valuesOf(evaluate(batch)));
    let [sources, generated, ordinals]: [number[], (readonly Value[])[], Value[]] = [[], [], []];
    const flush = (): boolean =>
      withScratch(() => {
        state.checkCancelled();
        const vectors = fields.map(({ type }, k) =>
          vectorOf(
            type,
            generated.map((values) => values[k] ?? null),
            scratch,
          ),
        );
        if (withOrdinal) vectors.push(vectorOf(BIGINT, ordinals, scratch));
        const rows = Int32Array.from(sources);
        [sources, generated, ordinals] = [[], [], []];
        return next(batch.select(rows).append(vectors));
      });
    const add = (row: number, values: readonly Value[], ordinal: number | null): boolean => {
      sources.push(row);
      generated.push(values);
      ordinals.push(ordinal);
      return sources.length < state.batchRows || flush();
    };
    for (let row = 0; row < batch.length; row++) {
      let count = 0;
      for (const values of apply(...(args.map((arg) => arg[row]) as never[])))
        if (!add(row, values, ++count)) return false;
      if (count === 0 && outer && !add(row, [], null)) return false;
    }
    return sources.length === 0 || flush();
  };
}
