import { concatGroups, type Table } from "../../../columns/table.ts";
import { arrayOf, BOOLEAN, DATE, DOUBLE, STRING } from "../../../columns/types.ts";
import { Job } from "../../../runtime/job.ts";
import type { Model } from "../../model.ts";
import { type Columns, given, type Options, uniform } from "../../testing/models.ts";
import { planTraining, trainModel } from "../../train.ts";
import { binOf } from "../binning.ts";
import type { TreePredictor } from "../family.ts";
import { createInputReaders } from "../inputs.ts";

export type TreeModel = Model & { readonly predictor: TreePredictor };

export async function trainTrees(learner: string, data: Table, options: Options = {}, job = new Job(null)) {
  return (await trainModel(planTraining(learner, given(options), data.fields), data, job)) as TreeModel;
}

const unlessNull = <T>(stream: number, row: number, value: T): T | null => (uniform(stream, row) < 0.1 ? null : value);
const kindOf = (row: number): number => Math.floor(6 * uniform(2, row));

/** A synthetic feature of every kind, each with NULLs. */
export const FEATURES: Columns = {
  x: [DOUBLE, (row) => unlessNull(11, row, uniform(1, row))],
  kind: [STRING, (row) => unlessNull(12, row, `k${kindOf(row)}`)],
  day: [DATE, (row) => unlessNull(13, row, 19_000 + Math.floor(60 * uniform(3, row)))],
  pair: [arrayOf(DOUBLE), (row) => unlessNull(14, row, [uniform(4, row), Math.floor(3 * uniform(5, row)) - 1])],
};

const signal = (row: number): number =>
  uniform(1, row) * (1 + (kindOf(row) % 2)) + uniform(3, row) * uniform(4, row) + uniform(9, row) / 4;

export const LABELS: Record<string, Columns[string]> = {
  quantity: [DOUBLE, signal],
  binary: [BOOLEAN, (row) => signal(row) > 1.1],
  multiclass: [STRING, (row) => `c${Math.min(3, Math.floor(2 * signal(row)))}`],
};

/** The features of a table that has them first, as one batch. */
export function batchOf({ features }: Model, { fields, groups }: Table) {
  const types = fields.map((field) => field.type);
  const { length, columns } = concatGroups(types, groups);
  return { length, types: types.slice(0, features.length), columns: columns.slice(0, features.length) };
}

/** For each input, the bin of each row. */
export function binsOf(model: TreeModel, data: Table): number[][] {
  const { inputs, forest } = model.predictor;
  const { length, types, columns } = batchOf(model, data);
  const read = createInputReaders(inputs, model.features, types)((feature) => [columns[feature]]);
  const values = new Float64Array(length);
  return forest.binnings.map((binning, input) => {
    read(input, values);
    return Array.from(values, (value) => binOf(binning, value));
  });
}
