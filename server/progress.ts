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
