import { vectorOf } from "../columns/build.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import { gather } from "../columns/gather.ts";
import { scratch } from "../columns/memory.ts";
import { closestName } from "../columns/suggest.ts";
import { type DataType, DOUBLE, type Field, mapOf, sameName, typeName } from "../columns/types.ts";
import { dictionaryVector, float64Vector, listVector, structVector, type Vector } from "../columns/vector.ts";
import { familyOf } from "./families.ts";
import { featureKindOf } from "./features/inputs.ts";
import { chooseClasses, probabilitiesOf } from "./link.ts";
import type { Model } from "./model.ts";

export interface PredictOptions {
  /** The probability above which the positive one of two classes is predicted. */
  threshold: number | null;
  raw: boolean;
}

/** Scores one batch. Its results may be in scratch memory. */
export type Scorer = (features: readonly Vector[], length: number) => Vector[];

function checkThreshold(model: Model, threshold: number | null): void {
  if (threshold === null) return;
  if (model.classes.length !== 2) {
    throw new SqlError(SqlState.invalidParameterValue, "threshold applies only to a classifier with two classes");
  }
  if (!(threshold >= 0 && threshold <= 1)) {
    throw new SqlError(SqlState.invalidParameterValue, `threshold must be between 0 and 1, not ${threshold}`);
  }
}

/** The columns that PREDICT adds. */
export function predictionFields(model: Model, options: PredictOptions): Field[] {
  checkThreshold(model, options.threshold);
  const raw = options.raw ? [{ name: "raw_prediction", type: DOUBLE }] : [];
  if (model.task === "regression") return [{ name: "prediction", type: DOUBLE }, ...raw];
  return [
    { name: "prediction", type: model.label.type },
    { name: "probability", type: DOUBLE },
    { name: "probabilities", type: mapOf(model.label.type, DOUBLE) },
    ...raw,
  ];
}

function missingFeatures(model: Model, fields: readonly Field[]): SqlError {
  const isAbsentFrom = (others: readonly Field[]) => (field: Field) =>
    !others.some((other) => sameName(other.name, field.name));
  const [first, ...rest] = model.features.filter(isAbsentFrom(fields)).map((field) => field.name);
  const spare = fields.filter(isAbsentFrom(model.features)).map((field) => field.name);
  const closest = closestName(first, spare);
  return new SqlError(SqlState.undefinedColumn, `the input has no column "${first}", which is a feature of the model`, {
    detail: rest.length > 0 ? `Also missing: ${rest.join(", ")}.` : undefined,
    hint: closest
      ? `If "${closest}" is that feature, rename it with AS.`
      : "If its value is unknown, select NULL for it.",
  });
}

export function changedType(role: "feature" | "label", { name, type }: Field, given: DataType): SqlError {
  const message = `${role} "${name}" was ${typeName(type)} in training, but is ${typeName(given)} in the input`;
  return new SqlError(SqlState.datatypeMismatch, message, { hint: `Cast it to ${typeName(type)}.` });
}

/** The index among `fields` of each of the model's features. */
export function matchFeatures(model: Model, fields: readonly Field[]): number[] {
  const names = fields.map((field) => field.name.toLowerCase());
  return model.features.map(({ name, type }) => {
    const column = names.indexOf(name.toLowerCase());
    if (column < 0) throw missingFeatures(model, fields);
    if (names.includes(names[column], column + 1)) {
      throw new SqlError(SqlState.ambiguousColumn, `the input has more than one column for feature "${name}"`);
    }
    const given = fields[column].type;
    if (given.kind === "null" || type.kind === "null" || featureKindOf(given) === featureKindOf(type)) return column;
    throw changedType("feature", { name, type }, given);
  });
}

function labelsAt(classes: Vector, indexes: Int32Array): Vector {
  return classes.encoding === "utf8" ? dictionaryVector(indexes, classes) : gather(classes, indexes);
}

function mapByClass(classes: Vector, probabilities: Float64Array, rows: number): Vector {
  const offsets = scratch(Int32Array, rows + 1);
  const keys = scratch(Int32Array, probabilities.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let index = 0; index < classes.length; index++) keys[at++] = index;
    offsets[row + 1] = at;
  }
  return listVector(offsets, structVector(keys.length, [labelsAt(classes, keys), float64Vector(probabilities)]));
}

/**
 * `featureTypes` are those of the columns that `matchFeatures` found. The scorer gives the columns of
 * `predictionFields` whose indexes are `wanted`, in that order.
 */
export function createScorer(
  model: Model,
  featureTypes: readonly DataType[],
  options: PredictOptions,
  wanted: readonly number[],
): Scorer {
  if (wanted.length === 0) return () => [];
  const { positiveClass } = model;
  const scoresOf = familyOf(model).createScorer(model, featureTypes);
  if (model.task === "regression") {
    return (features, length) => new Array<Vector>(wanted.length).fill(float64Vector(scoresOf(features, length)));
  }
  const classes = vectorOf(model.label.type, model.classes);
  return (features, length) => {
    const scores = scoresOf(features, length);
    const probabilities = probabilitiesOf(model, model.predictor.scores, scores, length);
    const chosen = chooseClasses(model, probabilities, options.threshold);
    const pick = (values: Float64Array, rowStep: number, classStep: number): Vector => {
      const picked = scratch(Float64Array, length);
      for (let row = 0; row < length; row++) {
        picked[row] = values[row * rowStep + (positiveClass < 0 ? chosen[row] : positiveClass) * classStep];
      }
      return float64Vector(picked);
    };
    const columns = [
      () => labelsAt(classes, chosen),
      () => pick(probabilities, classes.length, 1),
      () => mapByClass(classes, probabilities, length),
      () => (positiveClass < 0 ? pick(scores, 1, length) : float64Vector(scores)),
    ];
    return wanted.map((column) => columns[column]());
  };
}
