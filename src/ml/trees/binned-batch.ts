import type { Allocator } from "../../columns/memory.ts";
import { applyLayout, bytesOfLayout, type Layout } from "./arena.ts";
import { binValues, searchSize, widthOf } from "./binning.ts";
import type { Forest } from "./forest.ts";
import type { InputReader } from "./inputs.ts";
import { pointerTo, type TreeKernels } from "./kernels.ts";
import { reserveThreadMemory } from "./memories.ts";

function layOut({ binnings, usedInputs }: Forest, rows: number, take: Allocator) {
  const mostBins = binnings.reduce((most, { bins }) => Math.max(most, bins), 0);
  const columns = new Array<number>(binnings.length).fill(0);
  for (const input of usedInputs) columns[input] = pointerTo(take(Uint8Array, rows * widthOf(binnings[input])));
  return {
    columns,
    values: take(Float64Array, rows),
    search: take(Float64Array, searchSize(mostBins)),
    set: take(Uint8Array, Math.ceil(mostBins / 8)),
    sides: take(Uint8Array, mostBins),
  };
}

/** A batch's bins in the thread's memory, beside the arrays `own` of whoever works on them. */
export class BinnedBatch<Own> {
  readonly kernels: TreeKernels;
  readonly own: Own;
  /** Where each used input's bins are. */
  readonly columns: readonly number[];
  private readonly forest: Forest;
  private readonly space: ReturnType<typeof layOut>;

  constructor(forest: Forest, capacity: number, layOutOwn: Layout<Own>) {
    const layout = (take: Allocator) => ({ space: layOut(forest, capacity, take), own: layOutOwn(take) });
    const { memory, kernels } = reserveThreadMemory(bytesOfLayout(layout));
    ({ space: this.space, own: this.own } = applyLayout(layout, memory));
    this.forest = forest;
    this.kernels = kernels;
    this.columns = this.space.columns;
  }

  load(read: InputReader, rows: number): void {
    const { forest, space } = this;
    const values = space.values.subarray(0, rows);
    for (const input of forest.usedInputs) {
      read(input, values);
      binValues(this.kernels, forest.binnings[input], values, space.search, space.columns[input]);
    }
  }

  /** Copies a node's set of categories to where the kernels can read it. */
  loadSet(node: number): number {
    const { input, split, categorySets, binnings } = this.forest;
    const { set } = this.space;
    const first = split[node];
    const bytes = (binnings[input[node]].bins + 7) >> 3;
    for (let index = 0; index < bytes; index++) set[index] = categorySets[first + index];
    return pointerTo(set);
  }

  /** Writes the side of each bin of a node's input to where the kernels can read it. */
  loadSides(node: number): number {
    const { input, split, nullGoesRight, binnings } = this.forest;
    const { bins, edges } = binnings[input[node]];
    const sides = pointerTo(this.space.sides);
    if (edges) this.kernels.fillSides(bins, split[node], nullGoesRight[node], sides);
    else this.kernels.expandSet(this.loadSet(node), bins, sides);
    return sides;
  }
}
