import { instantiateKernels } from "../../kernels/loader.ts";

/** A byte offset into the kernels' memory. */
type Pointer = number;

type GradientArguments = [
  count: number,
  scores: Pointer,
  targets: Pointer,
  weights: Pointer,
  heldOut: Pointer,
  pairs: Pointer,
  totals: Pointer,
];
type RowList = [rows: Pointer, count: number];
type BinColumn = [column: Pointer, width: number];
type StridedColumn = [column: Pointer, step: number, width: number];
type SweptSplit = [leaves: Pointer, count: number, column: Pointer, firstLeaf: number, leftLeaves: number];
type PathEdge = [count: number, pointBytes: number, table: Pointer, states: Pointer];
type FixedPoint = [gradientScale: number, hessianScale: number, hessianBits: number];

/** The exports of src/kernels/assembly/trees, where each is described. */
export interface TreeKernels {
  binNumbers(...args: [values: Pointer, count: number, edges: Pointer, size: number, ...BinColumn]): void;
  binCodes(...args: [values: Pointer, count: number, ...BinColumn]): void;
  interleaveColumns(
    first: Pointer,
    columns: number,
    columnBytes: number,
    count: number,
    rows: Pointer,
    stride: number,
  ): void;
  squaredGradients(...args: [...GradientArguments, unit: number]): void;
  logisticGradients(...args: GradientArguments): void;
  softmaxGradients(...args: [...GradientArguments, classes: number, classBytes: number]): void;
  gatherPairs(...args: [...RowList, gradients: Pointer, ...FixedPoint, pairs: Pointer]): void;
  addNarrowRows(
    ...args: [...RowList, bins: Pointer, stride: number, block: Pointer, pairs: Pointer, cells: Pointer]
  ): void;
  addShortRows(
    ...args: [...RowList, gradients: Pointer, ...FixedPoint, bins: Pointer, stride: number, cells: Pointer]
  ): void;
  addWideRows(...args: [...RowList, column: Pointer, pairs: Pointer, cells: Pointer]): void;
  drainCells(source: Pointer, target: Pointer, count: number, isStale: boolean): void;
  subtractCells(target: Pointer, source: Pointer, count: number): void;
  unpackCells(...args: [cells: Pointer, count: number, ...FixedPoint, sums: Pointer]): number;
  gatherOffsets(...args: [...RowList, examples: Pointer, unit: number, pairs: Pointer, totals: Pointer]): void;
  sumByBin(
    ...args: [...RowList, ...StridedColumn, pairs: Pointer, bins: number, cells: Pointer, marks: Pointer, sums: Pointer]
  ): number;
  sumClassesByBin(
    ...args: [...RowList, ...StridedColumn, pairs: Pointer, classOfRows: Pointer, classes: number, cells: Pointer]
  ): void;
  selectRows(
    first: number,
    end: number,
    heldOut: Pointer,
    seed: number,
    rate: number,
    rows: Pointer,
    spare: Pointer,
  ): number;
  partitionRows(...args: [...RowList, ...BinColumn, sides: Pointer, spare: Pointer]): number;
  addToScores(...args: [...RowList, scores: Pointer, value: number]): void;
  addBySide(...args: [...RowList, ...BinColumn, sides: Pointer, scores: Pointer, values: Pointer]): void;
  sweepNumbers(...args: [...SweptSplit, lastLeftBin: number, nullGoesRight: number]): void;
  sweepCategories(...args: [...SweptSplit, set: Pointer]): void;
  addLeaves(leaves: Pointer, count: number, values: Pointer, scores: Pointer): void;
  readSides(...args: [...RowList, ...BinColumn, sides: Pointer, rowSides: Pointer]): void;
  tabulateEdge(points: Pointer, pointBytes: number, earlierShare: number, share: number, table: Pointer): void;
  markFollowers(count: number, rowSides: Pointer, side: number, earlierStates: Pointer, states: Pointer): void;
  descendEdge(...args: [...PathEdge, parentProducts: Pointer, products: Pointer]): void;
  ascendEdge(
    ...args: [...PathEdge, sums: Pointer, scale: number, parentSums: Pointer, keeps: boolean, credits: Pointer]
  ): void;
  fillSides(bins: number, lastLeftBin: number, nullGoesRight: number, sides: Pointer): void;
  expandSet(set: Pointer, bins: number, sides: Pointer): void;
}

export function treeKernels(memory: WebAssembly.Memory): TreeKernels {
  return instantiateKernels<TreeKernels>("trees", memory);
}

export function pointerTo(array: ArrayBufferView & { BYTES_PER_ELEMENT: number }, index = 0): Pointer {
  return array.byteOffset + index * array.BYTES_PER_ELEMENT;
}
