import { SqlError, SqlState } from "../../columns/errors.ts";
import { allocate, copyOf, scratch } from "../../columns/memory.ts";
import { arrayOf, type DataType, DOUBLE } from "../../columns/types.ts";
import { float64Vector, listVector, type Vector } from "../../columns/vector.ts";
import { featureKindOf } from "../../ml/features/inputs.ts";
import { readSparseRows, type SparseRows } from "../../ml/features/sparse.ts";
import { symmetricEigen } from "../../ml/primitives/eigen.ts";
import { ScatterMatrix } from "../../ml/primitives/scatter.ts";
import { type Call, scalar } from "../declaration.ts";
import { invalidArgument } from "../math/arguments.ts";
import { forEachBatch, isNumberOrNull, overVectors, stateOf, takes, wholeConstant } from "./arguments.ts";
import { learningExample } from "./examples.ts";
import { checkStatistics } from "./numbers.ts";
import { checkSameSize } from "./term-frequencies.ts";

/** Learning takes the square of this for each row, and then its cube. */
const MOST_DIMENSIONS = 1024;

interface Projection {
  readonly means: Float64Array;
  /** Component by component, a loading for each of `means`. */
  readonly components: Float64Array;
}

const componentCount = (call: Call): number => wholeConstant(call, 1, "the number of components", [1, MOST_DIMENSIONS]);

const isVector = (type: DataType): boolean =>
  type.kind === "array" ? isNumberOrNull(type.element) : type.kind === "null" || featureKindOf(type) === "vector";

const readRows = (vector: Vector, { types }: Call): SparseRows => readSparseRows(vector, types[0], "given to pca");

/** Visits each row that is not NULL as a dense array, which it reuses. */
type RowScan = (visit: (row: Float64Array) => void) => void;

function scanOf(call: Call, parts: readonly Vector[], checkCancelled: () => void): RowScan {
  let dense: Float64Array | undefined;
  return (visit) =>
    forEachBatch(parts, checkCancelled, (batch) => {
      const { size, offsets, indices, values } = readRows(batch, call);
      if (size < 0) return;
      if (size > MOST_DIMENSIONS) {
        throw new SqlError(
          SqlState.programLimitExceeded,
          `pca takes vectors of at most ${MOST_DIMENSIONS} slots, not ${size}`,
        );
      }
      dense ??= new Float64Array(size);
      checkSameSize("pca", size, dense.length);
      for (let row = 0; row < batch.length; row++) {
        if (batch.nulls?.[row]) continue;
        dense.fill(0);
        for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) dense[indices[entry]] = values[entry];
        visit(dense);
      }
    });
}

function meansOf(scan: RowScan): Float64Array {
  let sums = new Float64Array(0);
  let counts = sums;
  scan((row) => {
    if (sums.length === 0) [sums, counts] = [new Float64Array(row.length), new Float64Array(row.length)];
    for (let slot = 0; slot < row.length; slot++) {
      if (!Number.isFinite(row[slot])) continue;
      sums[slot] += row[slot];
      counts[slot]++;
    }
  });
  return sums.map((sum, slot) => sum / Math.max(1, counts[slot]));
}

function learn(call: Call, parts: readonly Vector[], checkCancelled: () => void): Projection {
  const scan = scanOf(call, parts, checkCancelled);
  const [count, means] = [componentCount(call), meansOf(scan)];
  const size = means.length;
  if (size === 0)
    throw new SqlError(SqlState.dataException, "pca has nothing to learn from: every vector is NULL or empty");
  if (count > size) throw invalidArgument(`pca cannot find ${count} components in vectors of ${size} slots`);
  const scatter = new ScatterMatrix(means, checkCancelled);
  scan((row) => scatter.add(row));
  const matrix = scatter.finish();
  checkStatistics("pca", means);
  checkStatistics("pca", matrix);
  const components = allocate(Float64Array, count * size);
  components.set(symmetricEigen(matrix, size, checkCancelled).vectors.subarray(0, components.length));
  return { means: copyOf(means), components };
}

function project(rows: SparseRows, nulls: Uint8Array | null, count: number, { means, components }: Projection): Vector {
  const { offsets, indices, values } = rows;
  const size = means.length;
  checkSameSize("pca", rows.size, size);
  const length = offsets.length - 1;
  const ends = scratch(Int32Array, length + 1);
  const projected = scratch(Float64Array, length * count);
  for (let row = 0; row < length; row++) {
    ends[row + 1] = ends[row] + count;
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
      const slot = indices[entry];
      const value = Number.isNaN(values[entry]) ? means[slot] : values[entry];
      for (let axis = 0; axis < count; axis++) projected[row * count + axis] += value * components[axis * size + slot];
    }
  }
  return listVector(ends, float64Vector(projected), nulls);
}

export const pca = scalar({
  name: "pca",
  syntax: "pca(vector, k)",
  description:
    `Learns the \`k\` principal components of arrays or sparse vectors of up to ${MOST_DIMENSIONS} numbers, and projects on ` +
    "them. As in MLlib, the vector is neither centred nor scaled for that. Each component's largest loading is " +
    "positive. An element that is NULL or NaN counts as its mean, as does an infinite one in learning; NULL stays NULL.",
  example: learningExample("pca(array(0, x), 1)", [1, 2, 3], [5], "{5}"),
  resolve(call) {
    if (!takes(call, [isVector, isNumberOrNull])) return null;
    const count = componentCount(call);
    const isValid = ({ means, components }: Projection): boolean =>
      means instanceof Float64Array && components instanceof Float64Array && components.length === count * means.length;
    const state = stateOf(call, "pca", { means: new Float64Array(0), components: new Float64Array(0) }, isValid);
    return {
      parameters: call.types,
      result: arrayOf(DOUBLE),
      ...overVectors(call.types[0], (vector) => project(readRows(vector, call), vector.nulls, count, state)),
    };
  },
  learn,
});
