// The vector that the coefficients multiply: numbers, one-hot levels without the last, and vectors at their full size.

import { SqlError, SqlState } from "../../columns/errors.ts";
import { scratch } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import type { BatchFunction, Fitted } from "../family.ts";
import { sparseVector } from "../features/sparse.ts";
import { type FittedTerm, fittedTerms, type LinearPredictor, type Term } from "./predictor.ts";
import { levelReader, numberReader, slotReader, UNSEEN_LEVEL } from "./readers.ts";

const MOST_BATCH_ENTRIES = 1 << 26;

/** Tells `emit` the entries of one row of a batch, in ascending order. */
type RowWriter = (row: number, emit: (slot: number, value: number) => void) => void;

function sizeOf(term: Term): number {
  if (term.kind === "number") return 1;
  return term.kind === "levels" ? term.codes.length - 1 : Math.max(term.size, 0);
}

function createWriter({ term, means }: FittedTerm, name: string, type: DataType): (vector: Vector) => RowWriter {
  const size = sizeOf(term);
  if (size === 0) return () => () => {};
  if (term.kind === "number") {
    const read = numberReader(term, means[0], type);
    return (vector) => {
      const values = read(vector);
      return (row, emit) => emit(0, values[row]);
    };
  }
  if (term.kind === "levels") {
    const read = levelReader(term, type);
    return (vector) => {
      const levels = read(vector);
      return (row, emit) => {
        if (levels[row] === UNSEEN_LEVEL) for (let level = 0; level < size; level++) emit(level, means[level]);
        else if (levels[row] < size) emit(levels[row], 1);
      };
    };
  }
  const read = slotReader(term, means, name, type);
  return (vector) => {
    const { offsets, indices, values } = read(vector);
    return (row, emit) => {
      for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) emit(indices[entry], values[entry]);
    };
  };
}

function tooLarge(): SqlError {
  return new SqlError(SqlState.programLimitExceeded, "the feature vectors are too large", {
    hint: "An unseen category fills every slot of its feature. Filter such rows out, or use fewer slots.",
  });
}

export function createFeaturizer(model: Fitted<LinearPredictor>, types: readonly DataType[]): BatchFunction<Vector> {
  let size = 0;
  const terms = fittedTerms(model.predictor).map((fitted) => {
    const { feature } = fitted.term;
    const first = size;
    size += sizeOf(fitted.term);
    return { feature, first, open: createWriter(fitted, model.features[feature].name, types[feature]) };
  });
  if (size >= 2 ** 31) throw tooLarge();
  return (features, length) => {
    const writers = terms.map(({ feature, open }) => open(features[feature]));
    const visitEntries = (visit: (row: number, slot: number, value: number) => void): void => {
      writers.forEach((write, term) => {
        for (let row = 0; row < length; row++) {
          write(row, (slot, value) => value !== 0 && visit(row, terms[term].first + slot, value));
        }
      });
    };
    const offsets = scratch(Int32Array, length + 1);
    visitEntries((row) => offsets[row + 1]++);
    for (let row = 0; row < length; row++) {
      offsets[row + 1] += offsets[row];
      if (offsets[row + 1] > MOST_BATCH_ENTRIES) throw tooLarge();
    }
    const [indices, values] = [scratch(Int32Array, offsets[length]), scratch(Float64Array, offsets[length])];
    const next = offsets.slice();
    visitEntries((row, slot, value) => {
      indices[next[row]] = slot;
      values[next[row]++] = value;
    });
    return sparseVector({ size, offsets, indices, values });
  };
}
