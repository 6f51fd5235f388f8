import { countRows } from "../columns/table.ts";
import { type DataType, layoutOf } from "../columns/types.ts";
import type { AggregateSpec } from "../planner/plan/physical.ts";
import { partitionByKeys } from "./breakers.ts";
import { columnsOfFlow, type Flow, flowOfGroups, projected, withKeyColumns } from "./flow.ts";
import { finalAggregateTask } from "./operators/aggregate.ts";
import { isMergeable } from "./operators/aggregate-call.ts";
import type { SinkSpec } from "./pipeline/pipeline.ts";
import { rowCountOf, sliceSource } from "./pipeline/sources.ts";
import { COLLECT_ALL, type Runner } from "./runner.ts";
import { spilledAggregate } from "./spill/spilling.ts";
import { workOf, workOfGroups } from "./work.ts";

/** A source must be this many times as long as a sample of it, for the sample to be worth its cost. */
const SAMPLES_PER_SOURCE = 16;
/** With this share of distinct keys in the sample, reducing each morsel costs about as much as it saves. */
const MANY_KEYS = 2 / 3;
/** Beyond this, even a slight reduction is worth having for the memory that it saves. */
const MOST_COPIED_ROWS = 1 << 25;

const hasFixedWidth = (type: DataType): boolean => ["bool", "int32", "float64", "exact"].includes(layoutOf(type));

/** Whether the keys seldom repeat in the first rows. That depends on the data alone, and not on the threads. */
async function hasManyKeys(runner: Runner, input: Flow, { keys }: AggregateSpec): Promise<boolean> {
  const { smallestMorsel } = runner.tuning;
  const branch = input.branches.find(({ source }) => rowCountOf(source) >= SAMPLES_PER_SOURCE * smallestMorsel);
  if (!branch || branch.source.kind === "spilled") return false;
  const source = sliceSource(branch.source, 0, smallestMorsel);
  const operators = branch.operators.filter(({ kind }) => kind !== "meter");
  const sample = projected({ branches: [{ source, operators }], types: input.types }, keys);
  const rows = await runner.drain(sample, { kind: "collect", groupRows: smallestMorsel, limit: smallestMorsel });
  if (countRows(rows) < smallestMorsel / 4) return false;
  const distinct = await runner.drain(flowOfGroups(rows, sample.types), {
    kind: "aggregate",
    keys: columnsOfFlow(sample),
    calls: [],
  });
  return countRows(distinct) > MANY_KEYS * countRows(rows);
}

/** Whether each morsel is first reduced to its groups. Otherwise the whole input is copied, to partition it. */
async function reducesMorsels(runner: Runner, input: Flow, spec: AggregateSpec): Promise<boolean> {
  if (!spec.calls.every(isMergeable)) return false;
  const isKey = (column: number): boolean => spec.keys.some((key) => key.kind === "column" && key.id === column);
  const isCheapToCopy =
    input.types.every((type, column) => hasFixedWidth(type) || isKey(column)) &&
    workOf(input, { ...spec, kind: "aggregate" }) <= MOST_COPIED_ROWS;
  return spec.keys.length === 0 || !isCheapToCopy || !(await hasManyKeys(runner, input, spec));
}

export async function aggregate(
  runner: Runner,
  input: Flow,
  spec: AggregateSpec,
  types: readonly DataType[],
): Promise<Flow> {
  const arePartials = await reducesMorsels(runner, input, spec);
  const keyed = arePartials ? null : withKeyColumns(input, spec.keys);
  const keys = keyed?.columns ?? spec.keys.map((_, column) => column);
  const [flow, sink]: [Flow, SinkSpec] = keyed ? [keyed.flow, COLLECT_ALL] : [input, { ...spec, kind: "aggregate" }];
  const { batchRows } = runner.tuning;
  const final = { keys, keyTypes: types.slice(0, keys.length), calls: spec.calls, arePartials, batchRows };
  const groups = await runner.hold(flow, sink);
  if (!groups) return spilledAggregate(runner, flow, sink, final, types);
  const results = await runner.workingOn(groups, async () => {
    const partitions = await partitionByKeys(runner, groups, keys);
    return runner.map(finalAggregateTask, { spec: final, partitions }, partitions.length, workOfGroups(groups));
  });
  return flowOfGroups(
    results.filter((group) => group !== null),
    types,
  );
}
