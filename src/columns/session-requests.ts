import { unsupported } from "./errors.ts";

/** What a SQL function may ask of the session whose statement calls it. */
export type SessionRequest =
  | { readonly kind: "sleep"; readonly seconds: number }
  | { readonly kind: "cancel" | "terminate"; readonly processId: number }
  | { readonly kind: "set"; readonly name: string; readonly value: string | null; readonly isLocal: boolean };

export type SessionAnswer = string | boolean | null;

type Asker = (request: SessionRequest) => SessionAnswer;

let asker: Asker | undefined;

/** Says how the task that this thread now runs reaches its session. */
export function setAsker(current: Asker): void {
  asker = current;
}

/** Blocks until the session has answered, so only a worker thread can ask. */
export function askSession(request: SessionRequest): SessionAnswer {
  if (asker) return asker(request);
  throw unsupported("a function that acts on sessions, in this place,", undefined, "Call it in a select list.");
}
