// It imports next to nothing, so that a command can use it before it has loaded the engine.
import { createRequire } from "node:module";
import { spawnEarly } from "../runtime/spawn.ts";

export const workerEntry = (): string => createRequire(import.meta.url).resolve("#worker");

export const startFirstWorker = (): void => spawnEarly(workerEntry());
