// From a training set to a workspace of bins.
import { withScratch } from "../../columns/memory.ts";
import type { Job } from "../../runtime/job.ts";
import { defineMapTask, mapItems } from "../../runtime/map.ts";
import { createEncoder, encodeAll } from "../features/encode.ts";
import { type Input, type InputSource, inputSourcesOf } from "../features/inputs.ts";
import { profileInput } from "../features/profile.ts";
import { outputCount } from "../link.ts";
import { featureRange, type TrainingSet } from "../training-set.ts";
import { binValues, chooseBinning } from "./binning.ts";
import { pointerTo } from "./kernels.ts";
import { CHUNK_ROWS, createWorkspace, openWorkspace, type SharedWorkspace } from "./workspace.ts";

export interface BinnedSet {
  readonly set: TrainingSet;
  readonly inputs: readonly Input[];
  readonly workspace: SharedWorkspace;
}

export const profileTask = defineMapTask(
  "ml.trees.profile",
  ({ set, sources, maxBins }: { set: TrainingSet; sources: InputSource[]; maxBins: number }) =>
    (index) => {
      const profile = withScratch(() => profileInput(set, sources[index]));
      return { input: profile.input, binning: chooseBinning(profile, maxBins) };
    },
);

export const fillTask = defineMapTask("ml.trees.fill", ({ set, inputs, workspace }: BinnedSet, { thread }) => {
  const { kernels, local, binnings, columns, narrowColumns, narrowCount, paddedRows, rowBins, stride } = openWorkspace(
    workspace,
    thread,
  );
  const encoders = inputs.map((input) => createEncoder(input, set.features[input.feature].type));
  return (chunk) => {
    const start = chunk * CHUNK_ROWS;
    const end = Math.min(start + CHUNK_ROWS, set.rows);
    inputs.forEach(({ feature }, index) => {
      const values = withScratch(() =>
        encodeAll(encoders[index], featureRange(set, feature, start, end), local.values),
      );
      binValues(kernels, binnings[index], values, local.search, pointerTo(columns[index].bins, start));
    });
    const firstRow = pointerTo(rowBins, start * stride);
    kernels.interleaveColumns(pointerTo(narrowColumns, start), narrowCount, paddedRows, end - start, firstRow, stride);
  };
});

/** Bins the training set into a memory of its own. */
export async function loadBins(set: TrainingSet, maxBins: number, maxDepth: number, job: Job): Promise<BinnedSet> {
  const sources = inputSourcesOf(set.features);
  const profiles = await mapItems(job, profileTask, { set, sources, maxBins }, sources.length);
  const binnings = profiles.map((profile) => profile.binning);
  const shape = { rows: set.rows, binnings, outputs: outputCount(set.outcome), maxDepth, threads: job.threads };
  const binned = { set, inputs: profiles.map((profile) => profile.input), workspace: createWorkspace(shape) };
  await mapItems(job, fillTask, binned, Math.ceil(set.rows / CHUNK_ROWS));
  return binned;
}
