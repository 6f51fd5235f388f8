import type { ModelEntry } from "../catalog/entries.ts";
import { checkLabelType, evaluationInputs, recordedEvaluation } from "../ml/evaluate.ts";
import { matchFeatures, predictionFields } from "../ml/predict.ts";
import { reports } from "../ml/reports.ts";
import type { ModelSchema } from "../planner/resolver.ts";
import { modelOf } from "./model-versions.ts";

export function modelSchemaOf(entry: ModelEntry, version?: number): ModelSchema {
  const model = modelOf(entry, version);
  return {
    name: entry.name,
    model,
    label: model.label,
    features: model.features,
    transform: model.transform as ModelSchema["transform"],
    matchFeatures: (fields) => matchFeatures(model, fields),
    predictionFields: (options) => predictionFields(model, options),
    recordedEvaluation: () => recordedEvaluation(model),
    reportFields: (report) => reports[report].fields(model),
    judgedPredictions(labelType) {
      checkLabelType(model, labelType);
      return evaluationInputs(model);
    },
  };
}
