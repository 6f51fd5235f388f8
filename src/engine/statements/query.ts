import { relationNumber } from "../../catalog/system/inventory.ts";
import { isSystemSchema } from "../../catalog/system/system-catalog.ts";
import { tableOfRows } from "../../columns/table.ts";
import { type Field, STRING } from "../../columns/types.ts";
import { Profile } from "../../exec/pipeline/profile.ts";
import type { Query } from "../../parser/ast.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import type { Environment } from "../../planner/bind/environment.ts";
import { explain } from "../../planner/explain.ts";
import { originsOf } from "../../planner/origins.ts";
import type { Output } from "../../planner/plan/logical.ts";
import type { PhysicalPlan } from "../../planner/plan/physical.ts";
import { considerKeeping } from "../kept-queries.ts";
import { type ResultField, type StatementResult, tableResult } from "../result.ts";
import type { Settings } from "../settings.ts";
import { fieldsOf, type StatementContext } from "../statement-context.ts";

export function bindResult(query: Query, env: Environment): { output: Output; fields: ResultField[] } {
  const output = env.binder.query(query, env);
  const origins = originsOf(output, env.binder.origins);
  const fields = fieldsOf(output).map((field, i) => {
    const origin = origins[i];
    if (!origin || isSystemSchema(origin.relation.schema)) return field;
    return { ...field, origin: { relation: relationNumber(origin.relation), column: origin.index + 1 } };
  });
  return { output, fields };
}

export async function runQuery(query: Query, context: StatementContext): Promise<StatementResult> {
  const { output, fields } = await context.bind((env) => bindResult(query, env));
  const groups = context.executor().stream(context.plan(output));
  await considerKeeping(query, fields, context);
  return { command: "SELECT", fields, groups, rowCount: null };
}

async function analyze(plan: PhysicalPlan, context: StatementContext): Promise<string[]> {
  const profile = new Profile(context.job.threads);
  const start = performance.now();
  for await (const _ of context.executor(profile).stream(plan));
  const elapsed = performance.now() - start;
  const measured = (operator: PhysicalPlan): string => {
    const { rows, milliseconds } = profile.totalsOf(operator);
    return `  [rows=${rows} time=${milliseconds.toFixed(2)} ms]`;
  };
  return [...explain(plan, measured), `Execution time: ${elapsed.toFixed(2)} ms`];
}

export function planFields({ syntax }: Settings): Field[] {
  return [{ name: syntax.dialect === "hive" ? "plan" : "QUERY PLAN", type: STRING }];
}

export async function explainQuery(
  statement: StatementOf<"explain">,
  context: StatementContext,
): Promise<StatementResult> {
  const plan = context.plan(await context.bind((env) => env.binder.query(statement.query, env)));
  const lines = statement.analyze ? await analyze(plan, context) : explain(plan);
  return tableResult(
    "EXPLAIN",
    tableOfRows(
      planFields(context.settings),
      lines.map((line) => [line]),
    ),
  );
}
