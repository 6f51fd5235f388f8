// The reader's tasks. Their code is loaded when one of them first runs on a thread.
import { defineMapTask } from "../../runtime/map.ts";
import type { DataFile } from "../data-file.ts";
import type { ChunkRequest } from "./chunk.ts";
import type { DetectInput } from "./detect.ts";

let reader: typeof import("./on-thread.ts");

async function load(): Promise<void> {
  reader ??= await import("./on-thread.ts");
}

export const detectLayoutsTask = defineMapTask(
  "csv.detectLayouts",
  (inputs: readonly DetectInput[], context) => (index) => reader.detectLayout(inputs[index], context),
  load,
);

export const readChunksTask = defineMapTask(
  "csv.readChunks",
  (requests: readonly ChunkRequest[], context) => (index) => reader.tryChunk(requests[index], context),
  load,
);

export const findLinesTask = defineMapTask(
  "csv.findLines",
  (places: readonly { file: DataFile; offset: number }[], context) => (index) =>
    reader.lineAt(places[index].file, places[index].offset, context),
  load,
);

export const csvTasks = [detectLayoutsTask, readChunksTask, findLinesTask];
