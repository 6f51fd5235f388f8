// The hottest loops are written as do-while, and so need a count above 0. V8 moves constants and other invariant work
// out of a loop only if its body is sure to run.
export { binCodes, binNumbers, interleaveColumns } from "./binning";
export { logisticGradients, softmaxGradients, squaredGradients } from "./gradients";
export {
  addNarrowRows,
  addShortRows,
  addWideRows,
  drainCells,
  gatherPairs,
  subtractCells,
  unpackCells,
} from "./histogram";
export { gatherOffsets, sumByBin, sumClassesByBin } from "./node-sums";
export { addBySide, addToScores, expandSet, fillSides, partitionRows, readSides, selectRows } from "./partition";
export { ascendEdge, descendEdge, markFollowers, tabulateEdge } from "./shapley";
export { addLeaves, sweepCategories, sweepNumbers } from "./sweep";
