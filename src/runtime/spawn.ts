import { Worker } from "node:worker_threads";
import { newGauge } from "./gauge.ts";

export interface Spawned {
  readonly worker: Worker;
  readonly gauge: Int32Array;
  /** Whether it has said that it is ready, before any pool was there to hear. */
  isReady: boolean;
}

const startedEarly = new Map<string, Spawned>();

function start(entry: string): Spawned {
  // Flags such as --input-type belong to the embedding program's own entry, and would stop ours from loading.
  const execArgv = process.execArgv.filter((flag) => flag.startsWith("--cpu-prof"));
  const gauge = newGauge();
  const resourceLimits = { maxYoungGenerationSizeMb: 64 };
  return { worker: new Worker(entry, { execArgv, workerData: gauge, resourceLimits }), gauge, isReady: false };
}

/** Lets a worker load its code while the calling thread still loads its own. */
export function spawnEarly(entry: string): void {
  const spawned = start(entry);
  for (const event of ["error", "exit"]) spawned.worker.once(event, () => startedEarly.delete(entry));
  spawned.worker.once("message", () => {
    spawned.isReady = true;
  });
  spawned.worker.unref();
  startedEarly.set(entry, spawned);
}

export function spawnWorker(entry: string): Spawned {
  const spawned = startedEarly.get(entry) ?? start(entry);
  startedEarly.delete(entry);
  return spawned;
}
