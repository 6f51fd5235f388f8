import type { Table } from "../../../columns/table.ts";
import { Job } from "../../../runtime/job.ts";
import type { Model } from "../../model.ts";
import { given, type Options } from "../../testing/models.ts";
import { planTraining, trainModel } from "../../train.ts";
import type { LinearPredictor } from "../predictor.ts";

export type LinearModel = Model & { readonly predictor: LinearPredictor };

export async function trainLinear(learner: string, data: Table, options: Options = {}): Promise<LinearModel> {
  return (await trainModel(planTraining(learner, given(options), data.fields), data, new Job(null))) as LinearModel;
}
