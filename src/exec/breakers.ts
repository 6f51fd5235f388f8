import { countRows, ROW_GROUP_ROWS, type RowGroup, sliceGroups } from "../columns/table.ts";
import type { DataType } from "../columns/types.ts";
import type { ModelReport, SortKey } from "../planner/plan/logical.ts";
import type { WindowSpec } from "../planner/plan/physical.ts";
import { columnsOfFlow, type Flow, flowFrom, flowOfGroups, projected, sliced, withKeyColumns } from "./flow.ts";
import { evenRanges } from "./hashing/key-ranges.ts";
import { type Partitions, partitionTask } from "./hashing/partition.ts";
import { reportTask } from "./operators/models.ts";
import type { ColumnOrdering } from "./operators/sort.ts";
import { sortTask } from "./operators/sort.ts";
import { windowTask } from "./operators/window.ts";
import type { Source } from "./pipeline/sources.ts";
import { bytesOf, type Runner, WORKING_FACTOR } from "./runner.ts";
import { sortRangesOf } from "./sorting/sort-ranges.ts";
import type { BucketWork } from "./spill/buckets.ts";
import { spilledSort, spilledWindow } from "./spill/spilling.ts";
import { workOfGroups } from "./work.ts";

// The operators that end a pipeline. Each runs its input, and gives the flow that starts from its result.

type Types = readonly DataType[];

/** An aggregate works on a partition slice by slice, and so wants long slices. A sort wants it to fit in the cache. */
export const MOST_PARTITION_BITS = { aggregate: 5, sort: 7 };

const bitsFor = (rows: number, { tuning }: Runner, most: number): number =>
  Math.min(Math.ceil(Math.log2(rows / tuning.unpartitionedRows)), most);

/**
 * Splits rows into parts such that equal keys share a part, and each part keeps its rows in order. It follows the rows
 * alone, so that the order of a result never depends on the number of threads.
 */
export async function partitionByKeys(
  runner: Runner,
  groups: readonly RowGroup[],
  keys: readonly number[],
  mostBits: number,
): Promise<Partitions> {
  const rows = countRows(groups);
  const bits = bitsFor(rows, runner, mostBits);
  if (keys.length === 0 || bits <= 0)
    return { count: 1, sorted: groups.map((group) => ({ group, starts: [0, group.length] })) };
  const input = { groups, keys, bits, ranges: evenRanges(groups, keys, 1 << bits) };
  return { count: 1 << bits, sorted: await runner.map(partitionTask, input, groups.length, rows) };
}

/** Each partition is worked on by the pipeline that reads it, so the results are never held as a whole. */
function flowOfPartitions(partitions: Partitions, work: BucketWork, types: Types): Flow {
  const groups = partitions.sorted.map(({ group }) => group);
  const buckets = Array.from({ length: partitions.count }, (_, index) => ({
    partitions,
    index,
    rows: partitions.sorted.reduce((sum, { starts }) => sum + starts[index + 1] - starts[index], 0),
  })).filter(({ rows }) => rows > 0);
  const largestShare = Math.max(...buckets.map(({ rows }) => rows)) / countRows(groups);
  return flowFrom(
    { kind: "buckets", buckets, work, threadBytes: WORKING_FACTOR * bytesOf(groups) * largestShare },
    types,
  );
}

/** Null if the rows are few, or their first key is no number. */
async function sortInRanges(
  runner: Runner,
  groups: readonly RowGroup[],
  keys: readonly ColumnOrdering[],
  types: Types,
): Promise<Flow | null> {
  const rows = countRows(groups);
  const bits = bitsFor(rows, runner, MOST_PARTITION_BITS.sort);
  const ranges = bits > 0 ? sortRangesOf(groups, keys[0], 1 << bits) : null;
  if (!ranges) return null;
  const sorted = await runner.workingOn(groups, () =>
    runner.map(partitionTask, { groups, keys: [], bits, ranges }, groups.length, rows),
  );
  return flowOfPartitions({ count: 1 << bits, sorted }, { kind: "sort", keys, types }, types);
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
  const inPieces = groups
    ? await sortInRanges(runner, groups, keys, flow.types)
    : await spilledSort(runner, flow, keys);
  const sorted = inPieces ? await firstRows(inPieces) : flowFrom(await inMemory(groups ?? []), flow.types);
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
    limit: spec.limit,
    batchRows: tuning.batchRows,
  };
  const groups = await runner.hold(flow);
  if (!groups) return spilledWindow(runner, flow, setup, types);
  const rows = countRows(groups);
  // A frame may hold all of the rows.
  const work = spec.calls.some((call) => call.isAggregate) ? rows * Math.max(1, rows / 32) : rows;
  const partitions = await runner.workingOn(groups, () =>
    partitionByKeys(runner, groups, partitionBy, MOST_PARTITION_BITS.sort),
  );
  if (partitions.count === 1) {
    const computed =
      rows === 0 ? [] : [await runner.workingOn(groups, () => runner.run(windowTask, { setup, groups }, work))];
    return flowOfGroups(computed, types);
  }
  return flowOfPartitions(partitions, { kind: "window", setup }, types);
}

export async function report(runner: Runner, input: Flow, use: ModelReport, types: Types): Promise<Flow> {
  const scored = { fields: input.types.map((type) => ({ name: "", type })), groups: await runner.collect(input) };
  // Without an input, the work depends on the model, which may have millions of nodes.
  const work = input.types.length > 0 ? countRows(scored.groups) : Infinity;
  return flowOfGroups((await runner.run(reportTask, { ...use, scored }, work)).groups, types);
}
