import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const IDLE_MILLISECONDS = 1000;
const LONGEST_WAIT_MILLISECONDS = 10_000;
const MOST_GARBAGE_BYTES = 64 << 20;

let collect: (() => void) | undefined;
let timer: NodeJS.Timeout | undefined;
let lastPostponement = 0;
let garbageBytes = 0;

export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  clearTimeout(timer);
  timer = undefined;
  garbageBytes = 0;
  collect();
}

/**
 * Collects once this thread has had a quiet second, or has gone on for long without one. A dropped SharedArrayBuffer
 * stays resident until every thread that saw it has collected garbage, which an idle thread never does by itself.
 */
export function collectWhenIdle(): void {
  if (!timer) {
    timer = setTimeout(collectGarbage, IDLE_MILLISECONDS).unref();
    lastPostponement = performance.now() + LONGEST_WAIT_MILLISECONDS;
  } else if (performance.now() < lastPostponement) timer.refresh();
}

/** For work that drops shared memory as it goes, which V8 does not weigh when it decides whether to collect. */
export function noteGarbage(bytes: number): void {
  garbageBytes += bytes;
  if (garbageBytes > MOST_GARBAGE_BYTES) collectGarbage();
}
