import type { ErrorData } from "../columns/errors.ts";
import type { Question } from "./questions.ts";

/** One thread's part in a run, sent to a worker. */
export interface Assignment {
  task: string;
  input: unknown;
  thread: number;
  threads: number;
  stop: Int32Array;
}

export type WorkerReply =
  | { kind: "ready" }
  | { kind: "message"; message: unknown }
  | { kind: "question"; question: Question }
  | { kind: "done"; output: unknown }
  | { kind: "failed"; error: ErrorData };
