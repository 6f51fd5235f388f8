import { copyOf } from "../../columns/memory.ts";

/** The middle, without the last digits that would show in a condition as 0.15000000000000002. */
function edgeBetween(low: number, high: number): number {
  const middle = Number((low / 2 + high / 2).toPrecision(15));
  return middle >= low && middle < high ? middle : low;
}

/**
 * Cuts sorted values into at most `most` bins of similar size. A value that would fill a bin gets one to itself, and
 * the others share the remaining bins: 0 0 0 0 0 0 1 2 3 4 in three bins is 0 | 1 2 | 3 4.
 */
export function findEdges(sorted: Float64Array, most: number): Float64Array {
  const runEnds: number[] = [];
  for (let end = 1; end <= sorted.length; end++) if (sorted[end] !== sorted[end - 1]) runEnds.push(end);
  const sizeOf = (run: number): number => runEnds[run] - (run === 0 ? 0 : runEnds[run - 1]);
  const isHeavy = (run: number): boolean => sizeOf(run) * most >= sorted.length;
  let lightRows = sorted.length;
  let heavyRuns = 0;
  for (let run = 0; run < runEnds.length; run++) {
    if (!isHeavy(run)) continue;
    lightRows -= sizeOf(run);
    heavyRuns++;
  }
  const edges: number[] = [];
  let filled = 0;
  for (let run = 0; run < runEnds.length - 1 && edges.length < most - 1; run++) {
    const binsLeft = most - edges.length;
    if (isHeavy(run)) heavyRuns--;
    else filled += sizeOf(run);
    const isFull = (filled + sizeOf(run + 1) / 2) * (binsLeft - heavyRuns) >= lightRows;
    if (isFull || isHeavy(run) || isHeavy(run + 1) || runEnds.length - run <= binsLeft) {
      edges.push(edgeBetween(sorted[runEnds[run] - 1], sorted[runEnds[run]]));
      lightRows -= filled;
      filled = 0;
    }
  }
  return copyOf(Float64Array.from(edges));
}

export function edgesBelow(edges: Float64Array, value: number): number {
  let low = 0;
  for (let high = edges.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (edges[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
