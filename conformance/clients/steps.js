// Runs a client's steps, and prints the transcript that run.js reads.
import { readFileSync } from "node:fs";
import { inspect } from "node:util";

/** What the function passes to `say` must be the same on Hunch as on PostgreSQL. */
export async function step(name, run) {
  console.log(`# ${name}`);
  try {
    await run();
  } catch (error) {
    console.log(`! ${String(error).replaceAll("\n", " ")}`);
  }
}

/** PostgreSQL cannot run this one, so it asserts what it expects. */
export async function hunchStep(name, run) {
  if (process.env.SERVER === "hunch") await step(name, run);
}

export function say(...answers) {
  for (const answer of answers)
    console.log(`  ${inspect(answer, { depth: null, compact: true, breakLength: Infinity })}`);
}

/** The SQLSTATE of a promise that must fail. */
export function failure(promise) {
  return promise.then(
    () => Promise.reject(new Error("expected an error")),
    (error) => error.code,
  );
}

export function installedVersion(name) {
  return JSON.parse(readFileSync(new URL(`node_modules/${name}/package.json`, import.meta.url), "utf8")).version;
}
