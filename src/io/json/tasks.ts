// Every worker imports this at its start, so the code of the tasks comes only with the first of them.
import { defineMapTask, type MapTask } from "../../runtime/map.ts";
import type { TextInput } from "../text-input.ts";
import type { Chunk, Kept, Spec, Survey } from "./chunks.ts";
import type { JsonOptions } from "./options.ts";

type Work = typeof import("./chunks.ts");

let work: Work;

function lazyTask<Input, Output>(
  name: string,
  run: (input: Input, index: number, checkCancelled: () => void) => Output,
): MapTask<Input, Output> {
  const load = async (): Promise<void> => {
    work ??= await import("./chunks.ts");
  };
  return defineMapTask(
    name,
    (input: Input, { checkCancelled }) =>
      (index) =>
        run(input, index, checkCancelled),
    load,
  );
}

export const layoutTask = lazyTask(
  "json.layout",
  ({ inputs, options }: { inputs: readonly TextInput[]; options: JsonOptions }, index, check) =>
    work.layoutOf(inputs[index], options, check),
);

export const surveyTask = lazyTask(
  "json.survey",
  ({ chunks, survey }: { chunks: readonly Chunk[]; survey: Survey }, index, check) =>
    work.surveyChunk(chunks[index], survey, check),
);

export const settleTask = lazyTask("json.settle", (chunks: readonly { spec: Spec; kept: Kept }[], index, check) =>
  work.settleChunk(chunks[index], check),
);

export const placeTask = lazyTask("json.place", ({ input, offset }: { input: TextInput; offset: number }, _, check) =>
  work.placeOf(input, offset, check),
);

export const jsonTasks = [layoutTask, surveyTask, settleTask, placeTask];
