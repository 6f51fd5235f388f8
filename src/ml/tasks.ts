import type { AnyTask } from "../runtime/task.ts";
import { inspectTask } from "./features/inspect.ts";
import { boostTask } from "./gbt/booster.ts";
import { prepareTask } from "./prepare.ts";
import { fillTask, profileTask } from "./trees/load.ts";

export const mlTasks: readonly AnyTask[] = [prepareTask, profileTask, fillTask, inspectTask, boostTask];
