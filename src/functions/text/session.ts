import { SqlError, SqlState } from "../../columns/errors.ts";
import { BOOLEAN, NULL, STRING } from "../../columns/types.ts";
import {
  type CallContext,
  type Documented,
  type FunctionFamily,
  type ScalarFunction,
  type ScalarOverload,
  scalar,
} from "../declaration.ts";
import { choose, overloads } from "../overloads.ts";

function fact(documented: Documented & { bare?: boolean }, read: (context: CallContext) => string): ScalarFunction {
  return scalar({
    ...documented,
    resolve: (call) => choose(call, [{ parameters: [], result: STRING, apply: () => read(call.context) }]),
  });
}

function raise(message: string | null): never {
  throw new SqlError(SqlState.raiseException, message ?? "raise_error was called");
}

export const session: FunctionFamily = {
  title: "The session and errors",
  functions: [
    fact(
      {
        name: "version",
        syntax: "version()",
        description: "The server's version. It begins as PostgreSQL's does, because drivers read it.",
        example: ["left(version(), 15)", "PostgreSQL 15.0"],
      },
      () => `PostgreSQL 15.0 (Hunch) on ${process.arch}-${process.platform}, Node.js ${process.versions.node}`,
    ),
    fact(
      {
        name: "current_user",
        aliases: ["user", "session_user", "current_role"],
        syntax: "current_user",
        description: "The name that the session connected under.",
        example: ["current_user = session_user", "t"],
        bare: true,
      },
      ({ user }) => user,
    ),
    fact(
      {
        name: "current_schema",
        syntax: "current_schema",
        description: "The schema in which names without one are looked up.",
        example: ["current_schema = current_database()", "t"],
        bare: true,
      },
      ({ schema }) => schema,
    ),
    fact(
      {
        name: "current_database",
        syntax: "current_database()",
        description: "The current schema, which Hive calls a database.",
        postgres: "The same as `current_catalog`.",
        example: ["current_database() = current_schema", "t"],
      },
      ({ dialect, database, schema }) => (dialect === "postgres" ? database : schema),
    ),
    fact(
      {
        name: "current_catalog",
        syntax: "current_catalog",
        description: "The name of the database that the session connected to. Every name opens the same data.",
        example: ["current_catalog", "hunch"],
        bare: true,
      },
      ({ database }) => database,
    ),
    scalar({
      name: "raise_error",
      syntax: "raise_error(message)",
      description: "Fails the statement with SQLSTATE P0001.",
      example: ["CASE WHEN 2 > 1 THEN 'fine' ELSE raise_error('out of order') END", "fine"],
      volatile: true,
      resolve: overloads<ScalarOverload>({ parameters: [STRING], result: NULL, handlesNulls: true, apply: raise }),
    }),
    scalar({
      name: "assert_true",
      syntax: "assert_true(condition [, message])",
      description: "NULL if the condition is true. Otherwise fails the statement with SQLSTATE P0001.",
      example: ["assert_true(2 > 1)", "NULL"],
      volatile: true,
      resolve: overloads<ScalarOverload>({
        parameters: [BOOLEAN, STRING],
        optional: 1,
        result: NULL,
        handlesNulls: true,
        apply: (holds: boolean | null, message?: string | null) =>
          holds ? null : raise(message ?? "an assertion is not true"),
      }),
    }),
  ],
};
