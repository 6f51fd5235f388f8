import { rowsWhere } from "../columns/gather.ts";
import { countRows, ROW_GROUP_ROWS, type RowGroup, sliceGroups } from "../columns/table.ts";
import type { DataType } from "../columns/types.ts";
import { literal } from "../planner/plan/expression.ts";
import type { ModelReport, SortKey } from "../planner/plan/logical.ts";
import type { JoinSpec, WindowSpec } from "../planner/plan/physical.ts";
import {
  columnsOfFlow,
  type Flow,
  flowFrom,
  flowOfGroups,
  projected,
  sliced,
  withKeyColumns,
  withOperator,
} from "./flow.ts";
import { partitionsOf, partitionTask } from "./hashing/partition.ts";
import { joinTableTask } from "./operators/join-table.ts";
import { reportTask } from "./operators/models.ts";
import { sortTask } from "./operators/sort.ts";
import { windowTask } from "./operators/window.ts";
import type { Source } from "./pipeline/sources.ts";
import type { Runner } from "./runner.ts";
import { keptFlow, spilledJoin, spilledSort, spilledWindow } from "./spill/spilling.ts";
import { workOfGroups } from "./work.ts";

// The operators that end a pipeline. Each runs its input, and gives the flow that starts from its result.

type Types = readonly DataType[];

/** Splits rows into parts such that equal keys share a part, and each part keeps its rows in order. */
export async function partitionByKeys(
  runner: Runner,
  groups: readonly RowGroup[],
  keys: readonly number[],
): Promise<(readonly RowGroup[])[]> {
  const rows = countRows(groups);
  if (keys.length === 0 || rows <= runner.tuning.unpartitionedRows) return [groups];
  return partitionsOf(await runner.map(partitionTask, { groups, keys }, groups.length, rows));
}

/** `keepsOrder` matters only if the join spills: in memory, the left rows keep their order anyway. */
export async function join(
  runner: Runner,
  left: Flow,
  right: Flow,
  spec: JoinSpec,
  types: Types,
  keepsOrder: boolean,
): Promise<Flow> {
  const groups = await (spec.keys.length > 0 ? runner.hold(right) : runner.collect(right));
  if (!groups) return spilledJoin(runner, left, right, spec, types, keepsOrder);
  const input = { spec, groups, types: right.types, batchRows: runner.tuning.batchRows };
  const table = await runner.workingOn(groups, () => runner.run(joinTableTask, input, countRows(groups)));
  if (table.length === 0 && (spec.type === "inner" || spec.type === "semi")) return flowOfGroups([], types);
  const probed = withOperator(left, { kind: "probe", spec, table }, types);
  if (!table.matched) return probed;
  // Which right rows found no partner is known only once every left row has been tried.
  const matches = await keptFlow(runner, probed);
  const unmatched = flowFrom({ kind: "ordered", group: table.group, rows: rowsWhere(table.matched, 0) }, right.types);
  const padded = projected(unmatched, [...left.types.map((type) => literal(null, type)), ...columnsOfFlow(right)]);
  return { branches: [...matches.branches, ...padded.branches], types };
}

export async function sort(runner: Runner, input: Flow, sortKeys: readonly SortKey[], count: number): Promise<Flow> {
  if (count === 0) return flowOfGroups([], input.types);
  const { flow, columns } = withKeyColumns(
    input,
    sortKeys.map((key) => key.expr),
  );
  const keys = sortKeys.map(({ descending, nullsFirst }, i) => ({ column: columns[i], descending, nullsFirst }));
  const groups = await runner.hold(
    flow,
    count < runner.tuning.smallestMorsel ? { kind: "top", keys, limit: count } : undefined,
  );
  const inMemory = (held: readonly RowGroup[]): Promise<Source> =>
    runner.workingOn(held, () =>
      runner.run(sortTask, { groups: held, types: flow.types, keys, limit: count }, workOfGroups(held)),
    );
  const firstRows = async (all: Flow): Promise<Flow> => (count < Infinity ? limit(runner, all, 0, count) : all);
  const sorted = groups
    ? flowFrom(await inMemory(groups), flow.types)
    : await firstRows(await spilledSort(runner, flow, keys));
  return flow === input ? sorted : projected(sorted, columnsOfFlow(input));
}

export async function limit(runner: Runner, input: Flow, offset: number, count: number): Promise<Flow> {
  const end = offset + count;
  const direct = count === 0 ? flowOfGroups([], input.types) : sliced(input, offset, end);
  if (direct) return direct;
  const groups: RowGroup[] = [];
  let rows = 0;
  for await (const group of runner.stream(input, { kind: "collect", groupRows: ROW_GROUP_ROWS, limit: end })) {
    groups.push(...sliceGroups([group], offset - rows, end - rows));
    rows += group.length;
    if (rows >= end) break;
    await runner.checkMemory();
  }
  return flowOfGroups(groups, input.types);
}

export async function window(runner: Runner, input: Flow, spec: WindowSpec, types: Types): Promise<Flow> {
  const { tuning } = runner;
  const { flow, columns } = withKeyColumns(input, [...spec.partitionBy, ...spec.orderBy.map((key) => key.expr)]);
  const partitionBy = columns.slice(0, spec.partitionBy.length);
  const orderBy = spec.orderBy.map(({ descending, nullsFirst }, i) => ({
    column: columns[partitionBy.length + i],
    descending,
    nullsFirst,
  }));
  const setup = {
    types: flow.types,
    width: input.types.length,
    partitionBy,
    orderBy,
    calls: spec.calls,
    batchRows: tuning.batchRows,
  };
  const groups = await runner.hold(flow);
  if (!groups) return spilledWindow(runner, flow, setup, types);
  const rows = countRows(groups);
  // A frame may hold all of the rows.
  const work = spec.calls.some((call) => call.isAggregate) ? rows * Math.max(1, rows / 32) : rows;
  const results = await runner.workingOn(groups, async () => {
    const parts = rows === 0 ? [] : await partitionByKeys(runner, groups, partitionBy);
    return runner.map(windowTask, { setup, parts }, parts.length, work);
  });
  return flowOfGroups(results, types);
}

export async function report(runner: Runner, input: Flow, use: ModelReport, types: Types): Promise<Flow> {
  const scored = { fields: input.types.map((type) => ({ name: "", type })), groups: await runner.collect(input) };
  // Without an input, the work depends on the model, which may have millions of nodes.
  const work = input.types.length > 0 ? countRows(scored.groups) : Infinity;
  return flowOfGroups((await runner.run(reportTask, { ...use, scored }, work)).groups, types);
}
