import type { AnyTask } from "../runtime/task.ts";

export const mlTasks: readonly AnyTask[] = [];
