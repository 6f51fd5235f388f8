import type { SqlError } from "../columns/errors.ts";
import { describeBytes, type MemoryBudget, outOfMemory } from "./memory-budget.ts";

const POLL_MILLISECONDS = 20;
/** How long threads get to collect garbage or to end, before their memory is looked at again. */
const COLLECTION_MILLISECONDS = 200;
const ENDING_MILLISECONDS = 500;
/** As shares of the limit. Above the second there is no time to wait for a collection. */
const [CEILING, EMERGENCY] = [1.3, 1.4];
/** Room for what no limit can do without: Node itself, and its threads. */
const LEAST_HEADROOM_BYTES = 300 << 20;

/**
 * The last defence, against what the budget cannot see: hash tables, long lists and other memory inside the workers.
 * While they work it watches the process's resident size. Above the limit it has garbage collected, and if the size
 * stays above a ceiling all the same, it ends the run that is to blame.
 */
export class Watchdog {
  private readonly memory: MemoryBudget;
  private readonly endLargestRun: (reason: SqlError) => boolean;
  private timer: NodeJS.Timeout | null = null;
  /** The least resident size since the last collection. */
  private baseline = 0;
  private overSince: number | null = null;
  private restsUntil = 0;

  constructor(memory: MemoryBudget, endLargestRun: (reason: SqlError) => boolean) {
    this.memory = memory;
    this.endLargestRun = endLargestRun;
  }

  watch(isWanted: boolean): void {
    if (isWanted) this.timer ??= setInterval(() => this.look(), POLL_MILLISECONDS).unref();
    else if (this.timer) {
      clearInterval(this.timer);
      this.timer = this.overSince = null;
    }
  }

  private look(): void {
    const { limit } = this.memory;
    const [now, resident] = [performance.now(), process.memoryUsage.rss()];
    const isAbove = (share: number): boolean =>
      resident > Math.max(limit, LEAST_HEADROOM_BYTES / (CEILING - 1)) * (share - 1) + limit;
    this.baseline = Math.min(this.baseline, resident);
    // Growth meanwhile is not forgotten, since the baseline stays.
    if (now < this.restsUntil) return;
    if (!isAbove(CEILING)) this.overSince = null;
    if (this.overSince === null) {
      // What the allocator keeps for reuse stays resident, and collecting again and again would not change that.
      if (!isAbove(1) || resident - this.baseline < Math.max(limit / 16, LEAST_HEADROOM_BYTES / 4)) return;
      if (isAbove(CEILING)) this.overSince = now;
    } else if (now - this.overSince > COLLECTION_MILLISECONDS || isAbove(EMERGENCY)) {
      const hasEnded = this.endLargestRun(outOfMemory(limit, `The process had grown to ${describeBytes(resident)}.`));
      [this.overSince, this.restsUntil] = [null, hasEnded ? now + ENDING_MILLISECONDS : 0];
    } else return;
    this.baseline = resident;
    void this.memory.collect();
  }
}
