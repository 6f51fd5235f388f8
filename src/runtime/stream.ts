import { type ErrorData, fromErrorData, toErrorData } from "../columns/errors.ts";
import { allocateShared, mapped } from "../columns/memory.ts";
import type { Job } from "./job.ts";
import type { Task, TaskContext } from "./task.ts";

/** With this many of its pieces sent and not yet read, a thread pauses, unless the reader allows more. */
const MOST_UNREAD = 3;
/** A reader that has taken nothing for this long has stalled, and the threads leave, so that it holds no worker. */
const PATIENCE_MILLISECONDS = 50;
/** They can leave only between items, so they first finish the one at hand, unless it has more pieces than this. */
const MOST_UNREAD_WHILE_LEAVING = 12;

/** The shared words: the next index that no thread has taken, two flags, then each thread's unread pieces. */
const [NEXT, IS_LEAVING, IS_READER_WAITING, UNREAD] = [0, 1, 2, 3];

interface StreamInput<Input> {
  input: Input;
  count: number;
  /** Null when inline. */
  counters: Int32Array | null;
  mostUnread: number;
}

type StreamMessage<Piece> = { index: number; thread: number } & (
  | { kind: "piece"; piece: Piece; isLast: boolean }
  | { kind: "end" }
  | { kind: "failure"; error: ErrorData }
);

/** A task made of numbered items, each of which sends any number of pieces. */
export type StreamTask<Input, Piece> = Task<StreamInput<Input>, void> & { readonly piece?: Piece };

/** `open` runs once per thread, and gives the function that does one item. Marking its last piece saves a message. */
export function defineStreamTask<Input, Piece>(
  name: string,
  open: (input: Input, context: TaskContext) => (index: number, send: (piece: Piece, isLast?: boolean) => void) => void,
  load?: Task<Input, void>["load"],
): StreamTask<Input, Piece> {
  const run = ({ input, count, counters, mostUnread }: StreamInput<Input>, context: TaskContext): void => {
    const { thread } = context;
    const words = counters ?? new Int32Array(UNREAD);
    const isLeaving = (): boolean => Atomics.load(words, IS_LEAVING) === 1;
    const emit = (message: StreamMessage<Piece>): void => context.emit(message);
    let lastEnded = -1;
    const send = (index: number, piece: Piece, isLast: boolean): void => {
      if (isLast) lastEnded = index;
      let unread = counters ? Atomics.add(counters, UNREAD + thread, 1) + 1 : 0;
      emit({ kind: "piece", index, thread, piece, isLast });
      // What has been sent is the reader's to keep or drop.
      mapped.bytes = 0;
      while (unread >= (isLeaving() ? MOST_UNREAD_WHILE_LEAVING : mostUnread)) {
        const outcome = Atomics.wait(words, UNREAD + thread, unread, PATIENCE_MILLISECONDS);
        if (outcome === "timed-out" && Atomics.load(words, IS_READER_WAITING) === 0)
          Atomics.store(words, IS_LEAVING, 1);
        context.checkCancelled();
        unread = Atomics.load(words, UNREAD + thread);
      }
    };
    const doItem = open(input, context);
    while (!isLeaving()) {
      const index = Atomics.add(words, NEXT, 1);
      if (index >= count) return;
      try {
        context.checkCancelled();
        doItem(index, (piece, isLast = false) => send(index, piece, isLast));
        if (lastEnded !== index) emit({ kind: "end", index, thread });
      } catch (error) {
        emit({ kind: "failure", index, thread, error: toErrorData(error) });
        return;
      }
    }
  };
  return { name, run, load: ({ input }) => load?.(input) };
}

/**
 * Gives the pieces of items 0 to `count` in order, whichever thread made them. Threads pause while the reader is
 * behind, go back to the pool while it stalls, and stop when it leaves. An item's error is raised only when the reader gets there, so a reader that stops
 * early meets the same errors on any number of threads.
 */
export async function* streamItems<Input, Piece>(
  job: Job,
  task: StreamTask<Input, Piece>,
  input: Input,
  count: number,
  { inline = false, mostUnread = MOST_UNREAD }: { inline?: boolean; mostUnread?: number } = {},
): AsyncGenerator<Piece> {
  if (count === 0) return;
  const threads = inline || !job.hasWorkers ? 0 : Math.min(count, job.threads);
  const counters = threads === 0 ? null : allocateShared(Int32Array, UNREAD + threads);
  const inbox = new Map<number, StreamMessage<Piece>[]>();
  const leaving = threads === 0 ? undefined : new AbortController();
  const failures: unknown[] = [];
  let wake = (): void => {};
  const onMessage = (received: unknown): void => {
    const message = received as StreamMessage<Piece>;
    if (!inbox.get(message.index)?.push(message)) inbox.set(message.index, [message]);
    wake();
  };
  let running: Promise<void> | null = null;
  const start = (): void => {
    if (counters) Atomics.store(counters, IS_LEAVING, 0);
    running = job
      .run(task, { input, count, counters, mostUnread }, { threads, onMessage, signal: leaving?.signal })
      .catch((error) => failures.push(error))
      .then(() => {
        running = null;
        wake();
      });
  };
  let index = 0;
  try {
    while (index < count) {
      job.checkCancelled();
      const message = inbox.get(index)?.shift();
      if (!message) {
        if (failures.length > 0) throw failures[0];
        const woken = new Promise<void>((resolve) => {
          wake = resolve;
        });
        if (counters) Atomics.store(counters, IS_READER_WAITING, 1);
        if (!running) start();
        await woken;
        if (counters) Atomics.store(counters, IS_READER_WAITING, 0);
      } else if (message.kind === "piece") {
        if (counters) {
          Atomics.sub(counters, UNREAD + message.thread, 1);
          Atomics.notify(counters, UNREAD + message.thread);
        }
        if (message.isLast) inbox.delete(index++);
        yield message.piece;
      } else if (message.kind === "end") inbox.delete(index++);
      else throw fromErrorData(message.error);
    }
  } finally {
    if (index < count) {
      leaving?.abort();
      counters?.forEach((_, word) => void Atomics.notify(counters, word));
    }
    await running;
  }
}
