import type { AnyTask } from "../runtime/task.ts";
import { boostTask } from "./gbt/booster.ts";
import { prepareTask } from "./prepare.ts";
import { fillTask, leakTask, profileTask } from "./trees/load.ts";

export const mlTasks: readonly AnyTask[] = [prepareTask, profileTask, fillTask, leakTask, boostTask];
