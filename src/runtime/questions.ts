// A worker's question to the main thread. It waits on a shared word, since its own event loop is not running.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { type ErrorData, fromErrorData, toErrorData } from "../columns/errors.ts";
import { allocateShared } from "../columns/memory.ts";
import { type SessionAnswer, type SessionRequest, setAsker } from "../columns/session-requests.ts";

const CANCEL_CHECK_MILLISECONDS = 20;

/** For bytes of an object in a store, whose credentials only the main thread has. */
export interface RangeRequest {
  readonly kind: "range";
  readonly file: {
    readonly name: string;
    readonly realPath: string;
    readonly version: string;
    readonly connection?: string;
  };
  readonly offset: number;
  readonly length: number;
}

/** The bytes must have their buffer to themselves, for it is handed over. */
export type RangeServer = (request: RangeRequest, signal: AbortSignal) => Promise<Uint8Array<ArrayBuffer>>;

export type Request = SessionRequest | RangeRequest;
export type Answer = SessionAnswer | Uint8Array<ArrayBuffer>;

export interface Question {
  readonly request: Request;
  readonly port: MessagePort;
  readonly isAnswered: Int32Array;
}

type Outcome = { answer: Answer } | { error: ErrorData };

function ask(request: Request, send: (question: Question) => void, checkCancelled: () => void): Answer {
  const { port1, port2 } = new MessageChannel();
  const isAnswered = allocateShared(Int32Array, 1);
  try {
    send({ request, port: port2, isAnswered });
    while (Atomics.wait(isAnswered, 0, 0, CANCEL_CHECK_MILLISECONDS) === "timed-out") checkCancelled();
    const outcome = receiveMessageOnPort(port1)?.message as Outcome;
    if ("error" in outcome) throw fromErrorData(outcome.error);
    return outcome.answer;
  } finally {
    port1.close();
  }
}

let askNow: ((request: Request) => Answer) | undefined;

/** Says how the task that this thread is about to run reaches the main thread. */
export function sendQuestionsBy(send: (question: Question) => void, checkCancelled: () => void): void {
  askNow = (request) => ask(request, send, checkCancelled);
  setAsker((request) => ask(request, send, checkCancelled) as SessionAnswer);
}

export function askForRange(request: RangeRequest): Uint8Array {
  if (!askNow) throw new Error("only a worker can wait for the bytes of an object");
  return askNow(request) as Uint8Array;
}

/** The signal aborts once the worker has stopped waiting. */
export async function answer(
  { request, port, isAnswered }: Question,
  respond: (request: Request, signal: AbortSignal) => Promise<Answer>,
): Promise<void> {
  const waiting = new AbortController();
  port.once("close", () => waiting.abort());
  const outcome: Outcome = await respond(request, waiting.signal).then(
    (given) => ({ answer: given }),
    (error) => ({ error: toErrorData(error) }),
  );
  port.postMessage(outcome, "answer" in outcome && outcome.answer instanceof Uint8Array ? [outcome.answer.buffer] : []);
  Atomics.store(isAnswered, 0, 1);
  Atomics.notify(isAnswered, 0);
}
