import type { RowGroup } from "../columns/table.ts";
import type { DataType } from "../columns/types.ts";
import { columnRef, type Expr } from "../planner/plan/expression.ts";
import type { Branch, Operator } from "./pipeline/pipeline.ts";
import { rowCountOf, type Source, sliceSource } from "./pipeline/sources.ts";
import { keepsRowCount } from "./spill/buckets.ts";

/** Rows that have not been computed yet: a pipeline that still lacks its sink. */
export interface Flow {
  readonly branches: readonly Branch[];
  readonly types: readonly DataType[];
}

export function flowFrom(source: Source, types: readonly DataType[]): Flow {
  return { branches: [{ source, operators: [] }], types };
}

export function flowOfGroups(groups: readonly RowGroup[], types: readonly DataType[]): Flow {
  return flowFrom({ kind: "groups", groups }, types);
}

export function sourceRowsOf({ branches }: Flow): number {
  return branches.reduce((sum, { source }) => sum + rowCountOf(source), 0);
}

function extended({ source, operators }: Branch, operator: Operator): Branch {
  // Choosing among stored columns takes no work per row.
  if (operator.kind === "project" && operators.length === 0 && source.kind === "groups") {
    const { exprs } = operator;
    if (exprs.every((expr) => expr.kind === "column")) {
      const groups = source.groups.map(({ length, columns }) => ({
        length,
        columns: exprs.map((expr) => columns[expr.id]),
      }));
      return { source: { kind: "groups", groups }, operators };
    }
  }
  return { source, operators: [...operators, operator] };
}

export function withOperator(flow: Flow, operator: Operator, types: readonly DataType[] = flow.types): Flow {
  return { branches: flow.branches.map((branch) => extended(branch, operator)), types };
}

export function projected(flow: Flow, exprs: readonly Expr[]): Flow {
  return withOperator(
    flow,
    { kind: "project", exprs },
    exprs.map((expr) => expr.type),
  );
}

export function columnsOfFlow({ types }: Flow): Expr[] {
  return types.map((type, id) => columnRef({ id, name: "", type }));
}

/** Makes sure that each expression is a column, adding those that are not, and gives their indexes. */
export function withKeyColumns(flow: Flow, keys: readonly Expr[]): { flow: Flow; columns: number[] } {
  const exprs = columnsOfFlow(flow);
  const columns = keys.map((key) => (key.kind === "column" ? key.id : exprs.push(key) - 1));
  return { flow: exprs.length > flow.types.length ? projected(flow, exprs) : flow, columns };
}

function onlyHas(flow: Flow, kinds: readonly Operator["kind"][]): boolean {
  return flow.branches.every(({ operators }) => operators.every((operator) => kinds.includes(operator.kind)));
}

/** The flow with a last column that counts from 1; or null if its rows cannot be counted without computing them. */
export function numbered(flow: Flow, types: readonly DataType[]): Flow | null {
  if (!onlyHas(flow, ["project", "predict", "number", "meter"])) return null;
  if (flow.branches.some(({ source }) => source.kind === "buckets" && !keepsRowCount(source))) return null;
  let first = 1;
  const branches = flow.branches.map((branch) => {
    const operator: Operator = { kind: "number", first };
    first += rowCountOf(branch.source);
    return extended(branch, operator);
  });
  return { branches, types };
}

/** Rows `start` to `end` of the flow; or null if they cannot be found without computing it. */
export function sliced(flow: Flow, start: number, end: number): Flow | null {
  if (!onlyHas(flow, start === 0 ? ["project", "predict", "meter", "number"] : ["project", "predict", "meter"]))
    return null;
  let first = 0;
  const branches: Branch[] = [];
  for (const { source, operators } of flow.branches) {
    if (source.kind === "buckets") return null;
    const rows = rowCountOf(source);
    const [from, to] = [Math.max(start - first, 0), Math.min(end - first, rows)];
    first += rows;
    if (from < to) branches.push({ source: sliceSource(source, from, to), operators });
  }
  return { branches, types: flow.types };
}

/** The row groups, if the flow is nothing more than those. */
export function storedGroups({ branches }: Flow): RowGroup[] | null {
  const isStored = branches.every(({ source, operators }) => source.kind === "groups" && operators.length === 0);
  return isStored ? branches.flatMap(({ source }) => (source.kind === "groups" ? source.groups : [])) : null;
}
