import type { Table } from "../../columns/table.ts";
import { evaluateScored } from "../../ml/evaluate.ts";
import type { Model } from "../../ml/model.ts";
import { createScorer } from "../../ml/predict.ts";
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

export const evaluateTask: Task<{ model: object; scored: Table }, Table> = {
  name: "exec.evaluate",
  run: ({ model, scored }) => evaluateScored(model as Model, scored),
};
