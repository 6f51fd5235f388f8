export { binCodes, binNumbers, interleaveColumns } from "./binning";
export { logisticGradients, softmaxGradients, squaredGradients } from "./gradients";
export { addNarrowRows, addWideRows, drainCells, gatherPairs, subtractCells, unpackCells } from "./histogram";
export { addBySide, addToScores, partitionRows, selectRows } from "./partition";
