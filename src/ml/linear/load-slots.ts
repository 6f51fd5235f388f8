import { SqlError, SqlState } from "../../columns/errors.ts";
import { allocate, copyOf } from "../../columns/memory.ts";
import type { TaskContext } from "../../runtime/task.ts";
import { readSparseRows, type SparseRows } from "../features/sparse.ts";
import type { TrainingSet } from "../training-set.ts";
import { counted } from "../wording.ts";
import { type Block, type ColumnStatistics, type LoadedTerm, type SparseBlock, scanFeature } from "./blocks.ts";
import { normalize, unitFor } from "./moments.ts";
import { positionsOf } from "./predictor.ts";

const MOST_ENTRIES = 2 ** 31 - 1;

/** `size` is -1 while it is not known. */
export function checkVectorSize(name: string, size: number, rows: SparseRows): void {
  if (size < 0 || rows.size < 0 || rows.size === size) return;
  const message = `the vector "${name}" has ${counted(rows.size, "slot")} where ${size} are expected`;
  throw new SqlError(SqlState.dataException, message, { hint: "A feature's vectors must all be of one size." });
}

type Scan = (visit: (rows: SparseRows, first: number) => void) => void;

/** The vectors' size, and for each slot the number of rows in which it is not 0. */
function countEntries(scan: Scan, name: string): { size: number; counts: Int32Array } {
  let size = -1;
  let counts = new Int32Array(0);
  scan((rows) => {
    checkVectorSize(name, size, rows);
    if (rows.size > size) [size, counts] = [rows.size, new Int32Array(rows.size)];
    for (let entry = 0; entry < rows.indices.length; entry++)
      if (rows.values[entry] !== 0) counts[rows.indices[entry]]++;
  });
  return { size, counts };
}

/** What `normalize` does for a dense column, for all the columns of a block at once. */
function normalizeSparse({ offsets, indices, values }: SparseBlock, width: number, set: TrainingSet): ColumnStatistics {
  const { rows, weights } = set;
  const largest = new Float64Array(width);
  for (let entry = 0; entry < values.length; entry++) {
    const size = Math.abs(values[entry]);
    if (size < Infinity && size > largest[indices[entry]]) largest[indices[entry]] = size;
  }
  const units = largest.map(unitFor);
  const [sums, squares, missing] = [0, 1, 2].map(() => new Float64Array(width));
  for (let row = 0; row < rows; row++) {
    const weight = weights === null ? 1 : weights[row];
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
      const column = indices[entry];
      values[entry] /= units[column];
      if (Number.isFinite(values[entry])) {
        sums[column] += weight * values[entry];
        squares[column] += weight * values[entry] * values[entry];
      } else {
        missing[column] += weight;
      }
    }
  }
  const means = sums.map((sum, column) => (sum === 0 ? 0 : sum / (rows - missing[column])));
  for (let entry = 0; entry < values.length; entry++) {
    if (!Number.isFinite(values[entry])) values[entry] = means[indices[entry]];
  }
  const deviations = squares.map((sum, column) => Math.sqrt(Math.max(0, sum - means[column] * sums[column]) / rows));
  return { means, deviations, units };
}

/** Slots that are 0 in most rows stay sparse. The others become dense columns, which can be centred without loss. */
export function loadSlots(set: TrainingSet, feature: number, context: TaskContext): LoadedTerm {
  const { name, type } = set.features[feature];
  const scan: Scan = (visit) =>
    scanFeature(set, feature, context, (vector, first) => visit(readSparseRows(vector, type, name), first));
  const { size, counts } = countEntries(scan, name);
  const used: number[] = [];
  for (let slot = 0; slot < size; slot++) if (counts[slot] > 0) used.push(slot);
  const slots = copyOf(Int32Array.from(used));
  const dense = used.map((slot) => (2 * counts[slot] > set.rows ? allocate(Float64Array, set.rows) : null));
  const entries = used.reduce((sum, slot, column) => sum + (dense[column] ? 0 : counts[slot]), 0);
  if (entries > MOST_ENTRIES) {
    const message = `the vectors of "${name}" have more than ${counted(MOST_ENTRIES, "entry", "entries")} in all`;
    throw new SqlError(SqlState.programLimitExceeded, message, { hint: "Train on a sample of the rows." });
  }
  const sparse: SparseBlock = {
    kind: "sparse",
    column: 0,
    offsets: allocate(Int32Array, set.rows + 1),
    indices: allocate(Int32Array, entries),
    values: allocate(Float64Array, entries),
  };
  const positions = positionsOf(slots);
  scan(({ offsets, indices, values }, first) => {
    let filled = sparse.offsets[first];
    for (let row = 0; row < offsets.length - 1; row++) {
      for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
        if (values[entry] === 0) continue;
        const column = positions[indices[entry]] - 1;
        const denseValues = dense[column];
        if (denseValues) {
          denseValues[first + row] = values[entry];
        } else {
          sparse.indices[filled] = column;
          sparse.values[filled++] = values[entry];
        }
      }
      sparse.offsets[first + row + 1] = filled;
    }
  });

  const { means, deviations, units } = normalizeSparse(sparse, slots.length, set);
  const blocks: Block[] = entries > 0 ? [sparse] : [];
  dense.forEach((source, column) => {
    if (!source) return;
    context.checkCancelled();
    ({ mean: means[column], deviation: deviations[column], unit: units[column] } = normalize(source, set.weights));
    blocks.push({ kind: "dense", column, parts: [source] });
  });
  return { term: { kind: "slots", feature, size, slots }, blocks, means, deviations, units };
}
