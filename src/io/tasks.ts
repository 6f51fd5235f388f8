import type { AnyTask } from "../runtime/task.ts";
import { readChunksTask } from "./csv/chunk.ts";
import { detectLayoutTask } from "./csv/detect.ts";
import { inspectFilesTask } from "./read-file.ts";
import { textTasks } from "./text/tasks.ts";
import { encodeFooterTask, encodePieceTask } from "./write-file.ts";

export const ioTasks: readonly AnyTask[] = [
  detectLayoutTask,
  readChunksTask,
  ...textTasks,
  inspectFilesTask,
  encodePieceTask,
  encodeFooterTask,
];
