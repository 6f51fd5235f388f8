import { askSession } from "../../columns/session-requests.ts";
import { BOOLEAN, DOUBLE, INT, STRING } from "../../columns/types.ts";
import { type FunctionFamily, type ScalarFunction, type ScalarOverload, scalar } from "../declaration.ts";
import { overloads } from "../overloads.ts";

function signaller(kind: "cancel" | "terminate", effect: string): ScalarFunction {
  return scalar({
    name: `pg_${kind}_backend`,
    syntax: `pg_${kind}_backend(pid)`,
    description: `${effect} False if there is no such session. Only an admin may do so to another user's.`,
    example: [`pg_${kind}_backend(0)`, "f"],
    volatile: true,
    resolve: overloads<ScalarOverload>({
      parameters: [INT],
      result: BOOLEAN,
      apply: (processId: number) => askSession({ kind, processId }),
    }),
  });
}

const ASKING = [
  signaller("cancel", "Cancels the statement of the session with that `pid` in `pg_stat_activity`."),
  signaller("terminate", "Ends the session with that `pid`, and rolls back its transaction."),
  scalar({
    name: "pg_sleep",
    syntax: "pg_sleep(seconds)",
    description: "Waits, and gives the empty string.",
    example: ["length(pg_sleep(0.01))", "0"],
    volatile: true,
    resolve: overloads<ScalarOverload>({
      parameters: [DOUBLE],
      result: STRING,
      apply: (seconds: number) => askSession({ kind: "sleep", seconds }),
    }),
  }),
  scalar({
    name: "set_config",
    syntax: "set_config(name, value, is_local)",
    description:
      "SET or SET LOCAL as a function, for the statements that follow. A NULL value resets. Gives the new value.",
    example: ["set_config('statement_timeout', '1min', true)", "60000"],
    volatile: true,
    resolve: overloads<ScalarOverload>({
      parameters: [STRING, STRING, BOOLEAN],
      result: STRING,
      handlesNulls: true,
      apply: (name: string | null, value: string | null, isLocal: boolean | null) =>
        askSession({ kind: "set", name: name ?? "", value, isLocal: isLocal === true }),
    }),
  }),
];

/** These wait for the main thread, and so must not run on it. */
export const ASKING_FUNCTIONS: ReadonlySet<string> = new Set(ASKING.map(({ name }) => name));

export const sessionControl: FunctionFamily = {
  title: "Controlling sessions",
  functions: [
    ...ASKING,
    scalar({
      name: "pg_advisory_unlock_all",
      syntax: "pg_advisory_unlock_all()",
      description: "Gives the empty string. Pools call it to release locks, of which there are none here.",
      example: ["length(pg_advisory_unlock_all())", "0"],
      resolve: overloads<ScalarOverload>({ parameters: [], result: STRING, apply: () => "" }),
    }),
  ],
};
