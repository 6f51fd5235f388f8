import { tableOfRows } from "../../columns/table.ts";
import { type Field, STRING } from "../../columns/types.ts";
import { Profile } from "../../exec/pipeline/profile.ts";
import type { Query } from "../../parser/ast.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { explain } from "../../planner/explain.ts";
import type { PhysicalPlan } from "../../planner/plan/physical.ts";
import { type StatementResult, tableResult } from "../result.ts";
import type { Settings } from "../settings.ts";
import { fieldsOf, type StatementContext } from "../statement-context.ts";

export async function runQuery(query: Query, context: StatementContext): Promise<StatementResult> {
  const output = await context.bind((env) => env.binder.query(query, env));
  return {
    command: "SELECT",
    fields: fieldsOf(output),
    groups: context.executor().stream(context.plan(output)),
    rowCount: null,
  };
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
