import { SqlError, SqlState } from "../../columns/errors.ts";
import { type DataType, sameType } from "../../columns/types.ts";
import type { SetOperation } from "../../parser/ast.ts";
import { castTo, unifiedType } from "../build-expressions.ts";
import { allNotDistinct, assign, distinct, join, numberRows, project, refs, unionAll } from "../build-plans.ts";
import { columnRef } from "../plan/expression.ts";
import type { Output } from "../plan/logical.ts";
import type { Environment } from "./environment.ts";

export function castColumns(output: Output, types: readonly DataType[], position: number, env: Environment): Output {
  if (output.columns.every((column, i) => sameType(column.type, types[i]))) return output;
  return project(
    output.plan,
    output.columns.map((column, i) => assign(column.name, castTo(columnRef(column), types[i], env.context, position))),
  );
}

export function unifiedColumnTypes(
  inputs: readonly Output[],
  what: string,
  position: number,
  env: Environment,
): DataType[] {
  const width = inputs[0].columns.length;
  const odd = inputs.find(({ columns }) => columns.length !== width);
  if (odd)
    throw new SqlError(SqlState.syntaxError, `the queries of ${what} give ${width} and ${odd.columns.length} columns`, {
      position,
    });
  return inputs[0].columns.map((_, i) =>
    unifiedType(
      inputs.map(({ columns }) => columns[i].type),
      `column ${i + 1} of ${what}`,
      env.context,
      position,
    ),
  );
}

/** Numbers the copies of each row, so that the nth copy on one side can meet the nth on the other. */
function numberCopies({ plan, columns }: Output): Output {
  const numbered = numberRows(plan, refs(columns));
  return { plan: numbered.plan, columns: [...columns, numbered.column] };
}

export function planSetOperation(
  { operator, all, position }: SetOperation,
  given: readonly Output[],
  env: Environment,
): Output {
  const types = unifiedColumnTypes(given, operator.toUpperCase(), position, env);
  const inputs = given.map((input) => castColumns(input, types, position, env));
  if (operator === "union") return all ? unionAll(inputs) : distinct(unionAll(inputs));
  const [left, right] = all ? inputs.map(numberCopies) : [distinct(inputs[0]), inputs[1]];
  const plan = join(
    operator === "intersect" ? "semi" : "anti",
    left.plan,
    right.plan,
    allNotDistinct(left.columns, right.columns),
  );
  return { plan, columns: left.columns.slice(0, types.length) };
}
