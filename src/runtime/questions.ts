// A worker's question to the main thread. It waits on a shared word, since its own event loop is not running.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { type ErrorData, fromErrorData, toErrorData } from "../columns/errors.ts";
import { allocateShared } from "../columns/memory.ts";
import type { SessionAnswer, SessionRequest } from "../columns/session-requests.ts";

const CANCEL_CHECK_MILLISECONDS = 20;

export interface Question {
  readonly request: SessionRequest;
  readonly port: MessagePort;
  readonly isAnswered: Int32Array;
}

type Outcome = { answer: SessionAnswer } | { error: ErrorData };

export function ask(
  request: SessionRequest,
  send: (question: Question) => void,
  checkCancelled: () => void,
): SessionAnswer {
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

export async function answer(
  { request, port, isAnswered }: Question,
  respond: (request: SessionRequest) => Promise<SessionAnswer>,
): Promise<void> {
  const outcome: Outcome = await respond(request).then(
    (given) => ({ answer: given }),
    (error) => ({ error: toErrorData(error) }),
  );
  port.postMessage(outcome);
  Atomics.store(isAnswered, 0, 1);
  Atomics.notify(isAnswered, 0);
}
