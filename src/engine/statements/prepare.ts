import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { type Field, STRING } from "../../columns/types.ts";
import type { Expression } from "../../parser/ast.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import type { Environment } from "../../planner/bind/environment.ts";
import { bindLiteral } from "../../planner/bind/literals.ts";
import { type Expr, literal } from "../../planner/plan/expression.ts";
import type { Job } from "../../runtime/job.ts";
import { mayHoldSecrets } from "../activity.ts";
import { describeFields, inferParameterTypes } from "../describe.ts";
import { type ParameterType, parameterTypeOf } from "../postgres-values/parameters.ts";
import { textReader } from "../postgres-values/readers.ts";
import { PreparedStatement } from "../prepared.ts";
import { done, fromElsewhere, type StatementResult, withoutPosition } from "../result.ts";
import type { StatementRunner } from "../statement-runner.ts";
import type { SessionContext } from "./session.ts";

/** Fills in the types of the statement's parameters, unless that has been done. */
export async function inferTypes(prepared: PreparedStatement, runner: StatementRunner, job: Job): Promise<void> {
  if (!prepared.types.includes(undefined)) return;
  const read = prepared.readUnder(runner.state.settings);
  const given = prepared.types.map((each) => each?.type);
  const types =
    read && (await inferParameterTypes(read.statement, given, runner.contextForLooking(read.settings, job)));
  prepared.types = prepared.types.map((known, i) => known ?? parameterTypeOf(types?.[i] ?? STRING));
}

/** Null for any statement but a query or EXPLAIN. */
export async function queryFieldsOf(
  prepared: PreparedStatement,
  runner: StatementRunner,
  job: Job,
): Promise<readonly Field[] | null> {
  await inferTypes(prepared, runner, job);
  const read = prepared.readUnder(runner.state.settings);
  const types = (prepared.types as ParameterType[]).map(({ type }) => type);
  const fields = read && (await describeFields(read.statement, types, runner.contextForLooking(read.settings, job)));
  if (fields instanceof SqlError) throw fields;
  return fields;
}

export async function prepare(
  { name, types, sql }: StatementOf<"prepare">,
  { state, runner, job }: SessionContext,
): Promise<StatementResult> {
  const prepared = new PreparedStatement(sql, types.map(parameterTypeOf), state.settings, "sql");
  await queryFieldsOf(prepared, runner, job).catch((error) => Promise.reject(withoutPosition(error)));
  state.prepared.add(name, prepared);
  return done("PREPARE");
}

function bindArgument(node: Expression, { type }: ParameterType, env: Environment): Expr {
  const given = bindLiteral(node, "a parameter", env);
  // A number keeps its own digits, as it would in the statement's text.
  if (type.kind === "decimal" && given.type.kind === "decimal") return given;
  if (typeof given.value === "string") return literal(textReader(type, env.context)(given.value), type);
  return bindLiteral(node, "a parameter", env, type);
}

export async function executePrepared(
  { name, args }: StatementOf<"execute">,
  { state, runner, invocation, job, commitsAfter }: SessionContext,
): Promise<StatementResult> {
  const prepared = state.prepared.require(name);
  const read = prepared.readUnder(state.settings);
  if (!read || read.statement.kind === "execute") throw unsupported(`EXECUTE of the statement "${name}"`);
  if (args.length !== prepared.types.length) {
    const message = `prepared statement "${name}" takes ${prepared.types.length} parameters, not ${args.length}`;
    throw new SqlError(SqlState.syntaxError, message);
  }
  await inferTypes(prepared, runner, job);
  const parameters = await runner
    .contextForLooking(invocation.settings, job, invocation.parameters)
    .bind((env) => args.map((node, i) => bindArgument(node, prepared.types[i] as ParameterType, env)))
    .catch((error) => Promise.reject(mayHoldSecrets(read.statement.kind) ? withoutPosition(error) : error));
  const result = await runner
    .run({ ...read, parameters, shownText: invocation.shownText }, job, commitsAfter)
    .catch((error) => Promise.reject(withoutPosition(error)));
  return { ...result, groups: fromElsewhere(result.groups) };
}

export function deallocate(
  { name }: StatementOf<"deallocate">,
  { state: { prepared } }: SessionContext,
): StatementResult {
  if (name === undefined) {
    prepared.removeNamed();
    return done("DEALLOCATE ALL");
  }
  prepared.require(name);
  prepared.remove(name);
  return done("DEALLOCATE");
}
