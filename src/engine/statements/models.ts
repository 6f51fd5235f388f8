import { atPosition } from "../../columns/errors.ts";
import { describeModel } from "../../ml/model.ts";
import type { Roles } from "../../ml/plan.ts";
import { planTraining, trainModel } from "../../ml/train.ts";
import type { CreateModel, StatementOf } from "../../parser/statement-ast.ts";
import { bindChoices, isChoice } from "../../planner/bind/choices.ts";
import { bindOption } from "../../planner/bind/literals.ts";
import { requireEntry } from "../lookup.ts";
import { modelOf } from "../model-schema.ts";
import { compileTransform } from "../model-transform.ts";
import { done, type StatementResult, tableResult } from "../result.ts";
import { fieldsOf, type StatementContext } from "../statement-context.ts";
import { claimName } from "./creation.ts";

export async function createModel(statement: CreateModel, context: StatementContext): Promise<StatementResult> {
  const place = claimName("model", statement, context);
  if (!place) return done("CREATE MODEL");
  const { learner, transform, query } = statement;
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
  context.transaction.put({ kind: "model", ...place, model, query: context.storedSql(statement.sql, place.schema) });
  return done("CREATE MODEL");
}

export function describeModelNamed(
  { name }: StatementOf<"describeModel">,
  { transaction, searchPath }: StatementContext,
): StatementResult {
  return tableResult("DESCRIBE", describeModel(modelOf(requireEntry(transaction, "model", name, searchPath))));
}
