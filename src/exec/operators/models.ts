import { atPosition } from "../../columns/errors.ts";
import type { Table } from "../../columns/table.ts";
import type { Vector } from "../../columns/vector.ts";
import type { ScalarFunction } from "../../functions/declaration.ts";
import { findFunction } from "../../functions/registry.ts";
import type { Model } from "../../ml/model.ts";
import { createScorer } from "../../ml/predict.ts";
import { reports } from "../../ml/reports.ts";
import type { ExprOf } from "../../planner/plan/expression.ts";
import type { ModelReport } from "../../planner/plan/logical.ts";
import type { StreamingOperator } from "../../planner/plan/physical.ts";
import type { Task } from "../../runtime/task.ts";
import { compileExpression } from "../expressions/compile.ts";
import type { Push } from "../pipeline/stages.ts";

export function openPredict({ scoring, features, indexes }: StreamingOperator & { kind: "predict" }, next: Push): Push {
  const score = createScorer(
    scoring.model as Model,
    features.map((feature) => feature.type),
    scoring.options,
    indexes,
  );
  const evaluators = features.map(compileExpression);
  return (batch) =>
    next(
      batch.append(
        score(
          evaluators.map((evaluate) => evaluate(batch)),
          batch.length,
        ),
      ),
    );
}

export const reportTask: Task<ModelReport & { scored: Table }, Table> = {
  name: "exec.report",
  run: ({ report, model, scored }) => reports[report].compute(model as Model, scored),
};

/** Lets one call of a TRANSFORM learn from the values of its first argument. */
export const learnTask: Task<{ expr: ExprOf<"call">; parts: readonly Vector[] }, unknown> = {
  name: "exec.learn",
  run: ({ expr, parts }, { checkCancelled }) =>
    atPosition(expr.position, () =>
      (findFunction(expr.name) as ScalarFunction).learn?.(expr.call, parts, checkCancelled),
    ),
};
