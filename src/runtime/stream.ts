import { type ErrorData, fromErrorData, toErrorData } from "../columns/errors.ts";
import { allocateShared } from "../columns/memory.ts";
import type { Job } from "./job.ts";
import type { Task, TaskContext } from "./task.ts";

/** Pieces that a thread may have sent and the reader not yet taken. */
const MOST_UNREAD = 3;
const CANCEL_CHECK_MILLISECONDS = 50;

interface StreamInput<Input> {
  input: Input;
  count: number;
  /** Shared words: the next index that no thread has taken, then each thread's unread pieces. Null when inline. */
  counters: Int32Array | null;
}

type StreamMessage<Piece> = { index: number; thread: number } & (
  | { kind: "piece"; piece: Piece }
  | { kind: "end" }
  | { kind: "failure"; error: ErrorData }
);

/** A task made of numbered items, each of which sends any number of pieces. */
export type StreamTask<Input, Piece> = Task<StreamInput<Input>, void> & { readonly piece?: Piece };

/** `open` runs once per thread, and gives the function that does one item. */
export function defineStreamTask<Input, Piece>(
  name: string,
  open: (input: Input, context: TaskContext) => (index: number, send: (piece: Piece) => void) => void,
): StreamTask<Input, Piece> {
  const run = ({ input, count, counters }: StreamInput<Input>, context: TaskContext): void => {
    const { thread } = context;
    const next = counters ?? new Int32Array(1);
    const emit = (message: StreamMessage<Piece>): void => context.emit(message);
    const send = (index: number, piece: Piece): void => {
      emit({ kind: "piece", index, thread, piece });
      if (!counters) return;
      for (let unread = Atomics.add(counters, 1 + thread, 1) + 1; unread >= MOST_UNREAD; ) {
        Atomics.wait(counters, 1 + thread, unread, CANCEL_CHECK_MILLISECONDS);
        context.checkCancelled();
        unread = Atomics.load(counters, 1 + thread);
      }
    };
    const doItem = open(input, context);
    for (let index = Atomics.add(next, 0, 1); index < count; index = Atomics.add(next, 0, 1)) {
      try {
        context.checkCancelled();
        doItem(index, (piece) => send(index, piece));
        emit({ kind: "end", index, thread });
      } catch (error) {
        emit({ kind: "failure", index, thread, error: toErrorData(error) });
        return;
      }
    }
  };
  return { name, run };
}

/**
 * Gives the pieces of items 0 to `count` in order, whichever thread made them. Threads pause while the reader is
 * behind, and stop when it leaves. An item's error is raised only when the reader gets there, so a reader that stops
 * early meets the same errors on any number of threads.
 */
export async function* streamItems<Input, Piece>(
  job: Job,
  task: StreamTask<Input, Piece>,
  input: Input,
  count: number,
  { inline = false }: { inline?: boolean } = {},
): AsyncGenerator<Piece> {
  if (count === 0) return;
  const threads = inline || !job.hasWorkers ? 0 : Math.min(count, job.threads);
  const counters = threads === 0 ? null : allocateShared(Int32Array, 1 + threads);
  const inbox = new Map<number, StreamMessage<Piece>[]>();
  const leaving = threads === 0 ? undefined : new AbortController();
  const failures: unknown[] = [];
  let wake = (): void => {};
  const onMessage = (received: unknown): void => {
    const message = received as StreamMessage<Piece>;
    if (!inbox.get(message.index)?.push(message)) inbox.set(message.index, [message]);
    wake();
  };
  const finished = job
    .run(task, { input, count, counters }, { threads, onMessage, signal: leaving?.signal })
    .catch((error) => {
      failures.push(error);
      wake();
    });
  let index = 0;
  try {
    while (index < count) {
      job.checkCancelled();
      const message = inbox.get(index)?.shift();
      if (!message) {
        if (failures.length > 0) throw failures[0];
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      } else if (message.kind === "piece") {
        if (counters) {
          Atomics.sub(counters, 1 + message.thread, 1);
          Atomics.notify(counters, 1 + message.thread);
        }
        yield message.piece;
      } else if (message.kind === "end") inbox.delete(index++);
      else throw fromErrorData(message.error);
    }
  } finally {
    if (index < count) {
      leaving?.abort();
      counters?.forEach((_, word) => void Atomics.notify(counters, word));
    }
    await finished;
  }
}
