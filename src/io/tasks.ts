import type { AnyTask } from "../runtime/task.ts";

export const ioTasks: readonly AnyTask[] = [];
