import type { AnyTask } from "../runtime/task.ts";
import { readChunksTask } from "./csv/chunk.ts";
import { detectLayoutTask } from "./csv/detect.ts";

export const ioTasks: readonly AnyTask[] = [detectLayoutTask, readChunksTask];
