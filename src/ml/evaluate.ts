import { countRows, type Table, tableOfRows } from "../columns/table.ts";
import { BIGINT, type DataType, DOUBLE, type Field, STRING } from "../columns/types.ts";
import type { Float64Vector, ListVector, StructVector, Vector } from "../columns/vector.ts";
import type { Predictor } from "./family.ts";
import { featureKindOf } from "./features/inputs.ts";
import { labelText, type Outcome, readDistinct, readNumbers } from "./labels.ts";
import { chooseClasses, probabilitiesOf } from "./link.ts";
import {
  CLASSIFICATION_METRICS,
  classificationMetrics,
  type Metrics,
  REGRESSION_METRICS,
  regressionMetrics,
  varianceOf,
} from "./metrics.ts";
import type { Model, RecordedEvaluation } from "./model.ts";
import { changedType } from "./predict.ts";

const PREDICTION_COLUMN = 0;
const PROBABILITIES_COLUMN = 2;

export function evaluationFields(model: Model): Field[] {
  const metrics = model.task === "regression" ? REGRESSION_METRICS : CLASSIFICATION_METRICS;
  return [{ name: "row_count", type: BIGINT }, ...metrics.map((name) => ({ name, type: DOUBLE }))];
}

/** The columns of `predictionFields` that `evaluateScored` needs. */
export function evaluationInputs(model: Model): number[] {
  return [model.task === "regression" ? PREDICTION_COLUMN : PROBABILITIES_COLUMN];
}

/** Checks that labels of this type can be compared with the model's predictions. */
export function checkLabelType({ label, task }: Model, type: DataType): void {
  const isSameKind = featureKindOf(type) === featureKindOf(label.type);
  const mixesBooleans = task === "classification" && (type.kind === "boolean") !== (label.type.kind === "boolean");
  if (type.kind === "null" || (isSameKind && !mixesBooleans)) return;
  throw changedType("label", label, type);
}

/** `predictions` has, row by row, a quantity or each class's probability. */
function measure(outcome: Outcome, actual: Float64Array, predictions: Float64Array): Metrics {
  if (outcome.task === "regression") return regressionMetrics(actual, predictions);
  const { classes, positiveClass } = outcome;
  const predicted = chooseClasses(outcome, predictions, null);
  return classificationMetrics({
    classes: classes.length,
    positiveClass,
    actual,
    predicted,
    probabilities: predictions,
  });
}

/** Each row's quantity or class, and NaN for NULL. Labels that the model does not know are numbered after its own. */
function readActual(model: Model, { fields, groups }: Table): Float64Array {
  const { type } = fields[0];
  if (model.task === "regression") return readNumbers(groups, 0, { name: model.label.name, type }, "label");
  const known = new Map(model.classes.map((value, index) => [labelText(value, model.label.type), index]));
  const { values, indexes } = readDistinct(groups, 0, type);
  let nextUnknown = known.size;
  const classes = values.map((value) => known.get(labelText(value, type)) ?? nextUnknown++);
  return indexes.map((index) => (Number.isNaN(index) ? index : classes[index]));
}

function predictionsIn(vector: Vector): Float64Array {
  if (vector.encoding === "float64") return vector.values;
  const { offsets, items } = vector as ListVector;
  return ((items as StructVector).fields[1] as Float64Vector).values.subarray(offsets[0]);
}

/** The row of EVALUATE. `scored` has the actual label, and then the columns that `evaluationInputs` names. */
export function evaluateScored(model: Model, scored: Table): Table {
  const actual = readActual(model, scored);
  const width = Math.max(1, model.classes.length);
  const predictions = new Float64Array(countRows(scored.groups) * width);
  let read = 0;
  let rows = 0;
  for (const { length, columns } of scored.groups) {
    const source = predictionsIn(columns[1]);
    for (let row = 0; row < length; row++, read++) {
      if (Number.isNaN(actual[read])) continue;
      for (let index = 0; index < width; index++) predictions[rows * width + index] = source[row * width + index];
      actual[rows++] = actual[read];
    }
  }
  const metrics = measure(model, actual.subarray(0, rows), predictions.subarray(0, rows * width));
  const fields = evaluationFields(model);
  return tableOfRows(fields, [fields.map((field) => metrics[field.name])]);
}

/** Judges raw scores, which lie output by output, against the targets of a training set. */
export function recordEvaluation(
  dataset: RecordedEvaluation["dataset"],
  outcome: Outcome,
  targets: Float64Array,
  scores: Float64Array,
  kind: Predictor["scores"] = "logit",
): RecordedEvaluation {
  if (outcome.task === "regression") {
    return { dataset, metrics: measure(outcome, targets, scores), baseline: Math.sqrt(varianceOf(targets)) };
  }
  const counts = new Float64Array(outcome.classes.length);
  for (let row = 0; row < targets.length; row++) counts[targets[row]]++;
  const metrics = measure(outcome, targets, probabilitiesOf(outcome, kind, scores, targets.length));
  return { dataset, metrics, baseline: Math.max(...counts) / targets.length };
}

/** The row of EVALUATE with no input. */
export function recordedEvaluation(model: Model): Table {
  const { dataset, metrics } = model.recorded;
  const fields = evaluationFields(model);
  const row = [...fields.map((field) => metrics[field.name]), dataset];
  return tableOfRows([...fields, { name: "dataset", type: STRING }], [row]);
}
