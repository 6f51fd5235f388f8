import type { Progress } from "../src/engine/session.ts";

/** Lets progress through at a pace that people can read, and not at all for a statement that is soon over. */
export class ProgressThrottle {
  private readonly quietMilliseconds: number;
  private readonly intervalMilliseconds: number;
  private due = 0;

  constructor(pace: { quietMilliseconds: number; intervalMilliseconds: number }) {
    this.quietMilliseconds = pace.quietMilliseconds;
    this.intervalMilliseconds = pace.intervalMilliseconds;
    this.startStatement();
  }

  startStatement(): void {
    this.due = performance.now() + this.quietMilliseconds;
  }

  /** Whether a report that arrives now should be shown. */
  admits(): boolean {
    const now = performance.now();
    if (now < this.due) return false;
    this.due = now + this.intervalMilliseconds;
    return true;
  }
}

const withCommas = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");

/** Such as "training: 40 of 100 trees (loss 0.31)". */
export function describeProgress({ activity, done, total, unit, detail }: Progress): string {
  const inMegabytes = unit === "bytes" && total >= 1e7;
  const scale = inMegabytes ? 1e6 : 1;
  const amount = total > 0 ? `${withCommas(done / scale)} of ${withCommas(total / scale)}` : withCommas(done);
  return `${activity}: ${amount} ${inMegabytes ? "MB" : unit}${detail ? ` (${detail})` : ""}`;
}
