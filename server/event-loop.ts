import { setImmediate } from "node:timers/promises";

const TURN_MILLISECONDS = 5;

let turnEnds = 0;

/**
 * Lets sockets and signals be served, if they have not been for a while. Small statements and writes to a fast reader
 * never wait for anything, so a long run of them would otherwise hold up other clients, cancel requests and Ctrl-C.
 */
export async function shareEventLoop(): Promise<void> {
  if (performance.now() < turnEnds) return;
  await setImmediate();
  turnEnds = performance.now() + TURN_MILLISECONDS;
}
