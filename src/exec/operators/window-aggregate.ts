import { Batch } from "../../columns/batch.ts";
import { concat } from "../../columns/concat.ts";
import { gather, rowRange } from "../../columns/gather.ts";
import { dirtyScratch, withScratch } from "../../columns/memory.ts";
import type { Vector } from "../../columns/vector.ts";
import type { Accumulator, RowRanges } from "../../functions/declaration.ts";
import type { AggregateCall } from "../../planner/plan/logical.ts";
import { compileExpression } from "../expressions/compile.ts";
import type { PipelineState } from "../pipeline/stages.ts";
import { type CallState, compileAggregateCall, isMergeable } from "./aggregate-call.ts";
import { hasCarriedState, statesOverFrames } from "./window-totals.ts";

// Any aggregate runs over window frames through the interface that GROUP BY uses: each distinct frame is a group.

type Pace = Pick<PipelineState, "batchRows" | "checkCancelled">;

/** Gathers (group, row) pairs, and hands them over a batch at a time. */
class PairFeed {
  private readonly groups: Int32Array;
  private readonly rows: Int32Array;
  private count = 0;
  private readonly pace: Pace;
  private readonly take: (groups: Int32Array, rows: Int32Array) => void;

  constructor(pace: Pace, take: (groups: Int32Array, rows: Int32Array) => void) {
    this.groups = new Int32Array(pace.batchRows);
    this.rows = new Int32Array(pace.batchRows);
    this.pace = pace;
    this.take = take;
  }

  add(group: number, row: number): void {
    this.groups[this.count] = group;
    this.rows[this.count] = row;
    if (++this.count === this.rows.length) this.flush();
  }

  flush(): void {
    this.pace.checkCancelled();
    if (this.count > 0)
      withScratch(() => this.take(this.groups.subarray(0, this.count), this.rows.subarray(0, this.count)));
    this.count = 0;
  }
}

/** Bounds the values held at once by aggregates that keep all of theirs. */
const MOST_PAIRS_AT_ONCE = 1 << 22;

/** Adds every row of every frame. That is quadratic for long frames, but all that an unmergeable aggregate allows. */
function byAddingRows(start: () => CallState, batch: Batch, frames: RowRanges, pace: Pace): Vector {
  const results: Vector[] = [];
  for (let first = 0; first < frames.start.length; ) {
    let last = first;
    for (let pairs = 0; last < frames.start.length && pairs < MOST_PAIRS_AT_ONCE; last++)
      pairs += frames.end[last] - frames.start[last];
    const count = last - first;
    const state = start();
    const feed = new PairFeed(pace, (groups, rows) => state.add(batch.select(rows), groups, count));
    for (let frame = first; frame < last; frame++) {
      for (let row = frames.start[frame]; row < frames.end[frame]; row++) feed.add(frame - first, row);
    }
    feed.flush();
    results.push(state.finish(count));
    first = last;
  }
  return concat(results);
}

/** The states of single rows, then of aligned blocks of 2, of 4, and so on up to `longest`. */
function blockStates(start: () => CallState, batch: Batch, longest: number): Batch[] {
  const statesOf = (accumulator: Accumulator, count: number): Batch =>
    Batch.of(count, accumulator.partials?.(count) ?? []);
  const rows = start();
  rows.add(batch, rowRange(0, batch.length), batch.length);
  const levels = [statesOf(rows.accumulator, batch.length)];
  for (let size = 2; size <= longest; size *= 2) {
    const halves = levels[levels.length - 1];
    const { accumulator } = start();
    const count = Math.ceil(halves.length / 2);
    accumulator.merge?.(
      rowRange(0, halves.length).map((half) => half >> 1),
      halves.vectors(),
      count,
    );
    levels.push(statesOf(accumulator, count));
  }
  return levels;
}

/**
 * Makes each frame of at most two blocks of each size. Rows 3 to 14 are the blocks 3, 4-7, 8-11 and 12-13: first those
 * that grow from its start, then those that shrink towards its end, so that an aggregate still sees them in order.
 */
function byMergingBlocks(start: () => CallState, batch: Batch, frames: RowRanges, longest: number, pace: Pace): Vector {
  const levels = blockStates(start, batch, longest);
  const count = frames.start.length;
  const { accumulator } = start();
  const mergeLevel = (level: number, side: "start" | "end"): void => {
    const feed = new PairFeed(pace, (groups, blocks) =>
      accumulator.merge?.(groups, levels[level].select(blocks).vectors(), count),
    );
    const roundUp = (1 << level) - 1;
    for (let frame = 0; frame < count; frame++) {
      const low = (frames.start[frame] + roundUp) >>> level;
      const high = frames.end[frame] >>> level;
      if (low < high && (side === "start" ? low : high) % 2 === 1) feed.add(frame, side === "start" ? low : high - 1);
    }
    feed.flush();
  };
  for (let level = 0; level < levels.length; level++) mergeLevel(level, "start");
  for (let level = levels.length - 1; level >= 0; level--) mergeLevel(level, "end");
  return accumulator.finish(count);
}

/** Up to this many rows per row of input, adding them all is quicker than building blocks. */
const MOST_ADDED_PER_ROW = 8;

/** The frames without repeats, and which of them each row has. */
function distinctFrames({ start, end }: RowRanges): {
  frames: RowRanges;
  frameOf: Int32Array;
  pairs: number;
  longest: number;
} {
  const [frameOf, starts, ends] = [0, 1, 2].map(() => dirtyScratch(Int32Array, start.length));
  let count = 0;
  let pairs = 0;
  let longest = 0;
  for (let row = 0; row < start.length; row++) {
    if (row === 0 || start[row] !== start[row - 1] || end[row] !== end[row - 1]) {
      starts[count] = start[row];
      ends[count++] = end[row];
      pairs += end[row] - start[row];
      longest = Math.max(longest, end[row] - start[row]);
    }
    frameOf[row] = count - 1;
  }
  return { frames: { start: starts.subarray(0, count), end: ends.subarray(0, count) }, frameOf, pairs, longest };
}

function byCarrying(call: AggregateCall, start: () => CallState, batch: Batch, frames: RowRanges): Vector | null {
  if (!hasCarriedState(call)) return null;
  const [argument] = call.args.map((arg) => compileExpression(arg)(batch));
  const states = statesOverFrames(call, argument, frames);
  if (!states) return null;
  const [{ accumulator }, count] = [start(), frames.start.length];
  accumulator.merge?.(rowRange(0, count), states, count);
  return accumulator.finish(count);
}

export function aggregateOverFrames(call: AggregateCall, batch: Batch, all: RowRanges, pace: Pace): Vector {
  const { frames, frameOf, pairs, longest } = distinctFrames(all);
  const startState = compileAggregateCall(call);
  const merges = isMergeable(call) && pairs > MOST_ADDED_PER_ROW * batch.length;
  const results =
    byCarrying(call, startState, batch, frames) ??
    (merges
      ? byMergingBlocks(startState, batch, frames, longest, pace)
      : byAddingRows(startState, batch, frames, pace));
  return results.length === batch.length ? results : gather(results, frameOf);
}
