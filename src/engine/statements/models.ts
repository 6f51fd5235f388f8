import { atPosition, SqlError } from "../../columns/errors.ts";
import { describeModel } from "../../ml/model.ts";
import type { Roles } from "../../ml/plan.ts";
import { learners, planTraining, trainModel } from "../../ml/train.ts";
import { tuningOptions } from "../../ml/tuning/options.ts";
import { parseSelectListText } from "../../parser/parse.ts";
import type { CreateModel, StatementOf } from "../../parser/statement-ast.ts";
import { bindChoices, isChoice } from "../../planner/bind/choices.ts";
import { clauseOf, type Environment, relationOf } from "../../planner/bind/environment.ts";
import { bindOption, noteOptionTypes } from "../../planner/bind/literals.ts";
import { bindSelectList } from "../../planner/bind/select-list.ts";
import { inlineParameters } from "../inline-parameters.ts";
import { requireEntry } from "../lookup.ts";
import { modelOf } from "../model-schema.ts";
import { compileTransform } from "../model-transform.ts";
import { done, type StatementResult, tableResult } from "../result.ts";
import { fieldsOf, type StatementContext } from "../statement-context.ts";
import { claimName } from "./creation.ts";

/** Binds just enough for the types of the statement's parameters to show. */
export function bindModelParameters({ learner, options, query, transform }: CreateModel, env: Environment): void {
  noteOptionTypes({ ...learners.get(learner.name.toLowerCase())?.options, ...tuningOptions }, options, env);
  const { scope } = relationOf(env.binder.query(query, env));
  const learning = { stateOf: () => undefined, noteUnlearned() {} };
  for (const item of transform?.items ?? []) {
    try {
      bindSelectList([item], { ...clauseOf(env, "TRANSFORM", scope), learning });
    } catch (error) {
      // An item may need its constants' values. What is wrong with it then shows when the statement runs.
      if (!(error instanceof SqlError)) throw error;
    }
  }
}

/** A TRANSFORM is stored as text, so it must hold its parameters' values. */
function withParametersInlined(
  transform: NonNullable<CreateModel["transform"]>,
  { settings: { syntax }, parameters }: StatementContext,
): CreateModel["transform"] {
  const sql = inlineParameters(transform.sql, syntax, parameters);
  if (sql === transform.sql) return transform;
  // The padding keeps errors pointing at the TRANSFORM.
  return { sql, items: parseSelectListText(" ".repeat(transform.items[0].expression.position) + sql, syntax) };
}

export async function createModel(statement: CreateModel, context: StatementContext): Promise<StatementResult> {
  const place = claimName("model", statement, context);
  if (!place) return done("CREATE MODEL");
  const { learner, query } = statement;
  const transform = statement.transform && withParametersInlined(statement.transform, context);
  const sql = inlineParameters(statement.sql, context.settings.syntax, context.parameters);
  const { output, plan } = await context.bind((env) => {
    const options = statement.options.map(({ name, value }) =>
      isChoice(value) ? { ...name, choices: bindChoices(value, env) } : bindOption(name, value, env),
    );
    const output = env.binder.query(query, env);
    const fields = fieldsOf(output);
    const compile = transform && ((roles: Roles) => compileTransform(transform, fields, roles, env, context));
    return { output, plan: atPosition(learner.position, () => planTraining(learner.name, options, fields, compile)) };
  });
  const model = await trainModel(plan, await context.materialize(output), context.job);
  context.transaction.put({ kind: "model", ...place, model, query: context.storedSql(sql, place.schema) });
  return done("CREATE MODEL");
}

export function describeModelNamed(
  { name }: StatementOf<"describeModel">,
  { transaction, searchPath }: StatementContext,
): StatementResult {
  return tableResult("DESCRIBE", describeModel(modelOf(requireEntry(transaction, "model", name, searchPath))));
}
