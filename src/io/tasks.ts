import type { AnyTask } from "../runtime/task.ts";
import { csvTasks } from "./csv/tasks.ts";
import { jsonTasks } from "./json/tasks.ts";
import { inspectFilesTask } from "./read-file.ts";
import { textTasks } from "./text/tasks.ts";
import { encodeFooterTask, encodePieceTask } from "./write-file.ts";

export const ioTasks: readonly AnyTask[] = [
  ...csvTasks,
  ...textTasks,
  ...jsonTasks,
  inspectFilesTask,
  encodePieceTask,
  encodeFooterTask,
];
