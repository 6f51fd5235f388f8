import type { Job, Progress } from "../../runtime/job.ts";
import { createTeamState } from "../../runtime/team.ts";
import type { Learner } from "../learners.ts";
import { outputCount } from "../link.ts";
import type { Fit } from "../model.ts";
import type { TrainingSet } from "../training-set.ts";
import type { TreePredictor } from "../trees/family.ts";
import { loadBins } from "../trees/load.ts";
import { boostTask } from "./booster.ts";
import { chooseSettings, type GbtOptions, gbtOptions } from "./options.ts";

/** With fewer rows times inputs than this for each thread, they would spend their time waiting for each other. */
const BINS_PER_THREAD = 50_000;

async function fit(set: TrainingSet, options: GbtOptions, job: Job): Promise<Fit> {
  const settings = chooseSettings(options, set.rows, outputCount(set.outcome));
  if (options.impurity !== settings.impurity) {
    const message = `impurity '${options.impurity}' has no effect on gbt, whose trees always use variance`;
    job.notify({ severity: "warning", message });
  }
  const { inputs, workspace } = await loadBins(set, settings.max_bins, settings.max_depth, job);
  const threads = Math.min(job.threads, Math.ceil((set.rows * inputs.length) / BINS_PER_THREAD));
  const [boosted] = await job.run(
    boostTask,
    { set, workspace, settings, teamState: createTeamState() },
    { threads, onMessage: (progress) => job.report(progress as Progress) },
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
