import { ROW_GROUP_ROWS, type RowGroup } from "../columns/table.ts";
import type { Job } from "../runtime/job.ts";
import { type MapTask, mapItems } from "../runtime/map.ts";
import { streamItems } from "../runtime/stream.ts";
import type { Task } from "../runtime/task.ts";
import { type Flow, storedGroups } from "./flow.ts";
import { pipelineTask, type SinkSpec } from "./pipeline/pipeline.ts";
import type { Profile } from "./pipeline/profile.ts";
import { morselsOf, rowCountOf } from "./pipeline/sources.ts";
import type { Tuning } from "./tuning.ts";
import { workOf } from "./work.ts";

/** Enough morsels to keep every thread of a large machine busy. It is a constant, because sums are made per morsel. */
const WANTED_MORSELS = 32;

/** The longest that a statement's inline work may keep the main thread from its sockets. */
const LONGEST_TURN_MILLISECONDS = 5;

/** Runs one statement's work: on the workers, or on the main thread if it is tiny. */
export class Runner {
  private readonly job: Job;
  private readonly profile?: Profile;
  readonly tuning: Tuning;
  private turnStart = performance.now();

  constructor(job: Job, tuning: Tuning, profile?: Profile) {
    this.job = job;
    this.profile = profile;
    this.tuning = tuning;
  }

  /** What the sink gives for each morsel of the flow, in order. */
  async *stream(flow: Flow, sink: SinkSpec): AsyncGenerator<RowGroup> {
    const { branches } = flow;
    const { batchRows, smallestMorsel, largestMorsel } = this.tuning;
    const rows = branches.reduce((sum, { source }) => sum + rowCountOf(source), 0);
    const morselRows = Math.min(Math.max(Math.ceil(rows / WANTED_MORSELS), smallestMorsel), largestMorsel);
    const count = branches.reduce((sum, { source }) => sum + morselsOf(source, morselRows).count, 0);
    const inline = await this.runsInline(workOf(flow, sink));
    yield* streamItems(this.job, pipelineTask, { branches, sink, batchRows, morselRows }, count, { inline });
  }

  async drain(flow: Flow, sink: SinkSpec): Promise<RowGroup[]> {
    const groups: RowGroup[] = [];
    for await (const group of this.stream(flow, sink)) groups.push(group);
    return groups;
  }

  async collect(flow: Flow): Promise<RowGroup[]> {
    return storedGroups(flow) ?? this.drain(flow, { kind: "collect", groupRows: ROW_GROUP_ROWS, limit: Infinity });
  }

  async run<Input, Output>(task: Task<Input, Output>, input: Input, work: number): Promise<Output> {
    const threads = (await this.runsInline(work)) ? 0 : 1;
    const [output] = await this.timed(() => this.job.run(task, input, { threads }));
    return output;
  }

  async map<Input, Output>(task: MapTask<Input, Output>, input: Input, count: number, work: number): Promise<Output[]> {
    const inline = await this.runsInline(work);
    return this.timed(() => mapItems(this.job, task, input, count, { inline }));
  }

  private timed<T>(work: () => Promise<T>): Promise<T> {
    return this.profile ? this.profile.timed(work) : work();
  }

  /** Many tiny steps in a row, as in a recursive query, add up, so now and then this lets other connections in. */
  async takeTurns(): Promise<void> {
    if (performance.now() - this.turnStart > LONGEST_TURN_MILLISECONDS) {
      await new Promise(setImmediate);
      this.turnStart = performance.now();
    }
    this.job.checkCancelled();
  }

  private async runsInline(work: number): Promise<boolean> {
    await this.takeTurns();
    return work <= this.tuning.inlineRows;
  }
}
