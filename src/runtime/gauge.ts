// The words through which the main thread asks a busy worker to collect garbage, and learns how much it then holds.
import { allocateShared, mapped } from "../columns/memory.ts";
import { collectGarbage } from "./garbage.ts";

const [IS_ASKED, MEGABYTES] = [0, 1];

export const newGauge = (): Int32Array => allocateShared(Int32Array, 2);

export function askToCollect(gauge: Int32Array): void {
  Atomics.store(gauge, IS_ASKED, 1);
}

/** What the worker's task held after its last collection; undefined if it is too busy to answer. */
export function readGauge(gauge: Int32Array): number | undefined {
  return Atomics.load(gauge, IS_ASKED) === 1 ? undefined : Atomics.load(gauge, MEGABYTES) * 2 ** 20;
}

/** On the worker, as a task starts. Gives the function that answers, if there is anything to. */
export function startGauging(gauge: Int32Array): () => void {
  // Buffers that earlier tasks made, such as a table's, are still put down to this thread.
  const before = process.memoryUsage();
  mapped.bytes = 0;
  Atomics.store(gauge, MEGABYTES, 0);
  return () => {
    if (Atomics.load(gauge, IS_ASKED) === 0) return;
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    const gained = Math.max(0, heapUsed - before.heapUsed) + Math.max(0, arrayBuffers - before.arrayBuffers);
    Atomics.store(gauge, MEGABYTES, (mapped.bytes + gained) / 2 ** 20);
    Atomics.store(gauge, IS_ASKED, 0);
  };
}
