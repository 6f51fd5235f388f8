import type { AnyTask } from "../runtime/task.ts";
import { partitionTask } from "./hashing/partition.ts";
import { finalAggregateTask } from "./operators/aggregate.ts";
import { joinTableTask } from "./operators/join-table.ts";
import { keySetsTask } from "./operators/key-filter.ts";
import { learnTask, reportTask } from "./operators/models.ts";
import { removeRowsTask } from "./operators/remove-rows.ts";
import { sortTask } from "./operators/sort.ts";
import { windowTask } from "./operators/window.ts";
import { pipelineTask } from "./pipeline/pipeline.ts";
import { boundsTask } from "./skipping.ts";

export const execTasks: readonly AnyTask[] = [
  pipelineTask,
  partitionTask,
  finalAggregateTask,
  joinTableTask,
  keySetsTask,
  sortTask,
  boundsTask,
  removeRowsTask,
  windowTask,
  reportTask,
  learnTask,
];
