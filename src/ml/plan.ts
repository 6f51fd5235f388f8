import { SqlError, SqlState, unsupported } from "../columns/errors.ts";
import { type GivenOption, optionKey, resolveOptions } from "../columns/options.ts";
import { didYouMean } from "../columns/suggest.ts";
import { type Field, isNumeric, sameName, typeName } from "../columns/types.ts";
import { featureKindOf } from "./features/inputs.ts";
import { learners, PLANNED_LEARNERS } from "./learners.ts";
import type { SupervisedOptions } from "./options.ts";

/** A checked CREATE MODEL, as plain data. Columns are indexes into the query's. */
export interface TrainingPlan {
  readonly learner: string;
  /** The values of all the learner's options. */
  readonly options: SupervisedOptions;
  readonly label: Field;
  readonly labelColumn: number;
  readonly weightColumn: number | null;
  readonly features: readonly Field[];
  readonly featureColumns: readonly number[];
}

function checkDistinctNames(fields: readonly Field[]): void {
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name.toLowerCase())) {
      throw new SqlError(SqlState.duplicateColumn, `the training query has more than one column named "${name}"`, {
        hint: "Features are matched by name, so give each its own with AS.",
      });
    }
    seen.add(name.toLowerCase());
  }
}

function findColumn(role: string, name: string, fields: readonly Field[], given: readonly GivenOption[]): number {
  const column = fields.findIndex((field) => sameName(field.name, name));
  if (column >= 0) return column;
  const option = given.find((candidate) => optionKey(candidate.name) === role);
  const names = fields.map((field) => field.name);
  throw new SqlError(SqlState.undefinedColumn, `the training query has no ${role} column "${name}"`, {
    position: option?.position,
    hint: option ? didYouMean(name, names, "columns") : "Name the column to predict with OPTIONS (label = '...').",
  });
}

function wrongType(role: string, { name, type }: Field, hint: string): SqlError {
  return new SqlError(SqlState.datatypeMismatch, `${role} "${name}" cannot be of type ${typeName(type)}`, { hint });
}

function checkLabel(label: Field, options: SupervisedOptions): void {
  const kind = featureKindOf(label.type);
  if (kind !== "number" && kind !== "category") throw wrongType("label", label, "Cast it to a number or to text.");
  if (kind === "category" && options.task === "regression") {
    throw wrongType("label", label, "Regression needs a numeric label.");
  }
}

/** Checks all that can be checked before the training query runs. `fields` are that query's columns. */
export function planTraining(learner: string, given: readonly GivenOption[], fields: readonly Field[]): TrainingPlan {
  const name = learner.toLowerCase();
  const declarations = learners.get(name)?.options;
  if (!declarations) {
    const hint = didYouMean(name, learners.keys(), "learners");
    if (PLANNED_LEARNERS.includes(name)) throw unsupported(`learner "${name}"`, undefined, hint);
    throw new SqlError(SqlState.undefinedObject, `learner "${learner}" does not exist`, { hint });
  }
  const resolved = resolveOptions(name, declarations, given);
  const { task = resolved.task } = learners.get(name) ?? {};
  if (resolved.task !== null && resolved.task !== task)
    throw new SqlError(SqlState.invalidParameterValue, `${name} does only ${task}`);
  const options = { ...resolved, task };
  checkDistinctNames(fields);
  const labelColumn = findColumn("label", options.label, fields, given);
  checkLabel(fields[labelColumn], options);
  const weightColumn = options.weight === null ? null : findColumn("weight", options.weight, fields, given);
  if (weightColumn === labelColumn) {
    throw new SqlError(SqlState.invalidParameterValue, `column "${options.label}" cannot be both label and weight`);
  }
  if (weightColumn !== null && !isNumeric(fields[weightColumn].type)) {
    throw wrongType("weight", fields[weightColumn], "A weight is a number.");
  }
  const featureColumns = [...fields.keys()].filter((column) => column !== labelColumn && column !== weightColumn);
  const features = featureColumns.map((column) => fields[column]);
  if (features.length === 0) {
    throw new SqlError(SqlState.invalidParameterValue, "the training query has no features", {
      hint: "Select at least one column besides the label and the weight.",
    });
  }
  const unusable = features.find((feature) => featureKindOf(feature.type) === null);
  if (unusable) throw wrongType("feature", unusable, "Features are numbers, booleans, text, dates and timestamps.");
  return { learner: name, options, label: fields[labelColumn], labelColumn, weightColumn, features, featureColumns };
}
