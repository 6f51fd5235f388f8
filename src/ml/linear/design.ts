import type { Notice } from "../../columns/errors.ts";
import { allocate } from "../../columns/memory.ts";
import type { Job } from "../../runtime/job.ts";
import { defineMapTask, mapItems } from "../../runtime/map.ts";
import { featureKindOf } from "../features/inputs.ts";
import type { TrainingSet } from "../training-set.ts";
import type { Block, ColumnStatistics, LoadedTerm } from "./blocks.ts";
import { loadCategories, loadDates } from "./load-levels.ts";
import { loadNumbers } from "./load-numbers.ts";
import { loadSlots } from "./load-slots.ts";
import type { Term } from "./predictor.ts";

/** The design matrix of a training set. It depends on no option, and nothing writes to it. */
export interface Design extends ColumnStatistics {
  readonly terms: readonly Term[];
  readonly blocks: readonly Block[];
  readonly notices: readonly Notice[];
}

export const loadTermsTask = defineMapTask("ml.linear.load", (set: TrainingSet, context) => (feature): LoadedTerm[] => {
  switch (featureKindOf(set.features[feature].type)) {
    case "category":
      return [loadCategories(set, feature, context)];
    case "datetime":
      return loadDates(set, feature, context);
    case "vector":
      return [loadSlots(set, feature, context)];
    default:
      return [loadNumbers(set, feature, context)];
  }
});

async function loadDesign(set: TrainingSet, job: Job): Promise<Design> {
  const loaded = (await mapItems(job, loadTermsTask, set, set.features.length)).flat();
  const firsts = [0];
  for (const [index, { means }] of loaded.entries()) firsts.push(firsts[index] + means.length);
  const joined = (statistic: keyof ColumnStatistics): Float64Array => {
    const all = allocate(Float64Array, firsts[loaded.length]);
    for (const [index, term] of loaded.entries()) all.set(term[statistic], firsts[index]);
    return all;
  };
  return {
    terms: loaded.map(({ term }) => term),
    blocks: loaded.flatMap(({ blocks }, index) =>
      blocks.map((block) => ({ ...block, column: firsts[index] + block.column })),
    ),
    notices: loaded.flatMap(({ notice }) => notice ?? []),
    means: joined("means"),
    deviations: joined("deviations"),
    units: joined("units"),
  };
}

const designs = new WeakMap<TrainingSet, Promise<Design>>();

/** The trials of a search share one design for each training set. */
export function designOf(set: TrainingSet, job: Job): Promise<Design> {
  const design = designs.get(set) ?? loadDesign(set, job);
  designs.set(set, design);
  return design;
}

/** How many numbers a row has on average, counting the intercept's 1. */
export function entriesPerRow({ blocks }: Design, rows: number): number {
  return blocks.reduce((sum, block) => sum + (block.kind === "sparse" ? block.values.length / rows : 1), 1);
}
