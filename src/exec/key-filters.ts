// Once one side of a join is known, the other needs only the rows with its keys. This moves that knowledge down the
// other side's plan, past the joins and aggregates that would have worked on those rows in vain.
import { type DataType, isInteger, layoutOf } from "../columns/types.ts";
import { type Expr, isVolatile } from "../planner/plan/expression.ts";
import type { PhysicalOperator, PhysicalPlan } from "../planner/plan/physical.ts";
import type { KeyFilter } from "./operators/key-filter.ts";

export const mayBeDense = (type: DataType): boolean => layoutOf(type) === "int32" || layoutOf(type) === "exact";

/** The column whose numbers are the expression's, if there is one. */
export function columnUnder(expr: Expr): number | undefined {
  if (expr.kind === "column") return expr.id;
  const widens = expr.kind === "call" && expr.name === "cast" && expr.type.kind === "bigint";
  return widens && isInteger(expr.args[0].type) ? columnUnder(expr.args[0]) : undefined;
}

function expressionsOf(operator: PhysicalOperator): readonly (Expr | null | undefined)[] {
  if (operator.kind === "filter") return [operator.condition];
  if (operator.kind === "project") return operator.exprs;
  if (operator.kind === "join") return [operator.residual];
  if (operator.kind !== "aggregate") return [];
  return [...operator.keys, ...operator.calls.flatMap(({ args, filter }) => [...args, filter])];
}

/** For each input of the plan, the column by which it may be filtered in place of the plan's own `column`. */
function sourcesOf({ operator, inputs }: PhysicalPlan, column: number): (number | undefined)[] {
  // What rand() gives a row depends on the rows before it.
  if (expressionsOf(operator).some((expr) => expr && isVolatile(expr))) return [];
  if (operator.kind === "filter") return [column];
  if (operator.kind === "project") return [columnUnder(operator.exprs[column])];
  if (operator.kind === "aggregate") return column < operator.keys.length ? [columnUnder(operator.keys[column])] : [];
  if (operator.kind !== "join" || operator.type === "full") return [];
  const leftWidth = inputs[0].types.length;
  if (column >= leftWidth) return operator.type === "inner" ? [undefined, column - leftWidth] : [];
  const key = operator.keys.find(({ left }) => columnUnder(left) === column);
  return [column, key && columnUnder(key.right)];
}

/** Whether a filter on the column could move below a join or an aggregate. */
export function savesWork(plan: PhysicalPlan, column: number): boolean {
  const { kind } = plan.operator;
  return sourcesOf(plan, column).some(
    (source, input) =>
      source !== undefined && (kind === "join" || kind === "aggregate" || savesWork(plan.inputs[input], source)),
  );
}

/** The filters that go on to each input of the plan, and those that are best applied to its own rows. */
export function distribute(
  plan: PhysicalPlan,
  filters: readonly KeyFilter[],
): { byInput: KeyFilter[][]; staying: KeyFilter[] } {
  const [byInput, staying]: [KeyFilter[][], KeyFilter[]] = [plan.inputs.map(() => []), []];
  for (const filter of filters) {
    if (!savesWork(plan, filter.column)) staying.push(filter);
    else
      for (const [input, column] of sourcesOf(plan, filter.column).entries())
        if (column !== undefined) byInput[input].push({ ...filter, column });
  }
  return { byInput, staying };
}

/** Whether the plan may lack many of the keys of its tables. */
export function isSelective({ operator, inputs }: PhysicalPlan): boolean {
  if (operator.kind === "join" && (operator.type === "semi" || operator.type === "anti")) return true;
  // A shared plan may have many readers, and so is not walked.
  return ["filter", "limit", "shared"].includes(operator.kind) || inputs.some(isSelective);
}
