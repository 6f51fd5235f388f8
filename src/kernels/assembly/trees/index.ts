export { binCodes, binNumbers, interleaveColumns } from "./binning";
export { logisticGradients, softmaxGradients, squaredGradients } from "./gradients";
export { addNarrowRows, addWideRows, drainCells, gatherPairs, subtractCells, unpackCells } from "./histogram";
export { addBySide, addToScores, expandSet, fillSides, partitionRows, selectRows } from "./partition";
export { addLeaves, sweepCategories, sweepNumbers } from "./sweep";
