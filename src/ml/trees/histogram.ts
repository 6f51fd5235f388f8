import { pointerTo } from "./kernels.ts";
import { BLOCK_ROWS, CELL_BYTES, type Workspace } from "./workspace.ts";

/** Gradients and hessians are multiplied by these powers of two and rounded, so that their sums are exact. */
export interface FixedPoint {
  readonly gradientScale: number;
  readonly hessianScale: number;
}

/** Sums must stay below 2^51 to pass between integers and doubles exactly. */
const SUM_BITS = 50;

/** The bits that a cell's row count leaves for its sum of hessians. */
const hessianBitsFor = (rows: number): number => 64 - (32 - Math.clz32(rows));

/** The finest scales at which no sum can overflow, given the totals over all rows. */
export function chooseFixedPoint(rows: number, squaredGradients: number, hessians: number): FixedPoint {
  const scaleFor = (bits: number, bound: number): number => 2 ** (bits - Math.ceil(Math.log2(Math.max(bound, 1e-6))));
  return {
    gradientScale: scaleFor(SUM_BITS, Math.sqrt(rows * squaredGradients)),
    hessianScale: scaleFor(Math.min(SUM_BITS, hessianBitsFor(rows) - 1), hessians),
  };
}

/** One thread's work on histograms, which give the sums of gradients, hessians and rows in each bin of each input. */
export class Histograms {
  private readonly space: Workspace;
  private readonly hessianBits: number;
  private readonly wideColumns: readonly { bins: Uint8Array | Uint16Array; firstCell: number }[];
  /** Where each input's cells are within a histogram, in bytes, and how many. */
  private readonly parts: readonly { offset: number; bins: number }[];
  // Pointers to the slots' histograms, to this thread's, and to its unpacked sums.
  private readonly pool: number;
  private readonly own: number;
  private readonly sums: number;

  constructor(space: Workspace) {
    this.space = space;
    this.hessianBits = hessianBitsFor(space.rows);
    this.wideColumns = space.columns.flatMap(({ bins, place }, input) =>
      place < 0 ? [{ bins, firstCell: space.firstCells[input] }] : [],
    );
    this.parts = space.binnings.map(({ bins }, input) => ({
      offset: space.firstCells[input] * CELL_BYTES,
      bins,
    }));
    this.pool = pointerTo(space.slots.histograms);
    this.own = pointerTo(space.local.histogram);
    this.sums = pointerTo(space.local.sums);
  }

  /** Adds the rows listed from `start` to `end` to the thread's own histogram. */
  accumulate(start: number, end: number, output: number, { gradientScale, hessianScale }: FixedPoint): void {
    const { kernels, local, rowLists, rowBins, stride, paddedRows } = this.space;
    const gradients = pointerTo(this.space.gradients, 2 * output * paddedRows);
    const pairs = pointerTo(local.pairs);
    const cells = this.own;
    if (stride > 0 && stride <= 8 && this.wideColumns.length === 0) {
      const [rows, bins, hessianBits] = [pointerTo(rowLists, start), pointerTo(rowBins), this.hessianBits];
      kernels.addShortRows(rows, end - start, gradients, gradientScale, hessianScale, hessianBits, bins, stride, cells);
      return;
    }
    for (let first = start; first < end; first += BLOCK_ROWS) {
      const rows = pointerTo(rowLists, first);
      const count = Math.min(BLOCK_ROWS, end - first);
      kernels.gatherPairs(rows, count, gradients, gradientScale, hessianScale, this.hessianBits, pairs);
      kernels.addNarrowRows(rows, count, pointerTo(rowBins), stride, pointerTo(local.block), pairs, cells);
      for (const { bins, firstCell } of this.wideColumns) {
        kernels.addWideRows(rows, count, pointerTo(bins), pairs, cells + firstCell * CELL_BYTES);
      }
    }
  }

  /** Empties the thread's own histogram into a slot's, whose lock the caller holds. */
  drainInto(slot: number): void {
    const { kernels, slots } = this.space;
    const isStale = slots.isStale[slot] === 1;
    const target = this.histogramOf(slot);
    for (const { offset, bins } of this.parts) kernels.drainCells(this.own + offset, target + offset, bins, isStale);
    slots.isStale[slot] = 0;
  }

  subtract(slot: number, sibling: number): void {
    const { kernels } = this.space;
    const target = this.histogramOf(slot);
    const source = this.histogramOf(sibling);
    for (const { offset, bins } of this.parts) kernels.subtractCells(target + offset, source + offset, bins);
  }

  /** Puts (gradient, hessian, rows, bin) for each bin that has rows in `local.sums`, and gives their number. */
  unpack(slot: number, input: number, { gradientScale, hessianScale }: FixedPoint): number {
    const { offset, bins } = this.parts[input];
    const cells = this.histogramOf(slot) + offset;
    return this.space.kernels.unpackCells(cells, bins, gradientScale, hessianScale, this.hessianBits, this.sums);
  }

  private histogramOf(slot: number): number {
    return this.pool + slot * this.space.cells * CELL_BYTES;
  }
}
