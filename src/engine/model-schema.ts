import type { ModelEntry } from "../catalog/entries.ts";
import { checkLabelType, evaluationFields, evaluationInputs, recordedEvaluation } from "../ml/evaluate.ts";
import type { Model } from "../ml/model.ts";
import { matchFeatures, predictionFields } from "../ml/predict.ts";
import type { ModelSchema } from "../planner/resolver.ts";

export function modelOf(entry: ModelEntry): Model {
  return entry.model as Model;
}

export function modelSchemaOf(entry: ModelEntry): ModelSchema {
  const model = modelOf(entry);
  return {
    name: entry.name,
    model,
    label: model.label,
    matchFeatures: (fields) => matchFeatures(model, fields),
    predictionFields: (options) => predictionFields(model, options),
    recordedEvaluation: () => recordedEvaluation(model),
    evaluation(labelType) {
      checkLabelType(model, labelType);
      return { fields: evaluationFields(model), inputs: evaluationInputs(model) };
    },
  };
}
