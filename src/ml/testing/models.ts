import { expect } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import type { Notice } from "../../columns/errors.ts";
import { withScratch } from "../../columns/memory.ts";
import { concatGroups, rowsOf, sliceGroup, type Table } from "../../columns/table.ts";
import type { DataType } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { valuesOf } from "../../columns/vector.ts";
import { Job } from "../../runtime/job.ts";
import { evaluateScored, evaluationInputs } from "../evaluate.ts";
import type { Model } from "../model.ts";
import { createScorer, matchFeatures, type PredictOptions, predictionFields } from "../predict.ts";
import { randomBelow } from "../random.ts";
import { planTraining, trainModel } from "../train.ts";

export type Columns = Record<string, [type: DataType, valueOf: (row: number) => Value]>;
export type Options = Record<string, string | number | boolean>;

/** Uniform in [0, 1), and the same on every run. */
export const uniform = (stream: number, row: number): number => randomBelow(2 ** 30, stream + 100, row) / 2 ** 30;

export function synthetic(rows: number, columns: Columns, groupRows = rows): Table {
  const entries = Object.entries(columns);
  const groups = [];
  for (let first = 0; first < rows; first += groupRows) {
    const length = Math.min(groupRows, rows - first);
    const vectors = entries.map(([, [type, valueAt]]) =>
      vectorOf(
        type,
        Array.from({ length }, (_, row) => valueAt(first + row)),
      ),
    );
    groups.push({ length, columns: vectors });
  }
  return { fields: entries.map(([name, [type]]) => ({ name, type })), groups };
}

export const given = (options: Options) => Object.entries(options).map(([name, value]) => ({ name, value }));

export async function train(data: Table, options: Options = {}, job = new Job(null)): Promise<Model> {
  return trainModel(planTraining("gbt", given(options), data.fields), data, job);
}

export async function noticesOf(data: Table, options: Options = {}): Promise<string[]> {
  const notices: Notice[] = [];
  await train(data, options, new Job(null, { onNotice: (notice) => notices.push(notice) }));
  return notices.map((notice) => notice.message);
}

/** Each prediction column's values, by name. */
export function predict(model: Model, data: Table, options: Partial<PredictOptions> = {}, batchRows = 4096) {
  const settings = { threshold: null, raw: false, ...options };
  const fields = predictionFields(model, settings);
  const types = data.fields.map((field) => field.type);
  const features = matchFeatures(model, data.fields);
  const score = createScorer(
    model,
    features.map((column) => types[column]),
    settings,
    [...fields.keys()],
  );
  const all = concatGroups(types, data.groups);
  const results = fields.map((): Value[] => []);
  for (let first = 0; first < all.length; first += batchRows) {
    const { length, columns } = sliceGroup(all, first, Math.min(first + batchRows, all.length));
    withScratch(() => {
      const vectors = score(
        features.map((column) => columns[column]),
        length,
      );
      for (const [index, vector] of vectors.entries()) results[index].push(...valuesOf(vector));
    });
  }
  return Object.fromEntries(fields.map(({ name }, index) => [name, results[index]]));
}

export function firstRow({ fields, groups }: Table): Record<string, Value> {
  const [row] = rowsOf(groups);
  return Object.fromEntries(fields.map(({ name }, index) => [name, row[index]]));
}

export function evaluate(model: Model, data: Table): Record<string, Value> {
  const label = data.fields.findIndex((field) => field.name === model.label.name);
  const features = matchFeatures(model, data.fields);
  const types = features.map((column) => data.fields[column].type);
  const score = createScorer(model, types, { threshold: null, raw: false }, evaluationInputs(model));
  const groups = data.groups.map(({ length, columns }) => ({
    length,
    columns: [
      columns[label],
      ...score(
        features.map((column) => columns[column]),
        length,
      ),
    ],
  }));
  return firstRow(evaluateScored(model, { fields: [data.fields[label]], groups }));
}

/** Matches a SqlError. */
export const refusal = (code: string, words: RegExp) => ({ code, message: expect.stringMatching(words) });

export function errorOf(action: () => unknown): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}
