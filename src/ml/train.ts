import type { Notice } from "../columns/errors.ts";
import type { Table } from "../columns/table.ts";
import type { Job } from "../runtime/job.ts";
import { inspectFeatures } from "./features/inspect.ts";
import { type Learner, learners } from "./learners.ts";
import type { Model } from "./model.ts";
import type { TrainingPlan } from "./plan.ts";
import { prepareTask } from "./prepare.ts";
import { counted, rounded } from "./wording.ts";

export { learners } from "./learners.ts";
export { planTraining, type TrainingPlan } from "./plan.ts";

function describeScore({ task, recorded: { metrics, baseline } }: Model): string {
  if (task === "regression") {
    const explained = metrics.r2 === null ? "" : `, R2 ${rounded(metrics.r2)}`;
    return `RMSE ${rounded(metrics.rmse as number)} (always guessing the mean: ${rounded(baseline)})${explained}`;
  }
  const percent = (share: number): string => `${rounded(100 * share)}%`;
  const guessing = `always guessing the commonest class: ${percent(baseline)}`;
  const ranking = metrics.auc === null ? "" : `, AUC ${rounded(metrics.auc)} (chance: 0.5)`;
  return `accuracy ${percent(metrics.accuracy as number)} (${guessing})${ranking}`;
}

function summarize(model: Model): Notice {
  const { recorded, classes } = model;
  const task = model.task === "regression" ? "regression" : `classification, ${classes.length} classes`;
  const size = `${counted(model.trainingRows, "row")} and ${counted(model.features.length, "feature")}`;
  const judged = counted(
    recorded.metrics.row_count as number,
    `${recorded.dataset === "training" ? "training" : "held-out"} row`,
  );
  const trained = `trained ${model.learner} for "${model.label.name}" (${task}) on ${size}`;
  return {
    severity: "notice",
    message: `${trained}; on ${judged}: ${describeScore(model)}`,
    hint:
      recorded.dataset === "training"
        ? "A score on training rows flatters. EVALUATE the model on new rows."
        : undefined,
  };
}

/** `data` has the columns that the plan was made for. */
export async function trainModel(plan: TrainingPlan, data: Table, job: Job): Promise<Model> {
  const [set] = await job.run(prepareTask, { plan, data }, { onMessage: (notice) => job.notify(notice as Notice) });
  await inspectFeatures(set, job);
  const fit = await (learners.get(plan.learner) as Learner).fit(set, plan.options, job);
  const { learner, label, features } = plan;
  const model: Model = { learner, label, features, trainingRows: set.rows, ...set.outcome, ...fit };
  job.notify(summarize(model));
  return model;
}
