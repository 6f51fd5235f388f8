import { countRows } from "../columns/table.ts";
import { type DataType, layoutOf } from "../columns/types.ts";
import type { AggregateSpec } from "../planner/plan/physical.ts";
import { MOST_PARTITION_BITS, partitionByKeys } from "./breakers.ts";
import { hasSeparableDistinct, withoutDistinct } from "./distinct-aggregates.ts";
import { columnsOfFlow, type Flow, flowOfGroups, projected, sourceRowsOf, withKeyColumns } from "./flow.ts";
import { finalAggregateTask } from "./operators/aggregate.ts";
import { isMergeable } from "./operators/aggregate-call.ts";
import type { SinkSpec } from "./pipeline/pipeline.ts";
import { rowCountOf, sliceSource } from "./pipeline/sources.ts";
import { COLLECT_ALL, type Runner } from "./runner.ts";
import { spilledAggregate } from "./spill/spilling.ts";
import { workOf, workOfGroups } from "./work.ts";

/** A source must be this many times as long as a sample of it, for the sample to be worth its cost. */
const SAMPLES_PER_SOURCE = 16;
/** With more groups per row than this, reducing a piece of the input costs about as much as it saves. */
const MANY_KEYS = 1 / 2;
/** Groups that take more than this leave the cache, and then copying the rows into partitions costs less. */
const CACHED_BYTES = 5 << 20;
const [NUMBER_KEY_BYTES, TEXT_KEY_BYTES, CALL_BYTES] = [12, 60, 16];
/** Beyond this, even a slight reduction is worth having for the memory that it saves. */
const MOST_COPIED_ROWS = 1 << 25;

const hasFixedWidth = (type: DataType): boolean => ["bool", "int32", "float64", "exact"].includes(layoutOf(type));

/** The share of so many rows that begin a group, if there are `groups` equally common ones. */
const groupsPerRow = (rows: number, groups: number): number => (-groups * Math.expm1(-rows / groups)) / rows;

/**
 * From the first rows, a guess at how many groups there are, and what share of the source's rows reach them; or null if
 * there are too few to tell. That depends on the data alone, and not on the threads.
 */
async function sampleGroups(
  runner: Runner,
  input: Flow,
  { keys }: AggregateSpec,
): Promise<{ groups: number; share: number } | null> {
  const { smallestMorsel } = runner.tuning;
  const branch = input.branches.find(({ source }) => rowCountOf(source) >= SAMPLES_PER_SOURCE * smallestMorsel);
  if (!branch || branch.source.kind === "buckets") return null;
  const source = sliceSource(branch.source, 0, smallestMorsel);
  const operators = branch.operators.filter(({ kind }) => kind !== "meter");
  const sample = projected({ branches: [{ source, operators }], types: input.types }, keys);
  const sampled = await runner.drain(sample, { kind: "collect", groupRows: smallestMorsel, limit: smallestMorsel });
  const rows = countRows(sampled);
  if (rows < smallestMorsel / 64) return null;
  const grouping: SinkSpec = { kind: "aggregate", keys: columnsOfFlow(sample), calls: [] };
  const distinct = countRows(await runner.drain(flowOfGroups(sampled, sample.types), grouping));
  let groups = distinct;
  while (groups < rows * rows && groupsPerRow(rows, groups) * rows < distinct - 0.5) groups *= 1.25;
  return { groups, share: rows / smallestMorsel };
}

/** Whether each piece of the input is first reduced to its groups. Otherwise all of it is copied, to partition it. */
async function reducesPieces(runner: Runner, input: Flow, spec: AggregateSpec): Promise<boolean> {
  const { keys, calls } = spec;
  if (!calls.every(isMergeable)) return false;
  const isKey = (column: number): boolean => keys.some((key) => key.kind === "column" && key.id === column);
  const isCheapToCopy =
    input.types.every((type, column) => hasFixedWidth(type) || isKey(column)) &&
    workOf(input, { ...spec, kind: "aggregate" }) <= MOST_COPIED_ROWS;
  const sampled = keys.length > 0 && isCheapToCopy && (await sampleGroups(runner, input, spec));
  if (!sampled) return true;
  const rows = sampled.share * runner.rowsPerSummary(input);
  const share = groupsPerRow(rows, sampled.groups);
  const bytes = keys.reduce((sum, { type }) => sum + (hasFixedWidth(type) ? NUMBER_KEY_BYTES : TEXT_KEY_BYTES), 0);
  return share <= MANY_KEYS && share * rows * (bytes + CALL_BYTES * calls.length) <= CACHED_BYTES;
}

export async function aggregate(
  runner: Runner,
  input: Flow,
  spec: AggregateSpec,
  types: readonly DataType[],
): Promise<Flow> {
  if (hasSeparableDistinct(spec) && sourceRowsOf(input) > runner.tuning.unpartitionedRows) {
    const group = (flow: Flow): Promise<Flow> =>
      aggregate(runner, flow, { keys: columnsOfFlow(flow), calls: [] }, flow.types);
    const plain = await withoutDistinct(runner, input, spec, group);
    return aggregate(runner, plain.flow, plain.spec, types);
  }
  const keyed = (await reducesPieces(runner, input, spec)) ? null : withKeyColumns(input, spec.keys);
  const keys = keyed?.columns ?? spec.keys.map((_, column) => column);
  const [flow, sink]: [Flow, SinkSpec] = keyed ? [keyed.flow, COLLECT_ALL] : [input, { ...spec, kind: "aggregate" }];
  const { batchRows } = runner.tuning;
  const final = { keys, keyTypes: types.slice(0, keys.length), calls: spec.calls, arePartials: !keyed, batchRows };
  const groups = await runner.hold(flow, sink);
  if (!groups) return spilledAggregate(runner, flow, sink, final, types);
  const results = await runner.workingOn(groups, async () => {
    const partitions = await partitionByKeys(runner, groups, keys, MOST_PARTITION_BITS.aggregate);
    return runner.map(finalAggregateTask, { spec: final, partitions }, partitions.count, workOfGroups(groups));
  });
  return flowOfGroups(
    results.filter((group) => group !== null),
    types,
  );
}
