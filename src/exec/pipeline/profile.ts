import { allocateShared } from "../../columns/memory.ts";
import type { PhysicalPlan } from "../../planner/plan/physical.ts";
import type { PipelineState, Push } from "./stages.ts";

/** Sits after an operator, counts its rows, and divides the time between it and the operator that reads it. */
export interface MeterSpec {
  readonly kind: "meter";
  /** For each thread, the operator's rows and milliseconds. */
  readonly own: Float64Array;
  readonly reader: Float64Array;
}

let lastTick = 0;

export function restartClock(): void {
  lastTick = performance.now();
}

function charge(counters: Float64Array, thread: number): void {
  const now = performance.now();
  counters[2 * thread + 1] += now - lastTick;
  lastTick = now;
}

export function openMeter({ own, reader }: MeterSpec, next: Push, { thread }: PipelineState): Push {
  return (batch) => {
    own[2 * thread] += batch.length;
    charge(own, thread);
    const wantsMore = next(batch);
    charge(reader, thread);
    return wantsMore;
  };
}

/** What EXPLAIN ANALYZE reports: each operator's rows, and the time that all threads together spent in it. */
export class Profile {
  private readonly counters = new Map<PhysicalPlan, Float64Array>();
  private readonly threads: number;
  private working?: PhysicalPlan;

  constructor(threads: number) {
    this.threads = threads;
  }

  meter(plan: PhysicalPlan, reader: PhysicalPlan): MeterSpec {
    return { kind: "meter", own: this.countersOf(plan), reader: this.countersOf(reader) };
  }

  /** Names the operator that `timed` work is for. */
  startWorkOf(plan: PhysicalPlan): void {
    this.working = plan;
  }

  /** Charges work that is no pipeline, such as a sort, by the clock on the wall. */
  async timed<T>(work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await work();
    if (this.working) this.countersOf(this.working)[1] += performance.now() - start;
    return result;
  }

  totalsOf(plan: PhysicalPlan): { rows: number; milliseconds: number } {
    const total = (offset: number): number =>
      this.countersOf(plan).reduce((sum, value, i) => (i % 2 === offset ? sum + value : sum), 0);
    return { rows: total(0), milliseconds: total(1) };
  }

  private countersOf(plan: PhysicalPlan): Float64Array {
    const counters = this.counters.get(plan) ?? allocateShared(Float64Array, 2 * this.threads);
    this.counters.set(plan, counters);
    return counters;
  }
}
