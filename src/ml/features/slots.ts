// Picks the slots of a vector that are worth a column of their own.
import { withScratch } from "../../columns/memory.ts";
import { featureSample, sampleRows, type TrainingSet } from "../training-set.ts";
import { sortedWithoutNulls } from "./profile.ts";
import { readSparseRows, type SparseRows } from "./sparse.ts";

const SAMPLED_ROWS = 50_000;
/** The sample has fewer rows if it would have more entries than this, as judged from a few. */
const SAMPLED_ENTRIES = 8_000_000;
const PROBED_ROWS = 200;

export interface SlotInput {
  readonly kind: "slot";
  readonly feature: number;
  readonly slot: number;
  /** The vector's size in training, or -1 if it was always NULL. */
  readonly size: number;
}

/** The entries of one slot in a sample of rows. */
interface SlotColumn {
  readonly slot: number;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

function readSample(set: TrainingSet, feature: number, sample: Int32Array) {
  const { type, name } = set.features[feature];
  const vectors = featureSample(set, feature, sample);
  const nullRows = vectors.reduce((sum, { nulls }) => sum + (nulls?.reduce((count, flag) => count + flag, 0) ?? 0), 0);
  return { parts: vectors.map((vector) => readSparseRows(vector, type, name)), nullRows };
}

const countEntries = (parts: readonly SparseRows[]): number => parts.reduce((sum, part) => sum + part.values.length, 0);

/** Sorts the entries that are not 0 by slot. `visit` gets each slot that has some, and may keep what it is given. */
function forEachSlot(parts: readonly SparseRows[], size: number, visit: (column: SlotColumn) => void): void {
  const ends = new Int32Array(size + 1);
  for (const { indices, values } of parts) {
    for (let at = 0; at < indices.length; at++) if (values[at] !== 0) ends[indices[at] + 1]++;
  }
  for (let slot = 0; slot < size; slot++) ends[slot + 1] += ends[slot];
  const [rows, sorted] = [new Int32Array(ends[size]), new Float64Array(ends[size])];
  let row = 0;
  for (const { offsets, indices, values } of parts) {
    for (let position = 1; position < offsets.length; position++, row++) {
      for (let at = offsets[position - 1]; at < offsets[position]; at++) {
        if (values[at] === 0) continue;
        rows[ends[indices[at]]] = row;
        sorted[ends[indices[at]]++] = values[at];
      }
    }
  }
  for (let slot = 0, start = 0; slot < size; start = ends[slot++]) {
    const end = ends[slot];
    if (end > start) visit({ slot, rows: rows.subarray(start, end), values: sorted.subarray(start, end) });
  }
}

/** Gives how far a slot goes with the label: the rows times R², which is about 1 for a slot that is unrelated. */
function createRelevance(set: TrainingSet, sample: Int32Array): (column: SlotColumn) => number {
  const targets = Float64Array.from(sample, (row) => set.targets[row]);
  const { length } = targets;
  const classRows = new Float64Array(set.outcome.classes.length);
  const classSums = new Float64Array(classRows.length);
  if (classRows.length > 0) for (const target of targets) classRows[target]++;
  const mean = targets.reduce((sum, target) => sum + target, 0) / length;
  const spread = Math.sqrt(targets.reduce((sum, target) => sum + (target - mean) ** 2, 0));
  return ({ rows, values }) => {
    let [sum, squares, products] = [0, 0, 0];
    classSums.fill(0);
    for (let at = 0; at < rows.length; at++) {
      const value = values[at] || 0;
      sum += value;
      squares += value * value;
      if (classRows.length > 0) classSums[targets[rows[at]]] += value;
      else products += (value * (targets[rows[at]] - mean)) / spread;
    }
    let explained = products * products;
    for (const [index, count] of classRows.entries()) {
      if (count > 0) explained += (classSums[index] - (count * sum) / length) ** 2 / count;
    }
    const freedom = Math.max(1, classRows.length - 1);
    return (length * explained) / (squares - (sum * sum) / length) / freedom || 0;
  };
}

/** Those whose tie to the label is too close for chance come first, and then those that are set most often. */
function keepMostUseful(columns: SlotColumn[], most: number, relevanceOf: (column: SlotColumn) => number) {
  const chance = 2 * Math.log(columns.length);
  const ranked = columns.map((column) => {
    const relevance = relevanceOf(column);
    // In a handful of rows, any tie may be chance.
    return { column, relevance, proven: relevance > chance && column.rows.length > chance / 2 ? relevance : 0 };
  });
  ranked.sort(
    (a, b) => b.proven - a.proven || b.column.rows.length - a.column.rows.length || b.relevance - a.relevance,
  );
  return ranked
    .slice(0, most)
    .map(({ column }) => column)
    .sort((a, b) => a.slot - b.slot);
}

/**
 * Calls `describe` for up to `most` of the slots that vary, in order, with the sorted values of a sample. A vector in
 * which none varies gives its first slot.
 */
export function profileSlots<T>(
  set: TrainingSet,
  feature: number,
  most: number,
  describe: (input: SlotInput, sorted: Float64Array) => T,
): { kept: T[]; varying: number } {
  const probe = sampleRows(set.rows, PROBED_ROWS);
  const entriesPerRow = withScratch(() => countEntries(readSample(set, feature, probe).parts)) / probe.length;
  const sample = sampleRows(set.rows, Math.min(SAMPLED_ROWS, Math.ceil(SAMPLED_ENTRIES / entriesPerRow) + 1));
  const { parts, nullRows } = readSample(set, feature, sample);
  const size = parts.reduce((largest, part) => Math.max(largest, part.size), -1);
  const varying: SlotColumn[] = [];
  forEachSlot(parts, Math.max(size, 0), (column) => {
    const { values } = column;
    if (values.length < sample.length || values.some((value) => !Object.is(value, values[0]))) varying.push(column);
  });
  if (varying.length === 0) {
    return { kept: [describe({ kind: "slot", feature, slot: 0, size }, new Float64Array(0))], varying: 0 };
  }
  const columns = varying.length > most ? keepMostUseful(varying, most, createRelevance(set, sample)) : varying;
  const spread = new Float64Array(sample.length);
  const kept = columns.map(({ slot, values }) => {
    const sorted = sortedWithoutNulls(values);
    const negatives = sorted.findLastIndex((value) => value < 0) + 1;
    const zeros = sample.length - nullRows - values.length;
    spread.fill(0).set(sorted.subarray(0, negatives));
    spread.set(sorted.subarray(negatives), negatives + zeros);
    return describe({ kind: "slot", feature, slot, size }, spread.subarray(0, sorted.length + zeros));
  });
  return { kept, varying: varying.length };
}
