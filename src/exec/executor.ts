import { countPartRows } from "../columns/file-table.ts";
import type { RowGroup } from "../columns/table.ts";
import type { PhysicalPlan } from "../planner/plan/physical.ts";
import type { Job } from "../runtime/job.ts";
import { aggregate } from "./aggregation.ts";
import * as breakers from "./breakers.ts";
import { type Flow, flowFrom, flowOfGroups, numbered, storedGroups, withOperator } from "./flow.ts";
import type { Profile } from "./pipeline/profile.ts";
import { iterate } from "./recursion.ts";
import { Runner } from "./runner.ts";
import type { Tuning } from "./tuning.ts";

/** Results go to a client in pieces of about this size, so that the first rows come early and few are held. */
const STREAMED_GROUP_ROWS = 16384;

/**
 * Walks a physical plan from its leaves. A streaming operator only lengthens the flow of its input; any other runs
 * that flow to its end, and starts a new one.
 */
export class Executor {
  private readonly runner: Runner;
  private readonly profile?: Profile;
  /** By id: the results of shared plans, and the working tables of recursions. */
  private readonly stored = new Map<number, readonly RowGroup[]>();

  constructor(job: Job, tuning: Tuning, profile?: Profile) {
    this.runner = new Runner(job, tuning, profile);
    this.profile = profile;
  }

  async collect(plan: PhysicalPlan): Promise<readonly RowGroup[]> {
    return this.runner.collect(await this.flowOf(plan, plan));
  }

  async *stream(plan: PhysicalPlan): AsyncGenerator<RowGroup> {
    const flow = await this.flowOf(plan, plan);
    yield* storedGroups(flow) ??
      this.runner.stream(flow, { kind: "collect", groupRows: STREAMED_GROUP_ROWS, limit: Infinity });
  }

  private async flowOf(plan: PhysicalPlan, reader: PhysicalPlan): Promise<Flow> {
    const flow = await this.unmeteredFlowOf(plan);
    return this.profile ? withOperator(flow, this.profile.meter(plan, reader)) : flow;
  }

  private async unmeteredFlowOf(plan: PhysicalPlan): Promise<Flow> {
    const { operator, inputs, types } = plan;
    const { runner, stored } = this;
    const collect = async (input: PhysicalPlan): Promise<readonly RowGroup[]> =>
      runner.collect(await this.flowOf(input, plan));
    switch (operator.kind) {
      case "scan":
        return flowOfGroups(operator.groups, types);
      case "read": {
        const { parts, indexes } = operator;
        // Bounds have served the planner, and need not travel to every worker.
        const list = parts.list.map((part) => ({ ...part, bounds: undefined }));
        return flowFrom(
          { kind: "parts", parts: { ...parts, list }, indexes, start: 0, end: countPartRows(list) },
          types,
        );
      }
      case "range":
        return flowFrom(operator, types);
      case "shared":
      case "working":
        if (!stored.has(operator.id)) stored.set(operator.id, await collect(inputs[0]));
        return flowOfGroups(stored.get(operator.id) ?? [], types);
      case "recursive": {
        const step = async (working: readonly RowGroup[]): Promise<readonly RowGroup[]> => {
          await runner.takeTurns();
          stored.set(operator.id, working);
          return collect(inputs[1]);
        };
        return flowOfGroups(await iterate(await collect(inputs[0]), types, operator.distinct, step), types);
      }
    }
    const flows: Flow[] = [];
    for (const input of inputs) flows.push(await this.flowOf(input, plan));
    const [input] = flows;
    this.profile?.startWorkOf(plan);
    switch (operator.kind) {
      case "union":
        return { branches: flows.flatMap((flow) => flow.branches), types };
      case "aggregate":
        return aggregate(runner, input, operator, types);
      case "join":
        return breakers.join(runner, input, flows[1], operator, types);
      case "sort":
        return breakers.sort(runner, input, operator.keys, operator.limit);
      case "limit":
        return breakers.limit(runner, input, operator.offset, operator.limit);
      case "window":
        return breakers.window(runner, input, operator, types);
      case "report":
        return breakers.report(runner, input, operator.use, types);
      case "rowNumber":
        return (
          numbered(input, types) ?? (numbered(flowOfGroups(await runner.collect(input), input.types), types) as Flow)
        );
      default:
        return withOperator(input, operator, types);
    }
  }
}
