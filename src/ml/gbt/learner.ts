import type { Job, Progress } from "../../runtime/job.ts";
import { createTeamState } from "../../runtime/team.ts";
import type { Learner } from "../learners.ts";
import { outputCount } from "../link.ts";
import type { Fit } from "../model.ts";
import type { TrainingSet } from "../training-set.ts";
import type { TreePredictor } from "../trees/family.ts";
import { planBins, withBins } from "../trees/load.ts";
import { layOutWorkspace } from "../trees/workspace.ts";
import { boostTask } from "./booster.ts";
import { chooseSettings, type GbtOptions, gbtOptions } from "./options.ts";

/** With fewer rows times inputs than this for each thread, they would spend their time waiting for each other. */
const BINS_PER_THREAD = 50_000;

async function fit(set: TrainingSet, options: GbtOptions, job: Job): Promise<Fit> {
  const outputs = outputCount(set.outcome);
  const settings = chooseSettings(options, set.rows, outputs);
  if (options.impurity !== settings.impurity) {
    const message = `impurity '${options.impurity}' has no effect on gbt, whose trees always use variance`;
    job.notify({ severity: "warning", message });
  }
  const plan = await planBins(set, settings.max_bins, job);
  const { inputs, binnings } = plan;
  const shape = { rows: set.rows, binnings, outputs, maxDepth: settings.max_depth, threads: job.threads };
  const threads = Math.min(job.threads, Math.ceil((set.rows * inputs.length) / BINS_PER_THREAD));
  const [boosted] = await withBins({ set, plan, layout: (take) => layOutWorkspace(shape, take) }, job, (memory) =>
    job.run(
      boostTask,
      { set, workspace: { shape, memory }, settings, teamState: createTeamState() },
      { threads, onMessage: (progress) => job.report(progress as Progress) },
    ),
  );
  const { forest, ...records } = boosted as NonNullable<typeof boosted>;
  const predictor: TreePredictor = { family: "trees", scores: "logit", inputs, forest };
  return { ...records, predictor, options: settings };
}

export const gbt: Learner = {
  description: "Gradient-boosted trees, for regression and for classification into two or more classes.",
  options: gbtOptions,
  fit,
};
