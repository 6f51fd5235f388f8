import { setMaxListeners } from "node:events";

/** How long a cancelled statement waits for work that must be finished all the same. It may do so twice. */
const GRACE_MILLISECONDS = 300;

/** Runs `action` on up to `width` items at a time. The first failure aborts the others, and is thrown once they end. */
export async function inParallel<T>(
  items: Iterable<T>,
  width: number,
  outer: AbortSignal | undefined,
  action: (item: T, signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  const { signal, abort, release } = childOf(outer);
  const queue = items[Symbol.iterator]();
  const work = async (): Promise<void> => {
    for (let next = queue.next(); !next.done && !signal.aborted; next = queue.next()) await action(next.value, signal);
  };
  await Promise.all(Array.from({ length: width }, () => work().catch(abort)));
  release();
  signal.throwIfAborted();
}

/** A signal that many requests may share, and that aborts with `outer` until it is released. */
export function childOf(outer?: AbortSignal): { signal: AbortSignal; abort(reason: unknown): void; release(): void } {
  const controller = new AbortController();
  const follow = (): void => controller.abort(outer?.reason);
  setMaxListeners(0, controller.signal);
  outer?.addEventListener("abort", follow);
  if (outer?.aborted) follow();
  return {
    signal: controller.signal,
    abort: (reason) => controller.abort(reason),
    release: () => outer?.removeEventListener("abort", follow),
  };
}

/** Waits for `work`, but only briefly once `signal` has aborted. The work then goes on by itself. */
export function finishing<T>(work: Promise<T>, signal: AbortSignal, grace = GRACE_MILLISECONDS): Promise<T> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const leaveSoon = (): void => {
      timer = setTimeout(() => reject(signal.reason), grace);
    };
    if (signal.aborted) leaveSoon();
    else signal.addEventListener("abort", leaveSoon);
    work.then(resolve, reject).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", leaveSoon);
    });
  });
}
