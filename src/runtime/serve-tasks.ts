import { getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { toErrorData } from "../columns/errors.ts";
import { collectWhenIdle } from "./garbage.ts";
import { startGauging } from "./gauge.ts";
import type { Assignment, WorkerReply } from "./protocol.ts";
import { type Question, sendQuestionsBy } from "./questions.ts";
import { type AnyTask, createContext } from "./task.ts";

const NICENESS = 10;
const LOWEST_PRIORITY = 19;

/**
 * The main thread serves every socket, so it must not wait for a core behind the workers. Only Linux gives each thread
 * a priority of its own; elsewhere this call would lower the whole process.
 */
function giveWayToMainThread(): void {
  if (process.platform !== "linux") return;
  try {
    setPriority(Math.min(getPriority() + NICENESS, LOWEST_PRIORITY));
  } catch {
    // A sandbox may forbid the call, and the worker does its job without it.
  }
}

/** Makes the calling worker thread a member of a `WorkerPool`. */
export function serveTasks(tasks: readonly AnyTask[]): void {
  const port = parentPort;
  if (!port) throw new Error("tasks are served only by worker threads");
  giveWayToMainThread();
  const byName = new Map(tasks.map((task) => [task.name, task]));
  const reply = (message: WorkerReply): void => port.postMessage(message);
  const sendQuestion = (question: Question): void => port.postMessage({ kind: "question", question }, [question.port]);
  const gauge = workerData as Int32Array;
  port.on("message", async (assignment: Assignment | "collect") => {
    const answerGauge = startGauging(gauge);
    if (assignment === "collect") return answerGauge();
    const { task: name, input, thread, threads, stop } = assignment;
    try {
      const task = byName.get(name);
      if (!task) throw new Error(`the worker serves no task "${name}"`);
      await task.load?.(input as never);
      const context = createContext(
        thread,
        threads,
        stop,
        (message) => reply({ kind: "message", message }),
        answerGauge,
      );
      sendQuestionsBy(sendQuestion, context.checkCancelled);
      reply({ kind: "done", output: await task.run(input as never, context) });
    } catch (error) {
      reply({ kind: "failed", error: toErrorData(error) });
    }
    collectWhenIdle();
  });
  reply({ kind: "ready" });
}
