// A filter need not read the row groups whose least and greatest values rule it out, which is most of them if it asks for
// an id or a span of time. Bounds are found when a filter could first gain from them, and kept as long as the column.
import type { ColumnBounds } from "../columns/file-table.ts";
import { withScratch } from "../columns/memory.ts";
import type { RowGroup } from "../columns/table.ts";
import { asFloats, type Float64Vector, type Int32Vector, type Vector } from "../columns/vector.ts";
import { mayHold } from "../planner/plan/bounds.ts";
import { type Expr, isVolatile } from "../planner/plan/expression.ts";
import { defineMapTask } from "../runtime/map.ts";
import type { Flow } from "./flow.ts";
import type { Runner } from "./runner.ts";

type Numbers = Int32Vector | Float64Vector;

const SAMPLES = 16;

function scanBounds(values: ArrayLike<number>, nulls: Uint8Array | null, step: number, bounds: Float64Array): void {
  for (let row = 0; row < values.length; row += step) {
    if (nulls !== null && nulls[row] === 1) continue;
    const value = values[row];
    if (value < bounds[0]) bounds[0] = value;
    // NaN counts as the greatest number.
    if (!(value <= bounds[1]) && !Number.isNaN(bounds[1])) bounds[1] = value;
  }
}

function boundsOf(values: ArrayLike<number>, nulls: Uint8Array | null, step: number): ColumnBounds {
  const bounds = Float64Array.of(Infinity, -Infinity);
  scanBounds(values, nulls, step, bounds);
  const [min, max] = bounds;
  return min <= max ? { min, max } : {};
}

export const boundsTask = defineMapTask(
  "exec.bounds",
  (vectors: readonly Numbers[]) => (index) =>
    withScratch(() => boundsOf(asFloats(vectors[index]), vectors[index].nulls, 1)),
);

const [exactBounds, sampledBounds] = [new WeakMap<Vector, ColumnBounds>(), new WeakMap<Vector, ColumnBounds>()];

function sampled(vector: Numbers): ColumnBounds {
  const bounds = sampledBounds.get(vector) ?? boundsOf(vector.values, vector.nulls, Math.ceil(vector.length / SAMPLES));
  sampledBounds.set(vector, bounds);
  return bounds;
}

async function possibleGroups(runner: Runner, groups: readonly RowGroup[], condition: Expr): Promise<RowGroup[]> {
  const mayMatch = ({ length, columns }: RowGroup, find: (vector: Numbers) => ColumnBounds | undefined): boolean =>
    mayHold(condition, length, (column) => {
      const vector = columns[column];
      return vector.encoding === "int32" || vector.encoding === "float64" ? find(vector) : undefined;
    });
  // A sample's bounds lie within the true ones, so a group that they allow needs no closer look.
  const doubtful = new Set(groups.filter((group) => !mayMatch(group, sampled)));
  const unknown = new Set<Numbers>();
  for (const group of doubtful) {
    mayMatch(group, (vector) => {
      if (!exactBounds.has(vector)) unknown.add(vector);
      return exactBounds.get(vector) ?? sampled(vector);
    });
  }
  const vectors = [...unknown];
  const rows = vectors.reduce((sum, { length }) => sum + length, 0);
  for (const [i, bounds] of (await runner.map(boundsTask, vectors, vectors.length, rows)).entries())
    exactBounds.set(vectors[i], bounds);
  return groups.filter((group) => !doubtful.has(group) || mayMatch(group, (vector) => exactBounds.get(vector)));
}

/** The flow, if it is a table, without the row groups in which the condition holds for no row. */
export async function skippingGroups(runner: Runner, flow: Flow, condition: Expr): Promise<Flow> {
  const [branch, ...others] = flow.branches;
  if (branch?.source.kind !== "groups" || others.length > 0 || branch.source.groups.length < 2) return flow;
  if (branch.operators.some(({ kind }) => kind !== "meter") || isVolatile(condition)) return flow;
  const groups = await possibleGroups(runner, branch.source.groups, condition);
  return { ...flow, branches: [{ ...branch, source: { kind: "groups", groups } }] };
}
