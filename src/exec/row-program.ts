import { Batch } from "../columns/batch.ts";
import type { RowGroup } from "../columns/table.ts";
import type { Vector } from "../columns/vector.ts";
import type { PhysicalPlan } from "../planner/plan/physical.ts";
import { type Operator, openOperator } from "./pipeline/pipeline.ts";
import type { Push } from "./pipeline/stages.ts";
import { COLLECT_ALL } from "./runner.ts";
import type { Tuning } from "./tuning.ts";
import { workOf, workOfGroups } from "./work.ts";

/** Takes the columns of a table of one row. Gives null if their values are too large for the calling thread. */
export type RowProgram = (columns: readonly Vector[]) => RowGroup[] | null;

/** Opens a plan of streaming operators over a scan once, to be run again and again on the calling thread. */
export function compileRowProgram(root: PhysicalPlan, { inlineRows }: Tuning): RowProgram | null {
  const operators: Operator[] = [];
  let plan = root;
  for (; plan.operator.kind !== "scan"; plan = plan.inputs[0]) {
    const { operator } = plan;
    if (operator.kind !== "project" && operator.kind !== "filter" && operator.kind !== "predict") return null;
    operators.unshift(operator);
  }
  const { indexes, groups } = plan.operator;
  const source = { kind: "range", start: 0, step: 1, count: 1 } as const;
  const weight = workOf({ branches: [{ source, operators }], types: root.types }, COLLECT_ALL);
  if (groups.length === 0 || weight > inlineRows) return null;
  let results: RowGroup[] = [];
  const state = { batchRows: 1, thread: 0, sourceRow: 0, checkCancelled: () => {} };
  const push = operators.reduceRight<Push>(
    (next, operator) => openOperator(operator, next, state),
    (batch) => results.push({ length: batch.length, columns: batch.vectors() }) > 0,
  );
  return (columns) => {
    if (weight * workOfGroups([{ length: 1, columns }]) > inlineRows) return null;
    results = [];
    push(
      Batch.of(
        1,
        indexes.map((index) => columns[index]),
      ),
    );
    return results;
  };
}
