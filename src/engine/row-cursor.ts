import { SqlError, SqlState } from "../columns/errors.ts";
import { type RowGroup, sliceGroup } from "../columns/table.ts";
import type { Movement } from "../parser/statement-ast.ts";

/** Hands out a stream of rows a part at a time. Only one that can scroll keeps the rows that it has passed. */
export class RowCursor {
  private readonly source: AsyncIterator<RowGroup>;
  private readonly isScrollable: boolean;
  /** In order, each with the number of rows before it. */
  private kept: { start: number; group: RowGroup }[] = [];
  private rowsRead = 0;
  private hasEnded = false;
  /** A source that has failed would pass for one that has ended. */
  private failure: unknown;
  /** The row that it is on, counted from 1. It is 0 before the first, and one more than the last after that. */
  private position = 0;

  constructor(groups: AsyncIterable<RowGroup>, isScrollable: boolean) {
    this.source = groups[Symbol.asyncIterator]();
    this.isScrollable = isScrollable;
  }

  /** The rows that the movement passes over or lands on. Each move must be read to its end. */
  async *move({ mode, amount }: Movement): AsyncGenerator<RowGroup> {
    if (this.failure) throw this.failure;
    if (mode === "count" && amount > 0) return yield* this.forward(amount);
    if (mode === "count" && amount < 0) return yield* this.backward(-amount);
    if (mode === "absolute" && amount < 0) {
      this.checkScrollable();
      while (await this.readMore());
    }
    const origin = mode !== "absolute" ? this.position : amount < 0 ? this.rowsRead + 1 : 0;
    const target = Math.max(0, origin + amount);
    if (target < this.position) this.checkScrollable();
    if (target > this.position) for await (const _ of this.forward(target - this.position));
    else this.position = target;
    if (this.position >= 1 && this.position <= this.rowsRead) yield this.rowsFrom(this.position - 1, 1);
  }

  /** Stops the work that would make the remaining rows. */
  close(): void {
    this.kept = [];
    this.source.return?.().catch(() => {});
  }

  private async *forward(count: number): AsyncGenerator<RowGroup> {
    for (let left = count; left > 0; ) {
      if (this.position >= this.rowsRead && !(await this.readMore())) {
        this.position = this.rowsRead + 1;
        return;
      }
      const rows = this.rowsFrom(this.position, left);
      this.position += rows.length;
      left -= rows.length;
      yield rows;
    }
  }

  private *backward(count: number): Generator<RowGroup> {
    this.checkScrollable();
    for (let left = count; left > 0 && this.position > 0; left--) {
      if (--this.position > 0) yield this.rowsFrom(this.position - 1, 1);
    }
  }

  /** Up to `most` rows from the one at `index`, as far as its group goes. */
  private rowsFrom(index: number, most: number): RowGroup {
    const { start, group } = this.kept.findLast((each) => each.start <= index) as RowCursor["kept"][number];
    const [from, to] = [index - start, Math.min(group.length, index - start + most)];
    return to - from === group.length ? group : sliceGroup(group, from, to);
  }

  private async readMore(): Promise<boolean> {
    while (!this.hasEnded) {
      const { done, value: group } = await this.source.next().catch((error) => {
        this.failure = error;
        throw error;
      });
      if (done) this.hasEnded = true;
      else if (group.length > 0) {
        if (!this.isScrollable) this.kept = [];
        this.kept.push({ start: this.rowsRead, group });
        this.rowsRead += group.length;
        return true;
      }
    }
    return false;
  }

  private checkScrollable(): void {
    if (this.isScrollable) return;
    throw new SqlError(SqlState.objectNotInPrerequisiteState, "cursor can only scan forward", {
      hint: "Declare it with SCROLL.",
    });
  }
}
