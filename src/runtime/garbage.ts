import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const IDLE_MILLISECONDS = 1000;

let collect: (() => void) | undefined;
let timer: NodeJS.Timeout | undefined;

export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}

/**
 * Collects once this thread has had a quiet second. A dropped SharedArrayBuffer stays resident until every thread
 * that saw it has collected garbage, which an idle thread never does by itself.
 */
export function collectWhenIdle(): void {
  if (timer) timer.refresh();
  else timer = setTimeout(collectGarbage, IDLE_MILLISECONDS).unref();
}
